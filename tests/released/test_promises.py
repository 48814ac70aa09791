"""What release 0.1 stored still opens whole.

The files in `0.1/` were written by that release's code, with `write_files.py`.
"""

import json
import runpy
import shutil
from pathlib import Path

import pytest

import ppgref
from cornet.settings import Settings
from cornet.train import HEART_RATE
from experiments.fits import Data, Fold, Runner
from experiments.fits.recorded import check
from experiments.fits.recorded.store import RecordedFits
from experiments.report.summary import Summary
from ppgref.verifying import verification

FILES = Path(__file__).with_name("0.1")
OUTPUTS = json.loads((FILES / "outputs.json").read_text())
PPG, ACCEL = runpy.run_path(str(FILES.with_name("write_files.py")))["signal"]()


@pytest.mark.parametrize("name", ["cornet", "ppnet", "frequency", "time"])
def test_a_released_network_gives_the_estimates_that_it_did(name):
    found = ppgref.predict(PPG, 50, ACCEL, model=FILES / f"{name}.model", raw=True)
    assert list(found)[: len(OUTPUTS[name])] == list(OUTPUTS[name])
    for column in OUTPUTS[name].keys() - {"confidence"}:  # which was the tracker's
        assert found[column].tolist() == pytest.approx(OUTPUTS[name][column], abs=2e-3), column


def test_a_released_tracker_predicts_as_it_did():
    found = ppgref.predict(PPG, 50, ACCEL, model=FILES / "tracker.model")
    assert list(found) == list(OUTPUTS["tracker"])
    for column, values in OUTPUTS["tracker"].items():
        assert found[column].tolist() == pytest.approx(values, abs=2e-3), column


@pytest.mark.parametrize("mode", ["live", "whole"])
def test_a_tracker_of_the_second_release_estimates_as_it_did(mode):
    folder = FILES.with_name("0.2")
    model = ppgref.load_model(folder / "tracker.model")
    found = ppgref.track(PPG, 50, ACCEL, model=model, live=mode == "live")
    expected = json.loads((folder / "tracker.json").read_text())[mode]
    assert found.guess_bpm.tolist() == pytest.approx(expected, abs=2e-3)


def test_a_released_model_keeps_the_behaviour_it_was_trained_with():
    settings = ppgref.load_model(FILES / "cornet.model").settings_as("cornet", Settings)
    assert (settings.normalise, settings.gates, settings.rmsprop) == ("window", "sigmoid", "keras3")


def test_a_released_enrolment_scores_as_it_did():
    decision = ppgref.verify(ppgref.load_model(FILES / "pulseid.model"), PPG, 50)
    assert [decision.score] == pytest.approx(OUTPUTS["pulseid"]["score"], abs=1e-4)


def test_a_released_enrolment_accepts_nobody():
    model = ppgref.load_model(FILES / "pulseid.model")
    model.info["threshold"] = 0.0
    decision, obstacle = verification(model, PPG, 50)
    assert decision.score > decision.threshold
    assert not decision.accepted
    assert "enrol again" in obstacle


def test_an_export_still_holds_all_that_the_released_one_did(tmp_path):
    pytest.importorskip("ai_edge_litert")
    ppgref.export(FILES / "pulseid.model", tmp_path, PPG, 50)
    released = json.loads((FILES / "export.json").read_text())
    now = json.loads((tmp_path / "pulseid.json").read_text())
    assert {name: now[name] for name in released} == released


def test_a_released_fold_result_opens(tmp_path):
    fold = Fold("cornet.train:fit_heart_rate", Settings(), Data())
    (tmp_path / "cornet").mkdir()
    shutil.copy(FILES / "fold.npz", tmp_path / "cornet" / f"{fold.key}.npz")
    outcome = Runner(tmp_path, train=False).cached(fold)
    assert set(outcome.arrays) == {"hr_bpm", "by_epoch", "offset", "scale"}
    assert outcome.about["commit"] == "ac3b409"


def test_a_released_summary_opens_whole():
    stored = json.loads((FILES / "summary.json").read_text(encoding="utf-8"))
    summary = Summary.load(FILES)
    assert [table.rows for table in summary.tables] == [t["rows"] for t in stored["tables"]]
    for claim, cells in zip(summary.claims, stored["claims"], strict=True):
        assert list(claim[: len(cells)]) == cells
    assert (summary.run, summary.labels) == (stored["run"], stored["labels"])


def test_recorded_fits_of_release_0_2_open(tmp_path):
    (tmp_path / HEART_RATE.folder).mkdir()
    shutil.copy(FILES.with_name("0.2") / "recorded_fits.npz", tmp_path / HEART_RATE.folder)
    fits = RecordedFits(tmp_path)._fits(HEART_RATE)
    first = fits["spc2015/2 settings=104498ba87 split=19f3c8969d seed=1004"]
    assert (len(fits), first.about["commit"]) == (2, "def1862")
    assert first.arrays["hr_bpm"] == pytest.approx([114.7187])
    assert first.arrays["by_epoch"].shape == (40, 1)


def test_a_check_result_of_release_0_2_opens(tmp_path):
    fold = Fold("pulseid.train:fit", Settings(), Data())
    shutil.copy(FILES.with_name("0.2") / "check.npz", tmp_path / f"{fold.key}.npz")
    arrays = check._read(tmp_path, fold)
    assert arrays["logit"].shape == (2112,)
    assert arrays["first_losses"][0] == pytest.approx(0.694771)
