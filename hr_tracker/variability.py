"""Heart-rate variability from intervals between beats, of which some are unknown.

The measures and bands are those of the Task Force's standard (Circulation 93(5), 1996).
"""

from typing import NamedTuple

import numpy as np
from scipy import interpolate, ndimage, signal

USUAL_OF = 11  # intervals, whose median is the usual one
SPREAD_OF = 61  # intervals, over which the usual distance from it is taken
LEAST_ALLOWANCE = 0.2  # of the usual interval
SPREADS_ALLOWED = 4
LONGEST_INTERVAL_S = 3.0

FEWEST_PAIRS = 20  # of successive intervals
LEAST_SHARE = 0.5  # of the intervals
LEAST_SHARE_BEAT_TO_BEAT = 0.6  # for RMSSD, pNN50 and HF; below it, a constant is nearer the ECG
PLENTY = 300  # known intervals, about five minutes' worth, which do at any share
PLENTY_S = 300
NN50_MS = 50
LONGEST_SAMPLE_FOR_NN50_MS = NN50_MS / 2  # or each sample that a device loses may count as an NN50

# Jitter in the beats' times adds so many times its variance to the square of each measure.
JITTER_IN_RMSSD = 6
JITTER_IN_SDNN = 2
MOST_NOISE_SHARE = 0.5  # of that square,
LOW_MS = 10  # unless the measure is so low that it cannot be far off
# Walking can swing a fast pulse's intervals by far more than the heart does, with little jitter.
FAST_BPM = 100
MOST_JITTER_WHEN_FAST_MS = 3.5

TACHOGRAM_HZ = 4.0
LONGEST_HOLE_S = 5.0  # between known intervals, which a spline may bridge
SEGMENT_S = 300  # of Welch's method, at most
SPECTRUM_POINTS = 4096


class Band(NamedTuple):
    low_hz: float
    high_hz: float
    shortest_s: float  # of an unbroken run of intervals


# The standard asks for about two minutes and one. A stretch's beats span a little less than it.
LF = Band(0.04, 0.15, shortest_s=110)
HF = Band(0.15, 0.4, shortest_s=50)


class Intervals(NamedTuple):
    """Three arrays with a value for each interval, in order."""

    end_s: np.ndarray
    length_ms: np.ndarray  # NaN where it is unknown
    jitter_ms: np.ndarray  # the SD to expect of the error in its last beat's time
    sample_ms: float = 0.0  # of the PPG that the beats were found in; 0 for a list of beats

    def between(self, start_s: float, end_s: float) -> "Intervals":
        """Those of a stretch. An interval belongs where it ends."""
        inside = slice(*np.searchsorted(self.end_s, [start_s, end_s]))
        return self._replace(
            end_s=self.end_s[inside],
            length_ms=self.length_ms[inside],
            jitter_ms=self.jitter_ms[inside],
        )


class Variability(NamedTuple):
    """A measure is NaN where the intervals are too few or too noisy for it."""

    rmssd_ms: float = np.nan
    sdnn_ms: float = np.nan
    pnn50: float = np.nan  # in percent
    lf_ms2: float = np.nan
    hf_ms2: float = np.nan
    used_share: float = 0.0  # of the intervals
    used_s: float = 0.0  # their sum


def is_normal(intervals: np.ndarray) -> np.ndarray:
    """Whether each interval is near enough to those around it.

    A missed, a false and a lone early beat all fail. The allowance grows with the rhythm's own
    spread, so that a rhythm that is uneven throughout keeps its intervals.
    """
    usual = ndimage.median_filter(intervals, USUAL_OF, mode="mirror")
    distance = np.abs(intervals - usual)
    spread = ndimage.median_filter(distance, SPREAD_OF, mode="mirror")
    return distance <= np.maximum(LEAST_ALLOWANCE * usual, SPREADS_ALLOWED * spread)


def measure(intervals: Intervals) -> Variability:
    """The variability of one stretch. No difference is taken across an unknown interval."""
    is_known = np.isfinite(intervals.length_ms)
    if not is_known.any():
        return Variability()
    known_ms = intervals.length_ms[is_known]
    changes_ms = np.diff(intervals.length_ms)
    changes_ms = changes_ms[np.isfinite(changes_ms)]

    found = Variability(used_share=float(is_known.mean()), used_s=float(known_ms.sum()) / 1000)
    if len(changes_ms) < FEWEST_PAIRS or not _are_enough(is_known, LEAST_SHARE):
        return found

    jitter_ms = _root_mean_square(intervals.jitter_ms[is_known])
    is_fast = 60_000 / known_ms.mean() > FAST_BPM
    if is_fast and jitter_ms > MOST_JITTER_WHEN_FAST_MS:
        return found

    sdnn_ms = float(np.std(known_ms, ddof=1))
    if _outweighs(sdnn_ms, JITTER_IN_SDNN * jitter_ms**2):
        found = found._replace(sdnn_ms=sdnn_ms, lf_ms2=band_power_ms2(intervals, LF))

    noisy_rmssd_ms = _root_mean_square(changes_ms)
    noise_ms2 = JITTER_IN_RMSSD * jitter_ms**2
    if _are_enough(is_known, LEAST_SHARE_BEAT_TO_BEAT) and _outweighs(noisy_rmssd_ms, noise_ms2):
        rmssd_ms = _without_noise(noisy_rmssd_ms, noise_ms2)
        found = found._replace(rmssd_ms=rmssd_ms, hf_ms2=band_power_ms2(intervals, HF))
        if intervals.sample_ms <= LONGEST_SAMPLE_FOR_NN50_MS:
            true_share = rmssd_ms / noisy_rmssd_ms if noisy_rmssd_ms else 1.0  # of each change
            found = found._replace(pnn50=_pnn50(true_share * changes_ms))
    return found


def _are_enough(is_known: np.ndarray, least_share: float) -> bool:
    return bool(is_known.mean() >= least_share or is_known.sum() >= PLENTY)


def _root_mean_square(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _outweighs(measured_ms: float, noise_ms2: float) -> bool:
    return measured_ms <= LOW_MS or noise_ms2 <= MOST_NOISE_SHARE * measured_ms**2


def _without_noise(measured_ms: float, noise_ms2: float) -> float:
    removed_ms2 = min(noise_ms2, MOST_NOISE_SHARE * measured_ms**2)
    return float(np.sqrt(measured_ms**2 - removed_ms2))


def _pnn50(changes_ms: np.ndarray) -> float:
    """The standard divides by the intervals, which are one more than their differences."""
    sizes_ms = np.abs(changes_ms).round(3)  # so that a change of exactly 50 ms never counts
    return 100 * np.count_nonzero(sizes_ms > NN50_MS) / (len(changes_ms) + 1)


def band_power_ms2(intervals: Intervals, band: Band) -> float:
    """The mean power in a band over the runs that are long enough, or NaN if they are too few."""
    is_known = np.isfinite(intervals.length_ms)
    end_s = intervals.end_s[is_known]
    length_ms = intervals.length_ms[is_known]
    breaks = np.flatnonzero(np.diff(end_s) > LONGEST_HOLE_S) + 1

    powers_ms2 = []
    durations_s = []
    for run_s, run_ms in zip(np.split(end_s, breaks), np.split(length_ms, breaks), strict=True):
        if len(run_s) and np.ptp(run_s) >= band.shortest_s:
            powers_ms2.append(_power_of_run_ms2(run_s, run_ms, band))
            durations_s.append(np.ptp(run_s))
    if not durations_s or sum(durations_s) < min(LEAST_SHARE * np.ptp(intervals.end_s), PLENTY_S):
        return np.nan
    return float(np.average(powers_ms2, weights=durations_s))


def _power_of_run_ms2(end_s: np.ndarray, length_ms: np.ndarray, band: Band) -> float:
    even_s = np.arange(end_s[0], end_s[-1], 1 / TACHOGRAM_HZ)
    tachogram_ms = interpolate.CubicSpline(end_s, length_ms)(even_s)
    segment = min(len(even_s), round(SEGMENT_S * TACHOGRAM_HZ))
    frequency_hz, density = signal.welch(
        tachogram_ms, TACHOGRAM_HZ, nperseg=segment, nfft=SPECTRUM_POINTS, detrend="linear"
    )
    in_band = (frequency_hz >= band.low_hz) & (frequency_hz < band.high_hz)
    return float(density[in_band].sum() * TACHOGRAM_HZ / SPECTRUM_POINTS)
