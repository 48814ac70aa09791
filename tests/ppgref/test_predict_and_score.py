"""`predict` on studies and streams, and `score`, all in this process."""

import io
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from typer.testing import CliRunner

import ppgref
from common.simulator.cohorts import one
from ppgref.cli import app
from ppgref.cli.messages import with_flags
from ppgref.io.arriving import Arriving
from ppgref.io.options import Options

RATE_HZ = 100
RECORD = one("", "a", 40, float(RATE_HZ), hr_bpm=(80, 80))
PPG = RECORD.ppg[:, 0].round(4)
TIME_S = np.arange(len(PPG)) / RATE_HZ
WATCH = pd.DataFrame({"time_s": TIME_S, "ppg": PPG})


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, stdin=None):
    return CliRunner().invoke(app, command.split(), input=stdin)


def table_of(done):
    return pd.read_csv(io.StringIO(done.stdout))


def refusal(command, stdin=None):
    error = run(command, stdin).exception
    assert isinstance(error, ppgref.InputError)
    return with_flags(str(error))


def test_a_bad_file_is_named_and_costs_no_other():
    Path("study").mkdir()
    Path("study/a_ppg.csv").write_text("no numbers")
    Path("study/README.md").write_text("Two people.")
    for name in ("study/b.csv", "c.csv"):
        WATCH.to_csv(name, index=False)
    done = run("predict study c.csv")
    table = table_of(done)
    assert list(table)[-2:] == ["file", "time"]
    assert table["file"].value_counts().to_dict() == {str(Path("study/b.csv")): 17, "c.csv": 17}
    assert "a_ppg.csv: The file holds no table" in done.stderr
    assert isinstance(done.exception, ppgref.InputError)
    assert "1 of 3 recordings failed" in str(done.exception)
    assert "for one recording" in refusal("predict study c.csv --accel-file a.csv")


def test_an_empty_folder_among_others_is_named():
    Path("empty").mkdir()
    WATCH.to_csv("a.csv", index=False)
    done = run("predict empty a.csv")
    assert len(table_of(done)) == 17
    assert "1 of 2 recordings failed (empty)" in str(done.exception)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.where(TIME_S % 5 < 0.5, np.nan, PPG), "touch a gap"),
        (np.full(len(PPG), 1023), "is flat"),
        (np.random.default_rng(0).normal(size=len(PPG)), "No pulse stands out"),
    ],
)
def test_the_message_says_why_there_is_no_heart_rate(values, cause):
    WATCH.assign(ppg=values).to_csv("a.csv", index=False)
    assert cause in run("predict a.csv").stderr


@pytest.mark.parametrize("options", ["", "--live"])
def test_standard_input_gives_what_the_file_gives(options):
    with_gap = WATCH.drop(range(2000, 2100))
    with_gap.to_csv("a.csv", index=False)
    from_file = table_of(run(f"predict a.csv {options}"))
    piped = table_of(run(f"predict - --rate 100 {options}", Path("a.csv").read_text()))
    assert from_file["hr_bpm"].isna().sum() == 4
    pd.testing.assert_frame_equal(piped, from_file, atol=0.011)


class Sensor(io.BufferedIOBase):
    """Gives a few lines at each read, and counts them."""

    def __init__(self, lines, lines_a_read):
        self.lines, self.lines_a_read, self.sent = lines, lines_a_read, 0

    def read1(self, size=-1):
        lines = self.lines[self.sent : self.sent + self.lines_a_read]
        self.sent += len(lines)
        return "".join(f"{line}\r\n" for line in lines).encode()


def test_each_row_comes_as_its_window_completes():
    sensor = Sensor(PPG[:1250], 25)
    chunks = Arriving(sensor, Options(RATE_HZ))
    sent = [sensor.sent for _ in ppgref.predict_stream(chunks, RATE_HZ)]
    assert sent == [800, 1000, 1200]


@pytest.mark.parametrize("form", ["{}", "ir={}, red=0"])
def test_a_streams_small_holes_are_mended(form):
    values = PPG[:1000].copy()
    values[[300, 849, 850]] = np.nan
    sensor = Sensor(["Starting", *map(form.format, values)], 50)
    read = np.vstack([samples.ppg for samples in Arriving(sensor, Options(RATE_HZ))])
    assert_allclose(read[:, 0], pd.Series(values).interpolate())


@pytest.mark.parametrize("options", ["", "--live"])
def test_channels_of_opposite_sign_do_not_cancel(options):
    text = pd.DataFrame({"R": 200 + PPG, "G": 40 - PPG / 3}).to_csv(index=False)
    hr_bpm = table_of(run(f"predict - --rate 100 {options}", text))["hr_bpm"]
    assert_allclose(hr_bpm, RECORD.labels, atol=3)


@pytest.mark.parametrize("marker", [5000, -999])
def test_a_streams_markers_are_no_samples(marker):
    values = np.insert(PPG, np.arange(40, len(PPG), 75), marker)
    chunks = Arriving(Sensor(values, 50), Options(RATE_HZ))
    read = np.concatenate([samples.ppg[:, 0] for samples in chunks])
    mended = pd.Series(values).replace(marker, np.nan).interpolate()
    assert_allclose(read, PPG if marker == 5000 else mended)


def test_a_stream_and_a_file_count_the_same_missing_samples():
    table = pd.DataFrame({"green": PPG, "red": 2 * PPG})
    table.loc[1000:1099, "red"] = np.nan
    text = table.to_csv(index=False)
    for options in ("", "--live"):
        said = run(f"predict - --rate {RATE_HZ} {options}", text).stderr
        assert f"The PPG lacks 100 of its {len(PPG):,} samples." in " ".join(said.split())


def test_a_stream_keeps_nothing():
    sensor = Sensor([f"{value}" for value in PPG] * 15, 2000)
    tracemalloc.start()
    chunks = Arriving(sensor, Options(RATE_HZ))
    held = [tracemalloc.get_traced_memory()[0] for _ in ppgref.predict_stream(chunks, RATE_HZ)]
    tracemalloc.stop()
    assert min(held[-5:]) - min(held[5:10]) < 8 * 2000 * 20 / 2  # half the samples in between


@pytest.mark.parametrize(
    ("options", "stdin", "remedy"),
    [
        ("", "1\n2\n", "--rate"),
        ("--rate 100", "", "Nothing came"),
        ("--rate 100", "512\n530\n", "record for longer"),
        ("--rate 100", '{"ppg": 5}\n', "delimited text"),
        ("--rate 100 --plot a.png", "1\n", "leave out --plot"),
    ],
)
def test_a_bad_stream(options, stdin, remedy):
    assert remedy in refusal(f"predict - --live {options}", stdin)


def test_the_figures_of_a_score():
    holed = np.where(TIME_S < 38.5, PPG, np.nan)  # the last window gets no estimate
    estimates = ppgref.predict(holed, RATE_HZ)["hr_bpm"].to_numpy()
    errors = np.r_[np.nan, np.nan, [3, -1] * 7]
    result = ppgref.score(holed, RATE_HZ, hr_bpm=np.append(estimates[:16] - errors, 80))
    spread = 1.96 * np.std(errors[2:], ddof=1)
    assert result[:6] == pytest.approx((2, 1, 1 - spread, 1 + spread, 14 / 15, 15))


def test_timed_rates_are_averaged_over_each_window():
    result = ppgref.score(PPG, RATE_HZ, hr_bpm=60 + np.arange(20), hr_time_s=np.arange(20))
    assert_allclose(result.table["reference_bpm"][:3], [63.5, 65.5, 67.5])
    assert result.windows == 10


@pytest.mark.parametrize("reference", ["", "lead", "monitor", "ibi.csv", "chest.csv --shift 4"])
def test_score_against_each_kind_of_reference(reference):
    WATCH.assign(ecg=RECORD.ecg, lead=RECORD.ecg, monitor=80).to_csv("a.csv", index=False)
    pd.DataFrame({"rr": np.diff(RECORD.beats_s)}).to_csv("ibi.csv", index=False)
    chest = pd.DataFrame({"time_s": TIME_S[:-400], "ecg": RECORD.ecg[400:]})
    chest.to_csv("chest.csv", index=False)
    done = run("score a.csv" + f" --reference {reference}" * bool(reference))
    (row,) = table_of(done).itertuples()
    assert row.mae_bpm < 2
    assert -4 < row.loa_low_bpm < row.loa_high_bpm < 4
    assert (row.answered, row.windows > 12) == (1, True)


def test_an_ecg_that_is_named_for_the_recording_is_its_reference():
    np.save("a.npy", np.c_[RECORD.ecg, PPG])
    assert table_of(run("score a.npy --rate 100 --column 1 --ecg 0"))["mae_bpm"].item() < 2


def test_score_draws_and_refuses():
    WATCH.assign(ecg=RECORD.ecg).to_csv("a.csv", index=False)
    run("score a.csv --plot a.png")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert "neither a file nor a column" in refusal("score a.csv --reference absent.csv")
    assert "covers the same time" in refusal("score a.csv --shift 900")
    with pytest.raises(ppgref.InputError, match="one reference"):
        ppgref.score(PPG, RATE_HZ)
