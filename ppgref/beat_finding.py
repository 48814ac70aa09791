"""Each beat of a recording, and the variability of the intervals between them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import signals
from hr_tracker import variability
from hr_tracker.beats.finding import ChannelBeats, find_beats
from ppgref import stretches

MEASURES = ["rmssd_ms", "sdnn_ms", "used_share", "used_s"]


@dataclass(frozen=True, eq=False)
class Beats:
    """Three arrays with a value for each beat, and the variability of the whole recording."""

    time_s: np.ndarray  # of the steepest point of its rise, from the first sample
    interval_ms: np.ndarray  # since the beat before; NaN where it cannot be trusted
    quality: np.ndarray  # its likeness to its neighbours, up to 1; NaN if movement buries it
    rmssd_ms: float  # NaN with too few trusted intervals, as is `sdnn_ms`
    sdnn_ms: float
    used_share: float  # of the intervals, from 0 to 1
    used_s: float  # the time that the trusted intervals cover
    stretches: pd.DataFrame  # `start_s`, `end_s` and the four values above, a row a stretch
    channel: int  # the column of the PPG that the beats are from

    @property
    def table(self) -> pd.DataFrame:
        """A row a beat, as `ppgref beats` writes it."""
        columns = {"time_s": self.time_s, "interval_ms": self.interval_ms, "quality": self.quality}
        return pd.DataFrame(columns)


def beats(
    ppg: ArrayLike,
    rate_hz: float,
    accel: ArrayLike | None = None,
    *,
    stretch_s: float | None = None,
) -> Beats:
    """Find each beat, finer than one sample, and the RMSSD and SDNN of the trusted intervals.

    Args:
        ppg: (samples,) or (samples, 1 to 3), in any unit and polarity, with NaN for gaps.
        rate_hz: Samples a second, 12 or more.
        accel: (samples, 3) at the same rate, if there is an accelerometer. It tells steps from
            beats.
        stretch_s: The length of each row of `stretches`. By default the recording is one stretch.

    Returns:
        A `Beats`. Its arrays are empty if there is no pulse.

    Example:
        >>> turns = 1.25 * np.arange(3000) / 50
        >>> pulse = np.sin(2 * np.pi * turns) + 0.4 * np.sin(4 * np.pi * turns)
        >>> found = ppgref.beats(pulse, rate_hz=50, stretch_s=30)
        >>> found.time_s[3:6].round(2).tolist(), found.interval_ms[3:6].round().tolist()
        ([3.2, 4.0, 4.8], [800.0, 800.0, 800.0])
        >>> round(found.rmssd_ms), found.stretches["end_s"].tolist()
        (0, [30.0, 60.0])
    """
    channels = signals.recording(ppg, rate_hz)
    rows = stretches.evenly(len(channels) / rate_hz, stretch_s)
    return _measured(find_beats(channels, rate_hz, accel), rows)


def listed_beats(time_s: np.ndarray, stretch_s: float | None) -> Beats:
    """The same for beats that a device has timed. Only their rhythm can be checked."""
    intervals_s = np.diff(time_s)
    is_trusted = (intervals_s > 0) & (intervals_s <= variability.LONGEST_INTERVAL_S)
    is_trusted[is_trusted] = variability.is_normal(intervals_s[is_trusted])
    found = ChannelBeats(
        time_s=time_s,
        interval_ms=np.append(np.nan, np.where(is_trusted, 1000 * intervals_s, np.nan)),
        quality=np.full(len(time_s), np.nan),
        jitter_ms=np.zeros(len(time_s)),
    )
    just_after_the_last_s = np.nextafter(time_s[-1], np.inf)
    return _measured(found, stretches.evenly(just_after_the_last_s, stretch_s))


def _measured(found: ChannelBeats, rows: pd.DataFrame) -> Beats:
    overall = variability.measure(found.intervals)
    by_stretch = stretches.with_variability(rows, found.intervals)
    return Beats(
        time_s=found.time_s,
        interval_ms=found.interval_ms,
        quality=found.quality,
        rmssd_ms=overall.rmssd_ms,
        sdnn_ms=overall.sdnn_ms,
        used_share=overall.used_share,
        used_s=overall.used_s,
        stretches=by_stretch[["start_s", "end_s", *MEASURES]],
        channel=found.channel,
    )
