"""Pulses that tempt a tracker to a confident wrong rate. They are made apart from its training."""

from pathlib import Path

import numpy as np
import pytest
from scipy import interpolate, signal

import ppgref
from common.beats import heart_rate
from hr_tracker import features, high_band, rhythm

RATE_HZ = 100
TIME_S = np.arange(60 * RATE_HZ) / RATE_HZ
BOTH = pytest.mark.parametrize("live", [False, True])


def pulse(intervals_s):
    """A quick rise, a slow fall and a dicrotic wave for each beat."""
    beats_s = np.cumsum(np.resize(intervals_s, 400)) - 5
    since = np.maximum(TIME_S[:, None] - beats_s, 0) / np.mean(intervals_s)
    waves = (since / 0.1) ** 2 * np.exp(-since / 0.1) + 0.15 * np.exp(
        -(((since - 0.5) / 0.09) ** 2)
    )
    return waves.sum(axis=1) + np.random.default_rng(0).normal(0, 0.01, len(TIME_S))


@BOTH
@pytest.mark.parametrize("hr_bpm", [25, 27, 30, 40, 75, 230, 250])
def test_an_even_pulse_in_range_gets_its_rate_and_no_mark(hr_bpm, live):
    found = ppgref.track(pulse([60 / hr_bpm]), RATE_HZ, live=live)
    assert np.isfinite(found.hr_bpm).mean() > 0.8
    assert np.nanmax(np.abs(found.hr_bpm - hr_bpm)) < 3
    assert found.irregular.mean() < 0.1


@BOTH
@pytest.mark.parametrize("hr_bpm", [12, 16, 22, 260, 290, 330])
def test_a_pulse_out_of_range_gets_its_rate_or_none(hr_bpm, live):
    found = ppgref.track(pulse([60 / hr_bpm]), RATE_HZ, live=live)
    assert not (np.abs(found.hr_bpm - hr_bpm) > 5).any()


@BOTH
@pytest.mark.parametrize(
    "intervals_s",
    [[0.55, 1.05], [0.8, 0.55, 1.05], np.random.default_rng(0).uniform(0.45, 1.05, 400)],
    ids=["every second beat early", "every third", "chaotic"],
)
def test_an_uneven_pulse_is_marked_and_gets_its_mean_rate_or_none(intervals_s, live):
    found = ppgref.track(pulse(intervals_s), RATE_HZ, live=live)
    assert found.irregular.mean() > 0.8
    mean_bpm = heart_rate(np.cumsum(np.resize(intervals_s, 400)) - 5, found.start_s)
    assert not (np.abs(found.hr_bpm - mean_bpm) > 15).any()


@BOTH
@pytest.mark.parametrize("kind", ["previous", "linear", "cubic"])
@pytest.mark.parametrize("sensor_hz", [1, 2, 4, 8])
def test_interpolated_noise_gets_no_rate(sensor_hz, kind, live):
    slow_s = np.arange(0, 61, 1 / sensor_hz)
    noise = np.random.default_rng(sensor_hz).normal(size=len(slow_s))
    ppg = interpolate.interp1d(slow_s, noise, kind)(TIME_S)
    assert ppgref.predict(ppg, RATE_HZ, live=live)["hr_bpm"].isna().all()


@BOTH
@pytest.mark.parametrize("seed", range(4))
def test_interpolated_noise_gets_no_rate_beside_an_accelerometer_at_rest(seed, live):
    slow_s = np.arange(0, 61, 1 / 4)
    slow = np.random.default_rng(seed).normal(size=(4, len(slow_s)))
    ppg, *axes = interpolate.interp1d(slow_s, slow)(TIME_S)
    accel = 0.01 * np.column_stack(axes) + [0, 0, 1]
    assert np.isnan(ppgref.track(ppg, RATE_HZ, accel, live=live).hr_bpm).all()


def test_a_rhythm_that_the_accelerometer_shares_lowers_the_confidence():
    rng = np.random.default_rng(0)
    steps = np.sin(2 * np.pi * 1.9 * TIME_S)
    ppg = steps + rng.normal(0, 0.05, len(steps))
    still = rng.normal(0, 0.05, (len(steps), 3))
    alone = np.median(ppgref.track(ppg, RATE_HZ, still).confidence)
    shared = np.median(ppgref.track(ppg, RATE_HZ, still + steps[:, None]).confidence)
    assert shared < 0.8 < alone


@BOTH
@pytest.mark.parametrize(("steps_a_minute", "hr_bpm"), [(87, 125), (110, 70), (160, 120)])
def test_steps_over_a_weak_pulse_are_not_trusted_with_no_accelerometer(
    steps_a_minute, hr_bpm, live
):
    phase = 2 * np.pi * steps_a_minute / 60 * TIME_S
    steps = np.sin(phase) + 0.4 * np.sin(2 * phase + 1)
    found = ppgref.track(steps + pulse([60 / hr_bpm]), RATE_HZ, live=live)
    is_far = np.abs(found.hr_bpm - hr_bpm) > 10
    assert np.mean(is_far & (found.confidence > 0.75)) < 0.2


@BOTH
@pytest.mark.parametrize("hr_bpm", [40, 50, 60, 72, 180])
def test_a_pulse_with_no_harmonics_left_gets_its_rate(hr_bpm, live):
    found = ppgref.track(np.sin(2 * np.pi * hr_bpm / 60 * TIME_S), RATE_HZ, live=live)
    assert found.hr_bpm[1:] == pytest.approx(hr_bpm, abs=2)
    assert not abs(found.hr_bpm[0] - hr_bpm) > 2  # it has no context, and may be withheld


@BOTH
@pytest.mark.parametrize("hr_bpm", [48, 66, 72, 90])
def test_a_wave_with_odd_harmonics_alone_never_gets_one_of_them(hr_bpm, live):
    found = ppgref.track(np.sin(2 * np.pi * hr_bpm / 60 * TIME_S) ** 3, RATE_HZ, live=live)
    error_bpm = np.abs(found.hr_bpm - hr_bpm)
    assert not (error_bpm > 5).any()
    assert np.mean(error_bpm < 2) > 0.8


def narrowly_filtered(ppg):
    return signal.sosfiltfilt(signal.butter(4, 2, fs=RATE_HZ, output="sos"), ppg)


@BOTH
@pytest.mark.parametrize("hr_bpm", [80, 90, 100])
def test_a_pulse_behind_a_narrow_filter_is_not_taken_for_steps(hr_bpm, live):
    found = ppgref.track(narrowly_filtered(pulse([60 / hr_bpm])), RATE_HZ, live=live)
    assert np.mean(np.abs(found.hr_bpm - hr_bpm) < 2) > 0.9


@BOTH
@pytest.mark.parametrize("breaths_a_minute", [23, 29, 34])
@pytest.mark.parametrize("hr_bpm", [105, 125])
def test_quick_breathing_under_a_smooth_pulse_is_not_the_pulse(hr_bpm, breaths_a_minute, live):
    smooth = narrowly_filtered(pulse([60 / hr_bpm]))
    breathing = smooth.std() * np.sin(2 * np.pi * breaths_a_minute / 60 * TIME_S)
    found = ppgref.track(smooth + breathing, RATE_HZ, live=live)
    assert not (np.abs(found.hr_bpm - hr_bpm) > 5).any()
    assert np.median(found.guess_bpm) == pytest.approx(hr_bpm, abs=2)


def test_the_high_band_is_empty_only_behind_a_narrow_filter():
    broad = pulse([0.7])
    contexts = np.stack([broad, narrowly_filtered(broad)])[:, None, 1000:2600:8]
    of_broad, of_narrow = high_band.level(features.tapered_power(contexts))
    assert of_broad > -2
    assert of_narrow == pytest.approx(np.log10(high_band.LEAST_HIGH_BAND), abs=0.3)


def sharp_pulse(hr_bpm):
    """Its harmonics are about as tall as its fundamental."""
    return np.maximum(np.sin(2 * np.pi * hr_bpm / 60 * TIME_S), 0) ** 8


def test_a_pulse_above_the_range_stands_out_and_neither_a_harmonic_nor_noise_does():
    breathing = np.sin(2 * np.pi * TIME_S)
    noise = np.random.default_rng(0).normal(size=len(TIME_S))
    signals = [pulse([60 / 320]) + breathing, sharp_pulse(150), sharp_pulse(92), noise]
    power = features.tapered_power(np.stack(signals)[:, None, 1000:2600:8])
    too_fast, *others = high_band.peak_above_range(power, np.array([60, 150, 92, 70]))
    assert too_fast > 0.1
    assert others == pytest.approx([0, 0, 0], abs=0.02)


def test_a_peak_at_a_multiple_of_the_rate_is_a_harmonic_only_with_others_under_it():
    turns = 2 * np.pi * TIME_S
    alone = np.sin(turns) + np.sin(5 * turns)
    odd_series = alone + np.sin(3 * turns)
    power = features.tapered_power(np.stack([alone, odd_series])[:, None, 1000:2600:8])
    of_alone, of_series = high_band.peak_above_range(power, np.array([60, 60]))
    assert of_alone > 0.1
    assert of_series == 0


def under_breathing(hr_bpm, breaths_a_minute, size):
    """`size` is the breathing's amplitude over the pulse's SD."""
    ppg = pulse([60 / hr_bpm])
    return ppg + size * ppg.std() * np.sin(2 * np.pi * breaths_a_minute / 60 * TIME_S)


@BOTH
@pytest.mark.parametrize("breaths_a_minute", [45, 60, 80])
@pytest.mark.parametrize("hr_bpm", [290, 335])
def test_breathing_over_a_pulse_above_the_range_gets_no_rate(hr_bpm, breaths_a_minute, live):
    ppg = under_breathing(hr_bpm, breaths_a_minute, size=2)
    assert np.isnan(ppgref.track(ppg, RATE_HZ, live=live).hr_bpm).all()


@BOTH
@pytest.mark.parametrize("beats_a_breath", [4, 5, 6, 7])
@pytest.mark.parametrize("hr_bpm", [320, 335])
def test_nor_does_breathing_in_step_with_such_a_pulse(hr_bpm, beats_a_breath, live):
    ppg = under_breathing(hr_bpm, hr_bpm / beats_a_breath, size=5)
    assert np.isnan(ppgref.track(ppg, RATE_HZ, live=live).hr_bpm).all()


@BOTH
@pytest.mark.parametrize("hr_bpm", [70, 90, 100, 140, 160])
def test_a_sharp_pulse_with_a_tall_harmonic_above_the_range_gets_its_rate(hr_bpm, live):
    found = ppgref.track(sharp_pulse(hr_bpm), RATE_HZ, live=live)
    assert (np.abs(found.hr_bpm - hr_bpm) < 2).mean() > 0.9


@pytest.mark.parametrize("a_minute", [12, 20, 30])
def test_a_tone_as_slow_as_breathing_gets_no_rate(a_minute):
    found = ppgref.track(np.sin(2 * np.pi * a_minute / 60 * TIME_S), RATE_HZ)
    assert np.isnan(found.hr_bpm).all()


def test_the_table_has_the_mark_last_and_a_released_tracker_has_none():
    ppg = pulse([0.55, 1.05])
    assert list(ppgref.predict(ppg, RATE_HZ))[-1] == "irregular"
    released = Path(__file__).parents[1] / "released" / "0.1" / "tracker.model"
    table = ppgref.predict(ppg, RATE_HZ, model=released)
    assert "irregular" not in table


def test_counting_gives_the_mean_rate_and_the_unevenness_in_either_polarity():
    windows = np.stack([pulse([0.8]), pulse([0.6, 1.0])])[:, :800:8]
    for sign in (1, -1):
        counted = rhythm.count_rises(rhythm.upright_slope(sign * windows)[0], 0.5)
        assert counted.hr_bpm == pytest.approx([75, 75], abs=3)
        assert counted.unevenness == pytest.approx([0, 0.5], abs=0.06)


def test_one_early_beat_makes_its_windows_uneven():
    beats_s = np.arange(0.3, 30, 0.8)
    beats_s[16] -= 0.3  # to 12.8 s
    assert np.flatnonzero(rhythm.uneven_windows(beats_s, 11)).tolist() == [3, 4, 5, 6]
    assert np.isnan(rhythm.uneven_windows(beats_s[:2], 1)).all()
