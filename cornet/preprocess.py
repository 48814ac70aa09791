"""Sec. III: band-pass, cut into windows, normalise."""

import numpy as np

from common.filters import bandpass, bridge_gaps, resample
from common.windows import cut, zscore
from cornet.settings import Settings


def windows(ppg: np.ndarray, rate_hz: float, settings: Settings) -> np.ndarray:
    """Turn PPG (samples, channels) into the network's input (windows, 1000, 1)."""
    x = resample(bridge_gaps(ppg[:, settings.channel]), rate_hz, settings.rate_hz)
    x = bandpass(
        x, settings.rate_hz, settings.band_hz, settings.filter_order, zero_phase=settings.zero_phase
    )
    x = cut(zscore(x, axis=0), settings.rate_hz, settings.window_s, settings.step_s)
    return (zscore(x) if settings.normalise == "window" else x)[..., None].astype("float32")
