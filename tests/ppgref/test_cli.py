import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from common.simulator.cohorts import one

RECORD = one("", "a", 40, 50.0, hr_bpm=(80, 80))


@pytest.fixture(autouse=True)
def files(tmp_path):
    np.savetxt(tmp_path / "pulse.csv", RECORD.ppg, "%.4f")
    np.savetxt(tmp_path / "short.csv", RECORD.ppg[:200], "%.4f")
    np.savetxt(tmp_path / "noise.csv", np.random.default_rng(0).normal(size=3000), "%.4f")


def test_predict_writes_only_csv_to_standard_output(ppgref):
    done = ppgref("predict", "pulse.csv", "--rate", 50)
    found = pd.read_csv(io.StringIO(done.stdout))
    assert list(found)[:4] == ["start_s", "end_s", "hr_bpm", "confidence"]
    assert found["end_s"].tolist() == list(range(8, 41, 2))
    assert np.abs(found["hr_bpm"] - RECORD.labels).max() < 2
    assert "50 Hz" in done.stderr


def test_noise_gets_no_number(ppgref):
    done = ppgref("predict", "noise.csv", "--rate", 50)
    assert pd.read_csv(io.StringIO(done.stdout))["hr_bpm"].isna().all()
    assert "No pulse" in done.stderr


def test_pressures_that_a_constant_matches_are_empty_and_no_tensorflow_log_shows(ppgref):
    done = ppgref("predict", "pulse.csv", "--rate", 50, "--model", "ppnet")
    table = pd.read_csv(io.StringIO(done.stdout))
    assert table["hr_bpm"].median() == pytest.approx(80, abs=3)
    assert table[["dbp_mmhg", "sbp_mmhg"]].isna().all(axis=None)
    *notes, constant, last = done.stderr.splitlines()
    assert "no DBP or SBP" in constant
    assert "train ppnet" in constant
    assert "unseen patients: 4 models trained as this one was" in last
    assert "not a medical device" in last
    assert all(note.startswith(("pulse.csv: ", "Median")) for note in notes)


@pytest.mark.parametrize(
    ("command", "remedy"),
    [
        ("predict pulse.csv", "--rate"),
        ("predict short.csv --rate 50", "record for longer"),
        ("predict absent.csv", "absent.csv"),
        ("predict pulse.csv --rate 50 --model pulse.csv", "that ppgref wrote"),
        ("train cornet pulse.csv --rate 50 -o a.model", "--beats"),
        ("train cornet pulse.csv --rate 50 -o noise.csv", "exists and is no cornet model"),
        ("table table9", "lists them"),
        ("report --from .", "run a table"),
    ],
)
def test_bad_input_gets_one_sentence(ppgref, command, remedy):
    done = ppgref(*command.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert remedy in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr


def test_with_no_data_and_no_network_the_recorded_table_is_shown(ppgref, tmp_path):
    done = ppgref("table", "table1", PPG_DATA=str(tmp_path / "data"))
    assert done.returncode == 2
    assert str(tmp_path / "data" / "spc2015") in done.stderr
    assert "RECORDED" in done.stdout
    assert "identification" in done.stdout


def test_help_imports_nothing_heavy(root):
    code = "import sys, ppgref.cli; print({'numpy', 'keras', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b"set()"
