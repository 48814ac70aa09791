"""The calibration, self-training, and the records that are made for them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from common.simulator.cohorts import one
from experiments.tracker import calibration, decoys, sources
from experiments.tracker.seeds import seed_table
from hr_tracker import corpus, tracking, trust
from hr_tracker.self_training import model_labelled


def test_calibration_learns_errors_and_rhythm_from_their_cues():
    def windows(seed):
        rng = np.random.default_rng(seed)
        cues = rng.normal(50, 10, (6000, 2))
        return cues, rng.exponential(np.exp((cues[:, 0] - 40) / 10)), cues[:, 1] > 60

    cues, error_bpm, is_uneven = windows(0)
    arrays = calibration.fit(cues, error_bpm, is_uneven.astype(float), seed=0)
    cues, error_bpm, is_uneven = windows(1)
    judged = trust.judge(arrays, cues, np.ones(len(cues)), np.full(len(cues), 70.0))
    for half in (cues[:, 0] < 50, cues[:, 0] >= 50):
        assert np.mean((error_bpm <= judged.high_bpm - 70)[half]) == pytest.approx(0.9, abs=0.05)
        assert judged.confidence[half].mean() == pytest.approx(np.mean(error_bpm[half] <= 5), 0.1)
    assert np.mean(judged.is_uneven == is_uneven) > 0.95


def test_no_fold_is_judged_by_its_own_errors():
    rng = np.random.default_rng(0)
    columns = {
        "cue_0": rng.normal(size=200),
        "error": rng.exponential(3, 200),
        "fold": [0, 1] * 100,
    }
    same = {"seed": 0, "set": "bami", "condition": "live", "pulse_probability": 1.0, "uneven": 0.0}
    people = pd.DataFrame(columns).assign(**same, guess_bpm=70.0, confidence=1.0)
    altered = people.assign(error=people["error"].where(people["fold"] == 1, 99.0))
    before, after = (calibration.cross_fitted(frame) for frame in (people, altered))
    is_same = (before["confidence"] == after["confidence"]).groupby(before["fold"]).all()
    assert is_same.tolist() == [True, False]


def test_self_training_labels_only_the_records_that_it_is_given():
    records = [one("", name, 40, 50.0, hr_bpm=(90, 90)) for name in "ab"]
    packed = corpus.pack([replace(r, hr_bpm=None) for r in records], np.array(["wesad"] * 2))
    first, second = model_labelled(packed, np.array([1]), tracking.shipped()).hr_bpm.reshape(2, -1)
    assert np.isnan(first).all()
    assert np.nanmean(second) == pytest.approx(records[1].labels.mean(), abs=2)


def test_a_replayed_pulse_has_its_label():
    steady = one("", "a", 400, 125.0, hr_bpm=(70, 70))
    steady = replace(steady, hr_bpm=np.full(len(steady.labels), steady.labels.mean()))
    played = sources.replayed([steady])
    assert [record.name for record in played] == list(sources.BANDS_BPM)
    for record in played:
        peaks, _ = signal.find_peaks(record.ppg[:, 0], prominence=record.ppg.std())
        interval_s = np.median(np.diff(peaks)) / record.rate_hz
        assert 60 / interval_s == pytest.approx(np.median(record.labels), rel=0.1)


@pytest.mark.parametrize("number", range(8))
def test_a_wave_with_overtones_is_labelled_with_its_fundamental(number):
    wave = decoys.overtones(number)
    frequency_hz, power = signal.periodogram(wave.ppg[:, 0], wave.rate_hz, "hann", nfft=2**14)
    assert wave.labels == pytest.approx(60 * frequency_hz[power.argmax()], abs=1)


@pytest.mark.parametrize("number", range(8))
def test_sharp_beats_are_labelled_with_their_rate(number):
    beats = decoys.sharp(number)
    ppg = beats.ppg[:, 0]
    apart = 0.8 * beats.rate_hz * 60 / decoys.SHARP_BPM[1]
    peaks, _ = signal.find_peaks(ppg, height=0.8 * np.percentile(ppg, 98), distance=apart)
    interval_s = np.median(np.diff(peaks)) / beats.rate_hz
    assert beats.labels == pytest.approx(60 / interval_s, rel=0.06)


def test_an_intensive_care_label_needs_the_ecg_and_the_pressure_to_agree():
    slow, fast = (one("", f"p{bpm}", 120, 125.0, hr_bpm=(bpm, bpm)) for bpm in (60, 100))
    (kept,) = sources.intensive_care([slow, slow, replace(fast, abp=slow.abp)])
    assert kept.labels == pytest.approx(slow.labels, abs=2)


def test_a_table_gives_the_sd_between_seeds_where_they_differ():
    def rows_of(windows):
        return {"all": {"Windows": len(windows), "MAE": windows["error"].mean()}}

    windows = pd.DataFrame({"seed": [0, 0, 1, 1], "error": [1.0, 3.0, 3.0, 5.0]})
    assert seed_table(rows_of, windows).lines(digits=(0, 2)) == [["all", "2", "3.00±1.41"]]
    assert seed_table(rows_of, windows[:2]).lines(digits=(0, 2)) == [["all", "2", "2.00"]]
