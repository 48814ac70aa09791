"""The parts of a recording that get a row each, and the variability of the beats in them."""

import numpy as np
import pandas as pd

from common.errors import InputError
from hr_tracker import variability

SHORTEST_S = 10.0


def check_length(stretch_s: float | None) -> None:
    if stretch_s is not None and not SHORTEST_S <= stretch_s < np.inf:
        raise InputError(
            f"A stretch of {stretch_s:g} s has no variability; give a number of seconds from "
            f"{SHORTEST_S:g} up."
        )


def evenly(duration_s: float, stretch_s: float | None) -> pd.DataFrame:
    """`start_s` and `end_s` of one stretch, or of one every `stretch_s`. The last may be short."""
    check_length(stretch_s)
    starts_s = np.arange(0, duration_s, stretch_s) if stretch_s else np.zeros(1)
    return pd.DataFrame({"start_s": starts_s, "end_s": np.append(starts_s[1:], duration_s)})


def spans_s(stretches: pd.DataFrame) -> list[tuple[float, float]]:
    return list(zip(stretches["start_s"], stretches["end_s"], strict=True))


def with_variability(stretches: pd.DataFrame, intervals: variability.Intervals) -> pd.DataFrame:
    """The stretches with a column for each field of `Variability`."""
    rows = [variability.measure(intervals.between(*span_s)) for span_s in spans_s(stretches)]
    measures = pd.DataFrame(rows, stretches.index, variability.Variability._fields, float)
    return stretches.join(measures)
