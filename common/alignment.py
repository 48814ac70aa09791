"""Putting two devices on one clock, by the movement that both of their accelerometers felt."""

import numpy as np
from scipy import signal

from common.errors import InputError
from common.filters import bandpass, bridge_gaps, resample

RATE_HZ = 32.0
LEAST_CORRELATION = 0.3


def _movement(accel: np.ndarray, rate_hz: float) -> np.ndarray:
    """The changes in the magnitude, which do not depend on how a device is turned."""
    magnitude = resample(np.linalg.norm(bridge_gaps(accel), axis=1), rate_hz, RATE_HZ)
    return bandpass(magnitude, RATE_HZ, (0.2, 8), 2)


def clock_shift(
    accel: np.ndarray, rate_hz: float, other: np.ndarray, other_hz: float, most_s: float = 300.0
) -> float:
    """How many seconds after the first device the `other` began, searching up to `most_s`."""
    a, b = _movement(accel, rate_hz), _movement(other, other_hz)
    products, lags = signal.correlate(a, b), signal.correlation_lags(len(a), len(b))
    inside = np.flatnonzero(np.abs(lags) <= most_s * RATE_HZ)[1:-1]
    best = inside[products[inside].argmax()]
    x, y = a[max(lags[best], 0) :], b[max(-lags[best], 0) :]
    x, y = x[: len(y)], y[: len(x)]
    if products[best] <= LEAST_CORRELATION * np.sqrt((x @ x) * (y @ y)) + 1e-12:
        raise InputError(
            "The two accelerometers show no common movement; give the shift with --shift."
        )
    before, at, after = products[best - 1 : best + 2]
    return float(lags[best] + (before - after) / (2 * (before - 2 * at + after))) / RATE_HZ
