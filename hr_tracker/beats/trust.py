"""Which of the chosen rises are really beats, and which of their intervals can be trusted."""

import numpy as np
from scipy import ndimage

from hr_tracker.beats.guide import Guide
from hr_tracker.beats.lost_samples import is_a_sample_short
from hr_tracker.beats.search import SHORTEST_INTERVAL_S, Rises
from hr_tracker.beats.wave import RATE_HZ, Wave
from hr_tracker.variability import LONGEST_INTERVAL_S, is_normal

NEARBY = 11  # beats, over which a median is taken
RHYTHM_OVER = 31  # beats, over which a rhythm is called uneven
VISIBLE = 0.9  # the median likeness at which beats can be told apart,
TIMEABLE = 0.92  # at which they can be timed,
UNMISTAKABLE = 0.95  # and at which an uneven rhythm needs no tracker
LEAST_LIKENESS = 0.9  # of both beats of an interval
AGREEMENT = 0.2  # the share by which the usual interval may differ from the tracker's
UNEVEN = 0.05  # the usual change from one interval to the next, as a share of it
MOST_JITTER = 0.015  # of the interval, as the median of the beats nearby
MARGIN_S = 0.3  # beside a gap or an end, where the filters have too little to go on
DICROTIC_WITHIN_S = 0.4  # a beat's second, reflected wave has risen by then
BEAT_LIKE = 0.45  # the strength at which a later rise may be a beat that was passed over


def _nearby(values: np.ndarray, count: int = NEARBY) -> np.ndarray:
    return ndimage.median_filter(values, count, mode="mirror")


def holds_any(starts_s: np.ndarray, ends_s: np.ndarray, events_s: np.ndarray) -> np.ndarray:
    """Whether each span holds one of the events, which are in order."""
    return np.searchsorted(events_s, starts_s) < np.searchsorted(events_s, ends_s)


def is_visible(time_s: np.ndarray, likeness: np.ndarray, guide: Guide) -> np.ndarray:
    """Whether each rise is a beat that stands out by itself.

    Steps can look as clean as a pulse, so the tracker must agree. An uneven rhythm is the
    exception: it makes the tracker unsure, and steps are seldom uneven.
    """
    intervals_s = np.gradient(time_s)
    ratio = _nearby(intervals_s) / guide.interval_s(time_s)
    tracker_agrees = guide.is_sure(time_s) & (np.abs(ratio - 1) <= AGREEMENT)
    is_tracked = tracker_agrees & (_nearby(likeness) >= VISIBLE)
    is_unmistakable = _nearby(likeness, RHYTHM_OVER) >= UNMISTAKABLE
    return is_tracked | (is_unmistakable & _is_uneven(time_s))


def _is_uneven(time_s: np.ndarray) -> np.ndarray:
    intervals_s = np.diff(time_s)
    change = np.abs(np.diff(intervals_s)) / intervals_s[1:]
    return np.pad(_nearby(change, RHYTHM_OVER), 1, mode="edge") >= UNEVEN


def is_well_timed(time_s: np.ndarray, likeness: np.ndarray, jitter_s: np.ndarray) -> np.ndarray:
    """Whether each beat's time is good enough for an interval.

    A runner's steps can pull every beat off its time and leave the beats alike. The jitter shows
    that, also without an accelerometer.
    """
    is_alike = (likeness >= LEAST_LIKENESS) & (_nearby(likeness) >= TIMEABLE)
    return is_alike & (_nearby(jitter_s / np.gradient(time_s), RHYTHM_OVER) <= MOST_JITTER)


def trusted_intervals_ms(
    wave: Wave, rises: Rises, time_s: np.ndarray, is_usable: np.ndarray
) -> np.ndarray:
    """The interval that ends at each beat, or NaN."""
    starts_s = time_s[:-1]
    ends_s = time_s[1:]
    intervals_s = ends_s - starts_s
    beat_like_s = rises.time_s[rises.strength >= BEAT_LIKE]

    is_trusted = is_usable[:-1] & is_usable[1:]
    is_trusted &= (intervals_s >= SHORTEST_INTERVAL_S) & (intervals_s <= LONGEST_INTERVAL_S)
    is_trusted &= ~holds_any(starts_s - MARGIN_S, ends_s + MARGIN_S, _absent_s(wave))
    is_trusted &= ~holds_any(
        starts_s + DICROTIC_WITHIN_S, ends_s - SHORTEST_INTERVAL_S, beat_like_s
    )
    is_trusted &= is_normal(intervals_s)
    is_trusted &= ~is_a_sample_short(intervals_s, wave.recorded_hz)
    return np.append(np.nan, np.where(is_trusted, 1000 * intervals_s, np.nan))


def _absent_s(wave: Wave) -> np.ndarray:
    """The time of each missing sample, and of those just outside the recording."""
    samples = np.concatenate([[-1], np.flatnonzero(wave.is_missing), [len(wave.is_missing)]])
    return samples / RATE_HZ
