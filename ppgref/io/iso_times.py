"""Seconds into a recording as the times that its clock showed."""

from datetime import time, timedelta, timezone

import numpy as np
from numpy.typing import ArrayLike

from ppgref.io.source import Start
from ppgref.io.time_columns import DAY_S


def iso_times(start: Start, elapsed_s: ArrayLike) -> np.ndarray:
    """ISO 8601 to the millisecond, with a date and a zone if the clock has them, or else ""."""
    elapsed_s = np.asarray(elapsed_s, float)
    if start.wall_s is None or not len(elapsed_s):
        return np.full(len(elapsed_s), "")
    shown_s = start.wall_s + (start.utc_offset_s or 0) + elapsed_s
    stamps = np.datetime_as_string(np.round(1000 * shown_s).astype("datetime64[ms]"))
    has_date = start.wall_s > 2 * DAY_S
    if not has_date:
        stamps = np.strings.partition(stamps, "T")[2]
    if start.utc_offset_s is None:
        return stamps
    zone = timezone(timedelta(seconds=start.utc_offset_s))
    return np.strings.add(stamps, time(tzinfo=zone).isoformat().removeprefix("00:00:00"))
