"""Scoring the beats that a method found in a PPG against those of the heart."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from common.beats import matched, pan_tompkins
from common.datasets.record import Record
from common.filters import bandpass, bridge_gaps
from hr_tracker import variability
from hr_tracker.beats.shape import top_between_samples

STRETCH_S = 300  # a longer record is scored in equal stretches of at least this length
TOLERANCE_S = 0.15
LAGS_S = np.arange(-10, 10, 0.02)  # of the PPG behind the reference, whose clock may differ
DROPOUT_S = 3.0  # so long without a beat, and a sensor or a detector has dropped out
R_BAND_HZ = (5, 25)
R_FILTER_ORDER = 2
R_REACH_S = 0.06  # from a detection to its R peak
USUAL_OF = 11  # intervals, whose median is the usual one
NORMAL_WITHIN = 0.2  # of the usual interval


Span = tuple[float, float]  # a stretch's start and end, in seconds


class Score(NamedTuple):
    """One method in one stretch."""

    method: str
    start_s: float
    true_beats: int
    found_beats: int
    matched_beats: int
    rmssd_ms: float
    normal_rmssd_ms: float  # of the reference's normal intervals
    all_rmssd_ms: float  # of all the reference's intervals


def reference_beats_s(record: Record) -> np.ndarray:
    """The publishers' beats, or else the R peaks of the record's ECG."""
    if record.beats_s is not None:
        return record.beats_s
    assert record.ecg is not None
    return r_peaks_s(record.ecg, record.rate_hz)


def r_peaks_s(ecg: np.ndarray, rate_hz: float) -> np.ndarray:
    """R peaks finer than a sample. At 125 Hz, whole samples would have an RMSSD of 6 ms alone."""
    samples = np.round(pan_tompkins(ecg, rate_hz) * rate_hz).astype(int)
    band = bandpass(bridge_gaps(ecg), rate_hz, R_BAND_HZ, R_FILTER_ORDER)
    upright = band if np.median(band[samples]) > 0 else -band
    return top_between_samples(upright, samples, round(R_REACH_S * rate_hz)) / rate_hz


def stretch_edges_s(duration_s: float) -> np.ndarray:
    stretches = max(1, int(duration_s // STRETCH_S))
    return np.linspace(0, duration_s, stretches + 1)


def within(times_s: np.ndarray, span_s: Span) -> np.ndarray:
    start_s, end_s = span_s
    return times_s[(times_s >= start_s) & (times_s < end_s)]


def best_lag_s(found_s: np.ndarray, true_s: np.ndarray) -> float:
    """The lag that brings the found beats nearest to true ones."""
    moved_s = found_s - LAGS_S[:, None]
    midpoints_s = (true_s[:-1] + true_s[1:]) / 2
    nearest_s = true_s[np.searchsorted(midpoints_s, moved_s)]
    distances_s = np.minimum(np.abs(moved_s - nearest_s), TOLERANCE_S)
    return float(LAGS_S[distances_s.sum(axis=1).argmin()])


def score(
    method: str, found_s: np.ndarray, found_rmssd_ms: float, true_s: np.ndarray, span_s: Span
) -> Score:
    """Set what a method found in one stretch beside the reference."""
    true_intervals_ms = intervals_ms(true_s, span_s)
    found_s = within(found_s, span_s)
    lag_s = best_lag_s(found_s, true_s) if len(found_s) else 0.0
    lagged_s = within(true_s + lag_s, span_s)
    found_s = found_s[_has_reference(found_s, lagged_s, span_s)]
    return Score(
        method=method,
        start_s=span_s[0],
        true_beats=len(lagged_s),
        found_beats=len(found_s),
        matched_beats=matched(found_s, lagged_s, TOLERANCE_S),
        rmssd_ms=found_rmssd_ms,
        normal_rmssd_ms=rmssd_ms(normal_only(true_intervals_ms)),
        all_rmssd_ms=rmssd_ms(true_intervals_ms),
    )


def _has_reference(found_s: np.ndarray, true_s: np.ndarray, span_s: Span) -> np.ndarray:
    """Whether each found beat is outside the reference's dropouts, or could match at their edge."""
    start_s, end_s = span_s
    is_dropout = np.diff(true_s, prepend=start_s, append=end_s) > DROPOUT_S
    interval_before = np.searchsorted(true_s, found_s - TOLERANCE_S)
    interval_after = np.searchsorted(true_s, found_s + TOLERANCE_S)
    return ~(is_dropout[interval_before] & is_dropout[interval_after])


def intervals_ms(beats_s: np.ndarray, span_s: Span) -> np.ndarray:
    """The intervals in a stretch, with NaN for a dropout."""
    intervals_s = np.diff(within(beats_s, span_s))
    return np.where(intervals_s > DROPOUT_S, np.nan, 1000 * intervals_s)


def normal_only(intervals: np.ndarray) -> np.ndarray:
    """Put NaN for each interval that is far from the usual one, as at an early or missed beat."""
    lengths = np.where(np.isnan(intervals), np.inf, intervals)  # a dropout is a long interval
    usual = ndimage.median_filter(lengths, USUAL_OF, mode="mirror")
    return np.where(np.abs(intervals - usual) <= NORMAL_WITHIN * usual, intervals, np.nan)


def true_variability(true_s: np.ndarray, span_s: Span) -> variability.Variability:
    """Of the reference's normal intervals."""
    length_ms = normal_only(intervals_ms(true_s, span_s))
    end_s = within(true_s, span_s)[1:]
    return variability.measure(variability.Intervals(end_s, length_ms, np.zeros(len(end_s))))


def rmssd_ms(intervals: np.ndarray) -> float:
    """The RMSSD of however few intervals are known."""
    changes = np.diff(intervals)
    changes = changes[np.isfinite(changes)]
    return float(np.sqrt(np.mean(changes**2))) if len(changes) else np.nan
