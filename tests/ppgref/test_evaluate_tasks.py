"""`evaluate` on pressure, identity and verification."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier, DummyRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import ppgref
from common.simulator.cohorts import one

RATES_BPM = range(56, 116, 5)
# Each has a rate of their own, so a spectrum tells them apart.
PEOPLE = [one(f"p{bpm}", f"p{bpm}", 120, 125.0, hr_bpm=(bpm, bpm + 1)) for bpm in RATES_BPM]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PPG_CACHE", raising=False)


def on_spectra(estimator):
    return make_pipeline(FunctionTransformer(lambda x: np.abs(np.fft.rfft(x))), estimator)


def test_a_mean_pressure_scores_as_the_training_mean():
    found = ppgref.evaluate(DummyRegressor(), PEOPLE, "unseen patients", task="pressure", folds=3)
    assert list(found.index) == ["DBP", "SBP", "HR"]
    assert found["yours"].tolist() == pytest.approx(found["training_mean"].tolist(), rel=1e-4)
    assert found[["ppnet_recorded", "record_mean"]].isna().all(axis=None)


def test_remembered_pressures_look_good_until_the_patients_are_unseen(tmp_path):
    found = ppgref.evaluate(on_spectra(KNeighborsRegressor(1)), PEOPLE, "all", task="pressure")
    systolic = found.xs("SBP", level="target")["yours"]
    assert 3 * systolic["shuffled windows"] < systolic["unseen people"]
    assert (tmp_path / "out/protocols-pressure.png").stat().st_size


def test_identity_stands_beside_always_no():
    never = ppgref.evaluate(DummyClassifier(), PEOPLE[:4], task="identity", folds=1)
    assert never.loc["accuracy", "yours"] == pytest.approx(never.loc["accuracy", "always_no"])
    assert never.loc["recall", "yours"] == 0
    nearest = on_spectra(KNeighborsClassifier(1))
    found = ppgref.evaluate(nearest, PEOPLE[:4], task="identity", folds=1)
    assert found.loc["F1", "yours"] > 0.95


def test_verification_leaves_out_the_protocol_that_needs_second_records(capsys):
    found = ppgref.evaluate(DummyClassifier(), PEOPLE, "all", task="verification", folds=1)
    auc = found.xs("AUC", level="metric")
    assert list(auc.index) == ["shuffled windows", "contiguous blocks"]
    assert auc["yours"].tolist() == [0.5, 0.5]
    assert "two records each" in capsys.readouterr().err


def test_a_verifier_that_sees_the_rate_beats_chance():
    verifier = on_spectra(LogisticRegression(max_iter=1000))
    found = ppgref.evaluate(verifier, PEOPLE, task="verification", folds=1)
    assert found.loc["AUC", "low"] > found.loc["AUC", "chance"]
    assert found.loc["EER", "high"] < found.loc["EER", "chance"]


class PeakOfTheLastAxis:
    def fit(self, x, y):
        assert x.shape[1] == 5 * 1000

    def predict(self, x):
        return 50.0 + np.abs(np.fft.rfft(x[:, -1000:], 60 * 125))[:, 50:200].argmax(axis=1)


def test_further_signals_follow_one_another_in_a_row():
    record = PEOPLE[4]
    noise = np.random.default_rng(0).normal(size=(len(record.ppg), 4))
    moved = replace(record, ppg=noise[:, :2], accel=np.hstack([noise[:, 2:], record.ppg]))
    options = {"channels": (0, 1), "accelerometer": True}
    found = ppgref.evaluate(PeakOfTheLastAxis(), [moved], "contiguous blocks", **options)
    assert found.loc["all", "yours"] < 2


def test_fits_are_cached_and_another_setting_is_another_fit(tmp_path):
    def fits_after(constant):
        model = DummyRegressor(strategy="constant", constant=constant)
        found = ppgref.evaluate(model, PEOPLE[:1], "contiguous blocks", folds=2, cache="kept")
        assert found.loc["all", "yours"] == pytest.approx(constant - 56.5, abs=3)
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("kept/**/*.npz")}

    first = fits_after(100)
    assert len(first) == 2
    assert fits_after(100) == first
    assert len(fits_after(120)) == 4


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"task": "sleep"}, "pressure, identity"),
        ({"task": "identity", "protocol": "unseen people"}, "shuffled windows, contiguous blocks"),
        ({"task": "pressure", "dataset": [replace(PEOPLE[0], abp=None)]}, "abp"),
        ({"task": "pressure", "accelerometer": True}, "one PPG channel"),
        ({"task": "verification", "dataset": PEOPLE[:2]}, "people or more"),
        ({"channels": (0, 1)}, "from 0 to 0"),
        ({"epochs": 3}, "Keras"),
        ({"protocol": "all", "plot": "figure.csv"}, "png"),
    ],
)
def test_bad_input_gets_the_remedy(options, remedy):
    with pytest.raises(ppgref.InputError, match=remedy):
        ppgref.evaluate(DummyRegressor(), **{"dataset": PEOPLE} | options)
