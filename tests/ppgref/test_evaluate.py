from dataclasses import replace

import numpy as np
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.model_selection import cross_val_predict

from common import splits
from common.errors import InputError
from common.simulator.cohorts import one
from ppgref.evaluating import evaluate
from ppgref.tasks.heart_rate import PROTOCOLS

RECORDS = [one(name, name, 100, 50.0, hr_bpm=(70, 130)) for name in ("ann", "bo", "cy")]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PPG_CACHE", raising=False)


class Peak:
    """Not one of scikit-learn's, and it fails if it is trained twice."""

    def fit(self, x, y):
        assert not hasattr(self, "seen")
        self.seen = len(y)

    def predict(self, x):
        return 50.0 + np.abs(np.fft.rfft(x, 60 * 125))[:, 50:200].argmax(axis=1)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_mean_scores_as_the_training_mean_and_a_peak_much_better(protocol):
    mean = evaluate(DummyRegressor(), RECORDS, protocol)
    assert list(mean.index) == ["ann", "bo", "cy", "all"]
    assert mean["windows"].tolist() == [47, 47, 47, 141]
    assert mean["yours"].tolist() == pytest.approx(mean["training_mean"].tolist())
    assert mean["cornet_recorded"].isna().all()
    assert mean["nearby_labels"].isna().all() == (protocol == "unseen people")
    peak = evaluate(Peak(), RECORDS, protocol).loc["all"]
    assert peak["low"] <= peak["yours"] <= peak["high"] < 1
    assert peak["wfpv"] < 3


def test_windows_with_no_reference_are_neither_trained_on_nor_scored():
    hr_bpm = np.where(np.arange(47) < 7, np.nan, RECORDS[0].labels)
    found = evaluate(DummyRegressor(), [replace(RECORDS[0], hr_bpm=hr_bpm)])
    assert found.loc["ann", "windows"] == 40
    assert np.isfinite(found.loc["ann", "yours"])


def test_on_spc_cornets_recorded_fits_stand_beside_it(real):
    real("spc2015")
    found = evaluate(DummyRegressor(), windows_a_record=2).loc["all"]
    assert found["windows"] == 44
    assert found["wfpv"] < found["cornet_recorded"] < found["yours"]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ((Peak(), RECORDS, "k-fold"), "contiguous blocks"),
        ((Peak(), "uci_cuffless"), "spc2015"),
        ((object(), RECORDS), "fit"),
        ((Peak(), RECORDS[:1], "unseen people"), "two people"),
    ],
)
def test_bad_input_gets_the_remedy(arguments, remedy):
    with pytest.raises(InputError, match=remedy):
        evaluate(*arguments)


def test_the_splitters_work_as_scikit_learns_cv():
    y = np.arange(20.0)
    found = cross_val_predict(
        DummyRegressor(), y[:, None], y, cv=splits.leave_one_window_out(20, 3)
    )
    assert found[0] == np.mean(y[4:])
