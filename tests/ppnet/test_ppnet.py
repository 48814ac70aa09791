from dataclasses import replace

import numpy as np
import pytest

from common.saved import SavedModel
from common.simulator.cohorts import one
from common.windows import take
from ppnet import personal
from ppnet.labels import ingest, label
from ppnet.model import build
from ppnet.settings import Selection, Settings

RECORD = one("", "a", 250, 125.0, hr_bpm=(90, 90))


def test_parameters_are_table_9s():
    assert build(Settings()).count_params() == 124_783


@pytest.mark.parametrize(
    ("dbp", "sbp", "passes"),
    [
        (60.1, 179.9, [1, 1]),
        (60, 120, [1, 0]),
        (70, 180, [0, 1]),
        (70, 80, [0, 1]),
        (130, 150, [1, 0]),
    ],
)
def test_pressure_limits_are_excluded(dbp, sbp, passes):
    abp = np.resize([dbp, sbp], len(RECORD.ppg))
    _, labels, found = label(replace(RECORD, abp=abp), Selection())
    assert labels[0, :2].tolist() == [dbp, sbp]
    assert found[1:3, 0].tolist() == passes
    assert np.abs(labels[:, 2] - RECORD.labels).mean() < 0.5


def test_ingestion_loses_only_the_windows_that_a_gap_touches():
    whole = replace(RECORD, abp=np.resize([70.0, 120.0], len(RECORD.ppg)))
    gappy = replace(
        whole, ppg=np.where(np.arange(len(whole.ppg))[:, None] == 5100, np.nan, whole.ppg)
    )
    found = ingest([gappy, one("", "b", 60, 125.0), whole, whole], Selection())
    assert found.counts[:, [0, 1, -1]].tolist() == [[122, 118, 118], [27, 0, 0], *[[122] * 3] * 2]
    assert found.duplicate.tolist() == [False, False, False, True]
    expected = take(whole.ppg[:, 0], 250 * np.delete(np.arange(122), range(17, 21)), 1000)
    assert np.allclose(take(found.ppg, found.starts[found.record == 0], 1000), expected, atol=1e-6)


def test_the_scaler_is_from_training_and_prediction_shares_its_path(tmp_path):
    abp = RECORD.abp + 30 * (np.arange(len(RECORD.abp)) > 205 * 125)
    settings = Settings(recurrent=False, epochs=2)
    personal.train(RECORD.ppg, 125, abp, RECORD.ecg, settings=settings).save(tmp_path / "a")
    model, labels = SavedModel.load(tmp_path / "a"), label(replace(RECORD, abp=abp), Selection())[1]
    assert model.arrays["offset"] == pytest.approx(labels[:95].mean(axis=0))
    error = np.abs(personal.predict(model, RECORD.ppg, 125)["sbp_mmhg"] - labels[:, 1])[-24:]
    assert model.info["mae"][1] == pytest.approx(error.mean(), abs=0.006)
