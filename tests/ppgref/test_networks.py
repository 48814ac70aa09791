"""The papers' networks answer only where they are right."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import ppgref
from common.saved import SavedModel
from common.simulator.cohorts import one
from common.training import named_weights
from cornet.model import build_heart_rate
from cornet.settings import Settings
from ppgref.networks import chance_of_being_right

RATE_HZ = 50.0
RECORD = one("", "a", 40, RATE_HZ, hr_bpm=(80, 80))
FAST = one("", "a", 40, RATE_HZ, hr_bpm=(190, 190))
TIME_S = np.arange(len(RECORD.ppg))[:, None] / RATE_HZ
SHIPPED = ["lowpower", "ppnet"]


def ppnet_with(**info):
    return dataclasses.replace(ppgref.load_model("ppnet"), info=info)


def cornet_with(**changes):
    settings = Settings(filters=2, lstm_units=2, pool_size=8, **changes)
    scaling = {"offset": np.array([80.0]), "scale": np.array([10.0])}
    return SavedModel.of("cornet", settings, named_weights(build_heart_rate(settings)) | scaling)


def test_confidence_falls_from_the_trackers_to_under_a_half_at_5_bpm_apart():
    apart_bpm = np.array([0, 2, -2, 4.5, 5.1, 30])
    same = np.ones(len(apart_bpm))
    track = ppgref.Track(0 * same, 70 * same, 0.9 * same, 68 * same, 72 * same, 70 * same)
    chance = chance_of_being_right(70 + apart_bpm, track)
    assert chance[[0, -1]] == pytest.approx([0.9, 0])
    assert chance[0] > chance[1] == chance[2] > chance[3] > 0.5 > chance[4]


def test_a_pulse_outside_ppnets_range_gets_no_rate_unless_raw():
    checked = ppgref.predict(FAST.ppg, RATE_HZ, model="ppnet")
    raw = ppgref.predict(FAST.ppg, RATE_HZ, model="ppnet", raw=True)
    assert checked["hr_bpm"].isna().all()
    assert checked["disagrees"].all()
    assert (raw["hr_bpm"] < 180).all()
    assert (raw["confidence"] < 0.1).all()
    assert raw[["dbp_mmhg", "sbp_mmhg"]].notna().all(axis=None)


def test_noise_is_withheld_and_is_no_disagreement():
    found = ppgref.predict(np.random.default_rng(0).normal(size=2000), RATE_HZ, model="ppnet")
    assert found["hr_bpm"].isna().all()
    assert not found["disagrees"].any()


@pytest.mark.parametrize("live", [False, True])
def test_drift_is_removed_for_the_posters_network_unless_raw(live):
    drift = 20 * np.sin(2 * np.pi * 0.07 * TIME_S) + 2 * TIME_S
    drifting = 5000 + RECORD.ppg / RECORD.ppg.std() + drift
    result = ppgref.score(drifting, RATE_HZ, hr_bpm=RECORD.labels, model="lowpower", live=live)
    assert result.answered > 0.8
    assert result.mae_bpm < 2 < 10 < result.raw_mae_bpm


def test_a_score_shows_what_withholding_hides():
    ppg = np.vstack([RECORD.ppg, FAST.ppg])
    truth = np.r_[RECORD.labels, np.full(3, np.nan), FAST.labels]
    checked = ppgref.score(ppg, RATE_HZ, hr_bpm=truth, model="ppnet")
    raw = ppgref.score(ppg, RATE_HZ, hr_bpm=truth, model="ppnet", raw=True)
    assert checked.answered <= 0.5 < raw.answered == 1
    assert checked.mae_bpm < 5 < checked.raw_mae_bpm == raw.mae_bpm


@pytest.mark.parametrize(
    ("info", "given"),
    [
        ({"mae": [3, 9, 1], "mae_of_mean": [6, 18, 9]}, ["dbp_mmhg", "sbp_mmhg"]),
        ({"mae": [7, 9, 1], "mae_of_mean": [6, 18, 9]}, ["sbp_mmhg"]),
        ({"mae": [0.2, 16, 1], "mae_of_mean": [0.6, 18, 9]}, []),
        ({}, []),
    ],
)
def test_a_pressure_is_given_only_if_it_clearly_beat_the_mean(info, given):
    found = ppgref.predict(RECORD.ppg, RATE_HZ, model=ppnet_with(**info))
    assert [name for name in ("dbp_mmhg", "sbp_mmhg") if found[name].notna().any()] == given


def test_a_withheld_row_has_no_pressure():
    model = ppnet_with(mae=[3, 9, 1], mae_of_mean=[6, 18, 9])
    assert ppgref.predict(FAST.ppg, RATE_HZ, model=model)["sbp_mmhg"].isna().all()


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("model", SHIPPED)
def test_a_gap_costs_its_windows_and_no_others(model, live):
    ppg = np.where(TIME_S == 21, np.nan, RECORD.ppg)
    found = ppgref.predict(ppg, RATE_HZ, RECORD.accel, model=model, live=live, raw=True)["hr_bpm"]
    assert np.flatnonzero(found.isna()).tolist() == [7, 8, 9, 10]
    assert (found - RECORD.labels).abs().median() < 3


@pytest.mark.parametrize("rate_hz", [25.6, 128.0])
@pytest.mark.parametrize("model", SHIPPED)
def test_a_stream_gives_the_rows_of_a_live_file(model, rate_hz):
    record = one("", "a", 36, rate_hz, hr_bpm=(80, 90))
    ends = np.sort(np.random.default_rng(0).integers(len(record.ppg), size=20))
    chunks = zip(np.split(record.ppg, ends), np.split(record.accel, ends), strict=True)
    streamed = pd.concat(ppgref.predict_stream(chunks, rate_hz, model=model), ignore_index=True)
    from_file = ppgref.predict(record.ppg, rate_hz, record.accel, model=model, live=True)
    pd.testing.assert_frame_equal(streamed, from_file, atol=1e-3)
    assert (from_file["hr_bpm"] - record.labels[: len(from_file)]).abs().median() < 5


@pytest.mark.parametrize("model", SHIPPED)
def test_a_live_row_uses_no_later_sample(model):
    changed = np.where(TIME_S < 20, RECORD.ppg, 100 * FAST.ppg)
    one_way, other_way = (
        ppgref.predict(ppg, RATE_HZ, model=model, live=True).query("end_s <= 20")
        for ppg in (RECORD.ppg, changed)
    )
    pd.testing.assert_frame_equal(one_way, other_way, atol=1e-3)


def test_cornet_runs_live_only_with_causal_preprocessing():
    with pytest.raises(ppgref.InputError, match="later samples"):
        ppgref.predict(RECORD.ppg, RATE_HZ, model=cornet_with(), live=True)
    causal = cornet_with(zero_phase=False, normalise="window")
    live, whole = (
        ppgref.predict(RECORD.ppg, RATE_HZ, model=causal, live=live, raw=True)["hr_bpm"]
        for live in (True, False)
    )
    assert live.tolist() == pytest.approx(whole.tolist(), abs=0.2)
