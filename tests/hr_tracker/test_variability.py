import numpy as np
import pytest

from hr_tracker.variability import Intervals, is_normal, measure

ALTERNATING_MS = np.resize([790.0, 810.0], 40)


def summarise(length_ms, jitter_ms=0.0):
    end_s = np.nan_to_num(length_ms, nan=800).cumsum() / 1000
    return measure(Intervals(end_s, length_ms, np.full(len(length_ms), jitter_ms)))


def swinging_ms(seconds, lf_ms=30, hf_ms=40):
    """Intervals that swing at 0.1 Hz and 0.25 Hz, with these amplitudes."""
    time_s = np.arange(0, seconds, 0.8)
    return 800 + lf_ms * np.sin(0.2 * np.pi * time_s) + hf_ms * np.sin(0.5 * np.pi * time_s)


def test_no_difference_is_taken_across_an_unknown_interval():
    found = summarise(np.concatenate([ALTERNATING_MS, [np.nan], ALTERNATING_MS + 200]))
    assert found.rmssd_ms == pytest.approx(20)
    assert found.used_share == pytest.approx(80 / 81)
    assert found.used_s == pytest.approx(72)


@pytest.mark.parametrize(
    ("known", "unknown", "is_given"),
    [(0, 0, False), (20, 0, False), (21, 0, True), (40, 41, False), (300, 900, True)],
)
def test_too_few_intervals_give_no_variability(known, unknown, is_given):
    found = summarise(np.append(np.resize(ALTERNATING_MS, known), np.full(unknown, np.nan)))
    assert np.isfinite([found.rmssd_ms, found.sdnn_ms]).tolist() == [is_given, is_given]


@pytest.mark.parametrize(("known", "is_given"), [(110, False), (120, True)])
def test_beat_to_beat_measures_need_more_of_the_intervals_than_sdnn(known, is_given):
    length_ms = swinging_ms(160)
    length_ms[known:] = np.nan
    found = summarise(length_ms)
    assert np.isfinite(found.sdnn_ms)
    assert np.isfinite([found.rmssd_ms, found.pnn50, found.hf_ms2]).tolist() == [is_given] * 3


def test_a_missed_beat_is_abnormal_and_deep_breathing_is_not():
    intervals_ms = 1000 + 250 * np.sin(2 * np.pi * np.arange(100) / 10)
    assert is_normal(intervals_ms).all()
    intervals_ms[50] = 2000
    assert np.flatnonzero(~is_normal(intervals_ms)).tolist() == [50]


def test_a_bands_power_is_half_the_square_of_its_amplitude():
    found = summarise(swinging_ms(300))
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((30**2 / 2, 40**2 / 2), rel=0.05)


def test_a_band_needs_a_stretch_that_is_long_enough():
    assert np.isnan(summarise(swinging_ms(40)).hf_ms2)
    found = summarise(swinging_ms(60))
    assert np.isfinite(found.hf_ms2)
    assert np.isnan(found.lf_ms2)


def test_the_formulas_are_neurokits():
    neurokit = pytest.importorskip("neurokit2")
    length_ms = swinging_ms(300) + np.random.default_rng(0).normal(0, 15, 375)
    beats = {"RRI": length_ms, "RRI_Time": length_ms.cumsum() / 1000}
    in_time = neurokit.hrv_time(beats).iloc[0]
    bands = neurokit.hrv_frequency(beats, normalize=False).iloc[0]
    found = summarise(length_ms)
    assert [found.rmssd_ms, found.sdnn_ms, found.pnn50] == pytest.approx(
        in_time[["HRV_RMSSD", "HRV_SDNN", "HRV_pNN50"]].tolist()
    )
    assert [found.lf_ms2, found.hf_ms2] == pytest.approx(
        bands[["HRV_LF", "HRV_HF"]].tolist(), rel=0.1
    )


def test_what_is_mostly_jitter_is_withheld():
    assert np.isfinite(summarise(swinging_ms(120), jitter_ms=3).rmssd_ms)
    found = summarise(swinging_ms(120), jitter_ms=15)
    assert np.isnan([found.rmssd_ms, found.pnn50, found.hf_ms2]).all()
    assert np.isfinite(found.sdnn_ms)
