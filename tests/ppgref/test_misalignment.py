"""A reference that lies in the wrong place is no error of the model."""

import re

import numpy as np
import pytest

import ppgref

RATE_HZ = 50
TIME_S = np.arange(240 * RATE_HZ) / RATE_HZ


def hr_bpm_at(time_s):
    return 85 + 20 * np.sin(time_s / 23) + 8 * np.sin(time_s / 9.1)


TURNS = np.cumsum(hr_bpm_at(TIME_S) / 60) / RATE_HZ
NOISE = np.random.default_rng(0).normal(0, 0.02, len(TIME_S))
PPG = np.sin(2 * np.pi * TURNS) + 0.4 * np.sin(4 * np.pi * TURNS) + NOISE
BEATS_S = np.interp(np.arange(1, int(TURNS[-1])), TURNS, TIME_S)


def refusal(**reference):
    with pytest.raises(ppgref.InputError) as raised:
        ppgref.score(PPG, RATE_HZ, **reference)
    return str(raised.value)


@pytest.mark.parametrize("late_s", [30, -45])
def test_the_shift_is_named_and_not_applied(late_s):
    message = refusal(beats_s=BEATS_S - late_s)
    assert float(re.search(r"shift_s=(-?\d+)", message)[1]) == pytest.approx(late_s, abs=2)
    assert ppgref.score(PPG, RATE_HZ, beats_s=BEATS_S - late_s, is_aligned=True).mae_bpm > 10


def test_a_small_lag_is_never_tuned_away():
    aligned, lagging = (ppgref.score(PPG, RATE_HZ, beats_s=BEATS_S + s).mae_bpm for s in (0, 5))
    assert lagging > 3 * aligned


def test_a_log_in_another_time_zone():
    time_s = np.arange(-100.0, 4000)
    hr_bpm = np.where(time_s > 3500, hr_bpm_at(time_s - 3600), 130)
    assert "time zone differs by 1 h" in refusal(hr_bpm=hr_bpm, hr_time_s=time_s)


def test_a_log_that_stops_early_is_not_one_rate_a_window():
    assert "`reference_rate_hz=1`" in refusal(hr_bpm=hr_bpm_at(np.arange(117.0)))


def test_a_model_that_is_simply_wrong_gets_its_error():
    result = ppgref.score(PPG, RATE_HZ, beats_s=np.arange(0, 240, 0.4))
    assert result.mae_bpm > 50


@pytest.mark.parametrize("with_accel", [True, False])
def test_a_chance_fit_on_half_of_a_recording_is_no_shift(real_records, with_accel):
    ride = next(r for r in real_records("wrist") if r.name == "s6_low_resistance_bike")
    given = (ride.ppg, ride.rate_hz, ride.accel if with_accel else None)
    in_place = ppgref.score(*given, beats_s=ride.beats_s, is_aligned=True)
    assert ppgref.score(*given, beats_s=ride.beats_s).mae_bpm == in_place.mae_bpm
