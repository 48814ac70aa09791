"""The exported C, built as the manual says and with sanitizers, against the Python."""

import io
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import ppgref
from common.simulator.cohorts import one

RELEASED = Path(__file__).parents[1] / "released"
DATA = Path(os.environ.get("PPG_DATA", "absent"))
AS_IN_THE_MANUAL = ["cc", "-std=c99", "-Wall", "-Werror"]
STRICT = [
    "-Wextra",
    "-pedantic",
    "-O1",
    "-fsanitize=address,undefined",
    "-fno-sanitize-recover=all",
]


def build(folder, model="tracker", flags=STRICT):
    units = [path for path in ppgref.export_c(model, folder) if path.suffix == ".c"]
    subprocess.run([*AS_IN_THE_MANUAL, *flags, *units, "-lm", "-o", folder / "track"], check=True)
    return folder / "track"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return build(tmp_path_factory.mktemp("c"))


def run(program, text, *arguments):
    return subprocess.run(
        [program, *map(str, arguments)], input=text.encode(), capture_output=True, timeout=120
    )


def as_text(ppg, accel=None):
    columns = ppg if accel is None else np.hstack([ppg, accel])
    return pd.DataFrame(columns).to_csv(index=False, header=False)


def assert_as_in_python(program, ppg, rate_hz, accel, model="tracker"):
    done = run(program, as_text(ppg, accel), rate_hz, ppg.shape[1])
    assert (done.returncode, done.stderr) == (0, b"")
    found = pd.read_csv(io.BytesIO(done.stdout))
    expected = ppgref.predict(ppg, rate_hz, accel, model=model, live=True)
    assert found["start_s"].tolist() == expected["start_s"].tolist()
    tolerances = {"hr_bpm": 0.1, "confidence": 0.02, "low_bpm": 1, "high_bpm": 1, "irregular": 0}
    for column, tolerance in tolerances.items():
        is_same = np.isclose(found[column], expected[column], 0, tolerance, equal_nan=True)
        assert is_same.mean() >= 0.99, column
    return found


@pytest.mark.parametrize("with_accel", [True, False])
@pytest.mark.parametrize(
    ("rate_hz", "channels"), [(5, 1), (12.5, 2), (14, 1), (25, 3), (54.75, 1), (1000, 2)]
)
def test_a_simulated_wrist_with_gaps_and_a_flat_stretch(program, rate_hz, channels, with_accel):
    record = one("", "a", 230, rate_hz, channels, motion=0.6 * with_accel)
    time_s = np.arange(len(record.ppg)) / rate_hz
    ppg = 1e6 + record.ppg
    ppg[time_s < 1] = np.nan
    ppg[(time_s > 30) & (time_s < 33)] = np.nan
    ppg[(time_s > 60) & (time_s < 75)] = 1e6
    ppg[(time_s > 100) & (time_s < 130), 1:] = np.nan
    accel = record.accel.copy()
    accel[(time_s > 150) & (time_s < 152)] = np.nan
    found = assert_as_in_python(program, ppg, rate_hz, accel if with_accel else None)
    assert found["hr_bpm"].isna()[31:34].all()
    assert rate_hz < 10 or found["hr_bpm"].notna().mean() > 0.5


def test_an_uneven_pulse_is_marked_as_in_python(program):
    record = one("", "a", 120, 50.0, fibrillation=True)
    assert assert_as_in_python(program, record.ppg, 50, None)["irregular"].mean() > 0.5


@pytest.mark.parametrize("cutoff_hz", [2, 3])
def test_a_narrow_filter_is_judged_as_in_python(program, cutoff_hz):
    low_pass = signal.butter(4, cutoff_hz, fs=50, output="sos")
    ppg = signal.sosfiltfilt(low_pass, one("", "a", 120, 50.0, hr_bpm=(80, 100)).ppg, axis=0)
    assert assert_as_in_python(program, ppg, 50, None)["hr_bpm"].notna().mean() > 0.5


@pytest.mark.parametrize("name", ["spc2015", "bami", "wrist", "galaxyppg", "perform_af"])
def test_a_real_recording(program, name):
    if not (DATA / name).is_dir():
        pytest.skip("needs the data")
    record = ppgref.load_dataset(name)[1]
    samples = slice(round(300 * record.rate_hz))
    accel = None if record.accel is None else record.accel[samples]
    assert_as_in_python(program, record.ppg[samples], record.rate_hz, accel)


def test_a_stored_tracker_of_another_shape_needs_no_change_of_code(tmp_path):
    model = RELEASED / "0.2" / "tracker.model"
    record = one("", "a", 60, 25.0, 2, motion=0.3)
    assert_as_in_python(build(tmp_path, model), record.ppg, 25, record.accel, model)


def test_the_command_needs_no_tensorflow_and_its_program_prints_the_rows_of_predict(tmp_path):
    no_keras = "import sys; sys.modules['keras'] = sys.modules['tensorflow'] = None"
    command = [sys.executable, "-c", f"{no_keras}; from ppgref.cli import main; main()"]
    subprocess.run([*command, "export", "tracker", "--c", "-o", tmp_path], check=True)
    subprocess.run(
        "cc -std=c99 -Wall -Werror *.c -lm -o track", shell=True, cwd=tmp_path, check=True
    )
    text = as_text(one("", "a", 30, 50.0).ppg)
    (tmp_path / "pulse.csv").write_text(text)
    predict = [*command, "predict", tmp_path / "pulse.csv", "--rate", "50", "--live"]
    expected = pd.read_csv(io.BytesIO(subprocess.check_output(predict)))
    found = pd.read_csv(io.BytesIO(run(tmp_path / "track", text, 50, 1).stdout))
    pd.testing.assert_frame_equal(found, expected, atol=0.011)


def test_the_library_has_no_writable_globals_and_calls_only_maths(tmp_path):
    files = ppgref.export_c("tracker", tmp_path)
    units = [path for path in files if path.match("hr_*.c")]
    linked = tmp_path / "all.o"
    flags = ["-fno-pic", "-fno-stack-protector", "-nostdlib", "-r"]
    subprocess.run([*AS_IN_THE_MANUAL, *flags, *units, "-o", linked], check=True)
    symbols = [line.split()[-2:] for line in subprocess.check_output(["nm", linked]).splitlines()]
    assert {kind for kind, _ in symbols} <= {b"T", b"t", b"R", b"r", b"U"}
    needed = {name.decode() for kind, name in symbols if kind == b"U"}
    maths = {"expf", "logf", "log10f", "powf", "sqrtf", "tanf", "tanhf", "hypotf", "rintf"}
    assert "expf" in needed
    assert needed <= maths | {"memset"}  # which a compiler may put in for a loop


def test_a_file_as_a_spreadsheet_saves_it_gives_the_same_rows(program):
    record = one("", "a", 20, 25.0)
    text = as_text(record.ppg, record.accel)
    saved = "\ufeffppg,x,y,z\r\n" + text.replace(",", ", ").replace("\n", "\r\n") + "\r\n"
    assert run(program, saved, 25, 1).stdout == run(program, text, 25, 1).stdout != b""


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("1\n", (), b"RATE CHANNELS"),
        ("1\n", (4, 1), b"5 Hz or more"),
        ("1\n", (25, 4), b"1 to 3"),
        ("1,2\n", (25, 1), b"Line 1"),
        ("1\n2\nthree\n", (25, 1), b"Line 3"),
        ("1;2\n1;2\n", (25, 2), b"commas"),
        ("1,2,3,4\n1\n", (25, 1), b"Line 2"),
        ("1\n" * 199, (25, 1), b"under 8 s"),
    ],
)
def test_bad_input_gets_a_sentence(program, text, arguments, message):
    done = run(program, text, *arguments)
    assert (done.returncode, done.stdout) == (2, b"")
    assert message in done.stderr


def test_wild_values_spoil_only_their_own_windows(program):
    ppg = one("", "a", 120, 25.0).ppg.copy()
    ppg[[500, 501, 600]] = [[3e38], [-3e38], [np.inf]]
    found = pd.read_csv(io.BytesIO(run(program, as_text(ppg), 25, 1).stdout))
    assert found["confidence"].between(0, 1).all()
    assert found["hr_bpm"][-5:].notna().all()


def test_an_export_replaces_only_an_export(tmp_path):
    assert ppgref.export_c("tracker", tmp_path) == ppgref.export_c("tracker", tmp_path)
    (tmp_path / "example.c").write_text("int mine;")
    with pytest.raises(ppgref.InputError, match="from no export"):
        ppgref.export_c("tracker", tmp_path)
    assert (tmp_path / "example.c").read_text() == "int mine;"


def test_what_the_c_cannot_run_is_refused(tmp_path):
    shipped = ppgref.load_model("tracker")
    cut_short = replace(shipped, arrays=shipped.arrays | {"weight_001": np.zeros(5)})
    refused = {
        "Only the tracker": "lowpower",
        "no calibration": RELEASED / "0.1" / "tracker.model",
        "do not fit": cut_short,
    }
    for message, model in refused.items():
        with pytest.raises(ppgref.InputError, match=message):
            ppgref.export_c(model, tmp_path)
    assert not list(tmp_path.iterdir())
