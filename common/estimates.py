"""What every model gives for a recording, and which windows no model can read."""

import numpy as np
import pandas as pd

from common.windows import STEP_S, WINDOW_S, touches, window_starts


def readable(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each window of one channel (samples,) has no gap and is not flat."""
    starts, length = window_starts(len(ppg), rate_hz), round(WINDOW_S * rate_hz)
    return ~touches(np.isnan(ppg), starts, length) & touches(np.diff(ppg) != 0, starts, length - 1)


def table(**columns: np.ndarray) -> pd.DataFrame:
    """One row a window: `start_s`, `end_s`, then `columns`."""
    start_s = np.arange(min(map(len, columns.values()))) * STEP_S
    cut = {name: values[: len(start_s)] for name, values in columns.items()}
    return pd.DataFrame({"start_s": start_s, "end_s": start_s + WINDOW_S, **cut})
