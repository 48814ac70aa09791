"""The breathing rate, from how breathing changes the pulse's level, height and spacing.

Each of the three has a spectrum for every minute. The rate is the peak that they share.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import interpolate as splines
from scipy import ndimage, signal

from common.filters import bridge_gaps, interpolate, resample
from hr_tracker.beats.finding import ChannelBeats
from hr_tracker.beats.wave import RATE_HZ

WINDOW_S = 60
STEP_S = 10
SHORTEST_S = WINDOW_S - STEP_S  # of a recording or a stretch that can have a rate
RANGE_PER_MIN = (3.5, 50.5)  # what rounds to 4 to 50
RATE_STEP = 0.25
RATES_PER_MIN = np.arange(2.5, 60, RATE_STEP)  # wider, so that a rate out of range is seen as such
LEAST_ANSWERED = 0.5  # of a stretch's windows

# The three series.
SERIES_HZ = 4
LEAST_QUALITY = 0.8  # of a beat that is used
FEWEST_BEATS = 20
LEAST_TRUSTED = 0.5  # of a window, which trusted intervals must cover
SMOOTHING_S = 0.02  # the SD of a Gaussian
UPSTROKE = np.linspace(-0.3, 0.35, 26)  # from foot to peak, in intervals from the steepest point
TREND_BEATS = 31
SPREAD_BEATS = 61
MOST_SPREADS = 2.5  # from the trend; a cough or an early beat is cut down to this
FAINTEST = 0.003  # of the pulse's height or interval; a smaller change may come from sampling

# Their spectra.
TAPER = ("tukey", 0.2)
CORNER_PER_MIN = 16  # below it, the slow waves of the blood vessels are turned down
BLUR_PER_MIN = 0.5  # the SD of a Gaussian
PEAK_REACH_PER_MIN = 1.5  # to either side,
PEAK_REACH_SHARE = 0.1  # or this share of the rate

# Their agreement.
CONTEXT_S = 150  # to either side
CONTEXT_WEIGHT = 3
CONTEXT_BLUR_PER_MIN = 1.0
LEAST_EXCESS = 0.25  # of the joint spectrum's share in its peak, over that of a flat one
LEAST_SUPPORT = 1.2  # times a flat spectrum's share, in two series of the three
FUNDAMENTAL_SHARE = 0.5  # of the peak; with this much at a half or a third, it is a harmonic

# Slow breathing, whose rates the blood vessels' own waves have too.
VESSELS_BELOW_PER_MIN = 9  # 0.15 Hz, the top of the LF band
LEAST_SLOW_SPACING = 1 / 3  # of the spacing's power, in the peak
STEADY_WINDOWS = 13  # in a row, or three minutes,
STEADY_WITHIN_PER_MIN = 1.0  # over which a ventilator's rate changes by less than this

# Breathing that is faster than half the pulse.
MIRROR_REACH_PER_MIN = 2.5
MOST_BREATHS_A_BEAT = 0.72
MIRROR_EXCESS = 1.0


class Breathing(NamedTuple):
    """A value for each window of 60 s, one every 10 s."""

    start_s: np.ndarray
    breaths_per_min: np.ndarray  # NaN where the pulse does not show it

    def between(self, start_s: float, end_s: float) -> float:
        """The median of a stretch's windows, or NaN if it is too short or too few have a rate."""
        overhang_s = STEP_S / 2
        first = np.searchsorted(self.start_s, start_s - overhang_s)
        stop = np.searchsorted(self.start_s, end_s + overhang_s - WINDOW_S, "right")
        rates = self.breaths_per_min[first:stop]
        if not len(rates) or np.isfinite(rates).mean() < LEAST_ANSWERED:
            return np.nan
        return float(np.nanmedian(rates))


def track_breathing(channel: np.ndarray, rate_hz: float, beats: ChannelBeats) -> Breathing:
    """The breathing rate through one channel (samples,), given its beats."""
    start_s = np.arange(0, len(channel) / rate_hz - SHORTEST_S, STEP_S)
    if not len(start_s) or np.isfinite(beats.interval_ms).sum() < FEWEST_BEATS:
        return Breathing(start_s, np.full(len(start_s), np.nan))

    wave = resample(bridge_gaps(channel), rate_hz, RATE_HZ)
    pulse_bpm, trusted_share = _pulse_by_window(beats, start_s)
    is_trusted = trusted_share >= LEAST_TRUSTED
    is_visible = pulse_bpm[:, None] / 2 > RATES_PER_MIN  # a beat is one sample of the breath
    spectra = [
        _as_shares(_spectra(time_s, values, start_s) * is_visible)
        for time_s, values in _modulations(wave, beats)
    ]
    joint = _with_context(np.mean(np.sqrt(spectra), axis=0) ** 2, is_trusted)

    in_peak = _around(_fundamental(joint))
    peak_share = (joint * in_peak).sum(axis=1)
    rate_per_min = _as_shares(joint * in_peak) @ RATES_PER_MIN
    flat_share = (_as_shares(is_visible) * in_peak).sum(axis=1)
    level_share, height_share, spacing_share = (np.stack(spectra) * in_peak).sum(axis=2)
    middle_share = np.median([level_share, height_share, spacing_share], axis=0)

    is_given = is_trusted & (peak_share - flat_share >= LEAST_EXCESS)
    is_given &= middle_share >= LEAST_SUPPORT * flat_share
    is_given &= ~_may_be_vasomotion(rate_per_min, spacing_share)
    is_given &= (rate_per_min >= RANGE_PER_MIN[0]) & (rate_per_min <= RANGE_PER_MIN[1])
    for window in np.flatnonzero(is_given):
        first = round(start_s[window] * RATE_HZ)
        minute = wave[first : first + round(WINDOW_S * RATE_HZ)]
        is_given[window] = not _is_aliased(minute, rate_per_min[window], pulse_bpm[window])
    return Breathing(start_s, np.where(is_given, rate_per_min, np.nan))


def _pulse_by_window(beats: ChannelBeats, start_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rate of each window's trusted intervals, and the share of it that they cover."""
    is_trusted = np.isfinite(beats.interval_ms)
    end_s = beats.time_s[is_trusted]
    elapsed_s = np.append(0, np.cumsum(beats.interval_ms[is_trusted])) / 1000
    firsts = np.searchsorted(end_s, start_s)
    stops = np.searchsorted(end_s, start_s + WINDOW_S)
    covered_s = elapsed_s[stops] - elapsed_s[firsts]
    return 60 * (stops - firsts) / np.maximum(covered_s, 1), covered_s / WINDOW_S


def _modulations(wave: np.ndarray, beats: ChannelBeats) -> list[tuple[np.ndarray, np.ndarray]]:
    """The times and values of level, height and spacing, as shares of the usual pulse's."""
    is_clear = beats.quality >= LEAST_QUALITY
    time_s = beats.time_s[is_clear]
    is_trusted = np.isfinite(beats.interval_ms)
    interval_s = beats.interval_ms[is_trusted] / 1000
    usual_s = ndimage.median_filter(interval_s, TREND_BEATS, mode="mirror")

    scale_s = np.interp(time_s, beats.time_s[is_trusted], np.minimum(usual_s, 1))
    smooth = ndimage.gaussian_filter1d(wave, SMOOTHING_S * RATE_HZ)
    upstrokes = interpolate(smooth, (time_s[:, None] + scale_s[:, None] * UPSTROKE) * RATE_HZ)
    level = (upstrokes.max(axis=1) + upstrokes.min(axis=1)) / 2
    height = np.ptp(upstrokes, axis=1)
    usual_height = _trend(height)
    return [
        (time_s, _swing(level) / usual_height),
        (time_s, _swing(height) / usual_height),
        (beats.time_s[is_trusted], _swing(interval_s) / _trend(interval_s)),
    ]


def _trend(values: np.ndarray) -> np.ndarray:
    medians = ndimage.median_filter(values, TREND_BEATS, mode="mirror")
    return np.asarray(ndimage.gaussian_filter1d(medians, TREND_BEATS / 3))


def _swing(values: np.ndarray) -> np.ndarray:
    """The distance of each value from the trend, within limits."""
    swing = values - _trend(values)
    limit = MOST_SPREADS * ndimage.median_filter(np.abs(swing), SPREAD_BEATS, mode="mirror")
    return np.clip(swing, -limit, limit)


def _spectra(time_s: np.ndarray, values: np.ndarray, start_s: np.ndarray) -> np.ndarray:
    """The power of one series in each window, at each of `RATES_PER_MIN`."""
    even_s = np.arange(0, start_s[-1] + WINDOW_S, 1 / SERIES_HZ)
    series = splines.PchipInterpolator(time_s, values)(even_s.clip(time_s[0], time_s[-1]))
    windows = sliding_window_view(series, WINDOW_S * SERIES_HZ)[:: STEP_S * SERIES_HZ]

    taper = signal.get_window(TAPER, WINDOW_S * SERIES_HZ)
    turns = np.outer(even_s[: len(taper)], RATES_PER_MIN / 60)
    amplitude = 2 * (signal.detrend(windows) * taper) @ np.exp(-2j * np.pi * turns) / taper.sum()
    high_pass = RATES_PER_MIN**2 / (RATES_PER_MIN**2 + CORNER_PER_MIN**2)
    power = np.abs(amplitude) ** 2 * high_pass + (FAINTEST / 4) ** 2
    return _blurred(power, BLUR_PER_MIN)


def _blurred(spectra: np.ndarray, sd_per_min: float) -> np.ndarray:
    return np.asarray(ndimage.gaussian_filter1d(spectra, sd_per_min / RATE_STEP, axis=1))


def _as_shares(spectra: np.ndarray) -> np.ndarray:
    total = spectra.sum(axis=1, keepdims=True)
    return np.asarray(spectra / np.where(total > 0, total, 1))


def _with_context(spectra: np.ndarray, is_trusted: np.ndarray) -> np.ndarray:
    """Favour the rates that the minutes around each window also show."""
    shares = _as_shares(spectra)
    others = _blurred(shares * is_trusted[:, None], CONTEXT_BLUR_PER_MIN)
    weights = signal.windows.triang(2 * CONTEXT_S // STEP_S + 1)
    context = _as_shares(ndimage.convolve1d(others, weights, axis=0, mode="constant"))
    return _as_shares(shares * (shares + CONTEXT_WEIGHT * context))


def _around(rate_per_min: np.ndarray) -> np.ndarray:
    """Which of `RATES_PER_MIN` belong to a peak at each window's rate."""
    reach = np.maximum(PEAK_REACH_PER_MIN, PEAK_REACH_SHARE * rate_per_min)
    return np.abs(RATES_PER_MIN - rate_per_min[:, None]) <= reach[:, None]


def _fundamental(spectra: np.ndarray) -> np.ndarray:
    """The rate of each spectrum's top, or of the slower peak whose harmonic that is."""
    windows = np.arange(len(spectra))
    top_per_min = RATES_PER_MIN[spectra.argmax(axis=1)]
    rate_per_min = top_per_min
    for harmonic in (2, 3):
        slower_per_min = top_per_min / harmonic
        place = np.searchsorted(RATES_PER_MIN, slower_per_min - RATE_STEP / 2)
        is_peak = spectra[windows, place] >= FUNDAMENTAL_SHARE * spectra.max(axis=1)
        is_peak &= slower_per_min >= RANGE_PER_MIN[0]
        rate_per_min = np.where(is_peak, slower_per_min, rate_per_min)
    return rate_per_min


def _may_be_vasomotion(rate_per_min: np.ndarray, spacing_share: np.ndarray) -> np.ndarray:
    """Whether each rate may be that of the blood vessels' waves, which swing level and height.

    Breathing so slowly swings the spacing strongly too. A ventilator's may not, but it is steady.
    """
    highest = ndimage.maximum_filter1d(rate_per_min, STEADY_WINDOWS)
    lowest = ndimage.minimum_filter1d(rate_per_min, STEADY_WINDOWS)
    is_steady = (highest - lowest < STEADY_WITHIN_PER_MIN) & (len(rate_per_min) >= STEADY_WINDOWS)
    is_slow = rate_per_min < VESSELS_BELOW_PER_MIN
    return np.asarray(is_slow & (spacing_share < LEAST_SLOW_SPACING) & ~is_steady)


def _is_aliased(minute: np.ndarray, rate_per_min: float, pulse_bpm: float) -> bool:
    """Whether the breathing may instead be at the pulse's rate less this one.

    Beat by beat, the two look alike. The wave between the beats tells them apart: slow breathing
    puts about as much power on either side of the pulse's rate, and fast breathing only below it.
    """
    mirror_per_min = pulse_bpm - rate_per_min
    if mirror_per_min > min(RATES_PER_MIN[-1], MOST_BREATHS_A_BEAT * pulse_bpm):
        return False
    frequency_hz, power = signal.periodogram(minute, RATE_HZ, "hann")

    def power_at(per_min: float) -> float:
        return float(power[np.abs(60 * frequency_hz - per_min) <= MIRROR_REACH_PER_MIN].sum())

    expected = power_at(rate_per_min) + power_at(pulse_bpm + rate_per_min)
    return power_at(mirror_per_min) > MIRROR_EXCESS * expected
