"""Sec. 2.2: raw PPG in chunks that do not overlap."""

import numpy as np

from common.filters import bridge_gaps, resample
from common.windows import cut, touches, zscore
from pulseid.settings import Settings


def chunks(ppg: np.ndarray, rate_hz: float, settings: Settings) -> np.ndarray:
    """Cut the first channel of (samples, channels) into (chunks, length, 1), less those in gaps."""
    x = resample(bridge_gaps(ppg[:, 0]), rate_hz, settings.rate_hz)
    x = cut(x, settings.rate_hz, settings.chunk_s, settings.chunk_s)
    starts = np.round(np.arange(len(x)) * settings.chunk_s * rate_hz)
    x = x[~touches(np.isnan(ppg[:, 0]), starts, round(settings.chunk_s * rate_hz))]
    return (zscore(x) if settings.normalise == "chunk" else x)[..., None].astype("float32")
