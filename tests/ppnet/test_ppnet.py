from dataclasses import replace

import numpy as np
import pytest

import ppgref
from common.saved import SavedModel
from common.settings import as_trained
from common.simulator.cohorts import one
from common.windows import take
from ppnet import personal
from ppnet.labels import against_the_pressure, ingest, label
from ppnet.model import build
from ppnet.settings import Selection, Settings

RECORD = one("", "a", 250, 125.0, hr_bpm=(90, 90))


def test_parameters_are_table_9s():
    assert build(Settings()).count_params() == 124_783


def test_each_lstm_is_followed_by_dropout_unless_the_model_was_saved_without():
    def rates_after_the_lstms(settings):
        layers = build(settings).layers
        return [layers[n + 1].rate for n, layer in enumerate(layers) if "LSTM" in layer.name]

    assert rates_after_the_lstms(Settings()) == [0.1, 0.1]
    assert rates_after_the_lstms(as_trained(Settings, {"epochs": 50})) == [0, 0]


def test_the_shipped_model_has_todays_settings_and_beat_a_constant_on_heart_rate():
    model = ppgref.load_model("ppnet")
    assert model.settings_as("ppnet", Settings) == Settings()
    own_fold = 0
    errors = model.info["mae_by_fold"][own_fold]
    assert errors[-1] < model.info["mae_of_mean_by_fold"][own_fold][-1] / 2


def test_labels_are_checked_against_the_pressure_wave():
    starts, labels, _ = label(RECORD, Selection())
    hr_bpm = labels[:, 2].copy()
    hr_bpm[:3] *= 2
    hr_bpm[3:5] /= 2
    hr_bpm[5] = np.nan
    assert against_the_pressure(RECORD.abp, starts, hr_bpm) == [len(starts) - 1, 3, 2]


def test_the_t_waves_of_a_real_record_are_not_beats(real_records):
    record = next(r for r in real_records("uci_cuffless") if r.name == "Part_1/11")
    assert np.median(label(record, Selection())[1][:, 2]) == pytest.approx(107, abs=2)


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
    found = ppgref.predict(RECORD.ppg, 125, model=model, raw=True)
    error = np.abs(found["sbp_mmhg"] - labels[:, 1])[-24:]
    assert model.info["mae"][1] == pytest.approx(error.mean(), abs=0.006)
