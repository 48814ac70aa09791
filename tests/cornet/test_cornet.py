import numpy as np
import pytest

import ppgref
from common.complexity import costs
from common.datasets import spc
from common.errors import InputError
from common.saved import SavedModel
from common.simulator.cohorts import one
from cornet import personal, wfpv
from cornet.model import build_identity
from cornet.settings import IdentitySettings, Settings
from experiments.report.published import published

RECORD = one("", "a", 200, 64.0, hr_bpm=(100, 100), motion=0.3)


def test_parameters_are_table_3s():
    layers = costs(build_identity(IdentitySettings()))
    for name, cost in layers.items():
        assert cost.parameters == published("cornet")["III", name, "parameters"].value
    assert sum(cost.parameters for cost in layers.values()) == 256_578
    assert layers["CNN-1"].multiplications == 961 * 40 * 32


def test_wfpv_follows_a_pulse_and_uses_only_the_past():
    whole = wfpv.estimate(RECORD.ppg, RECORD.accel, 64)
    assert np.abs(whole - RECORD.labels).mean() < 2
    early = wfpv.estimate(RECORD.ppg[:6400], RECORD.accel[:6400], 64)
    assert early[:-1] == pytest.approx(whole[: len(early) - 1], abs=0.01)


def test_wfpv_reads_raw_counts():
    found = wfpv.estimate(2e6 + 500 * RECORD.ppg, 32768 + 100 * RECORD.accel, 64)
    assert np.abs(found - RECORD.labels).mean() < 2


def test_wfpvs_default_keeps_the_track_on_record_10(real):
    record = next(record for record in real("spc2015") if record.name == "10")
    assert np.abs(wfpv.estimate(record.ppg, record.accel, 125) - record.labels).mean() < 3


def test_wfpv_matches_its_authors_error(real):
    errors = [
        np.abs(wfpv.estimate(r.ppg, r.accel, 125, 30 if int(r.name) < 13 else 15) - r.labels).mean()
        for r in spc.without_13(real("spc2015"))
    ]
    assert np.mean(errors) == pytest.approx(1.89, abs=0.15)


def test_personal_splits_share_no_sample():
    study = personal.prepare(RECORD.ppg, 64, RECORD.beats_s, Settings())
    for train, validation in study.folds:
        assert np.abs(train[:, None] - validation).min() == 4
        assert study.test.min() - max(train.max(), validation.max()) >= 4


def test_training_and_prediction_share_one_path(tmp_path):
    settings = Settings(filters=4, lstm_units=8, epochs=2, band_hz=(0.5, 6.0))
    personal.train(RECORD.ppg, 64, RECORD.beats_s, settings=settings).save(tmp_path / "a")
    model = SavedModel.load(tmp_path / "a")
    study = personal.prepare(RECORD.ppg, 64, RECORD.beats_s, settings)
    found = ppgref.predict(RECORD.ppg, 64, model=model, raw=True)
    error = np.abs(found["hr_bpm"] - study.hr_bpm)[study.test]
    assert model.info["mae"] == pytest.approx([error.mean()], abs=0.006)


def test_beats_from_another_time_are_refused():
    with pytest.raises(InputError, match="start together"):
        personal.train(RECORD.ppg, 64, RECORD.beats_s + 500)
