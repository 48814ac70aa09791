"""Putting two devices on one clock, by the movement that both of their accelerometers felt."""

import numpy as np
from scipy import signal

from common.errors import InputError
from common.filters import bandpass, bridge_gaps, resample

RATE_HZ = 32.0
MOVEMENT_HZ = (0.2, 8)
LEAST_CORRELATION = 0.3


def _movement(accel: np.ndarray, rate_hz: float) -> np.ndarray:
    """The changes in the magnitude, which do not depend on how a device is turned."""
    magnitude = resample(np.linalg.norm(bridge_gaps(accel), axis=1), rate_hz, RATE_HZ)
    return bandpass(magnitude, RATE_HZ, MOVEMENT_HZ, 2)


def clock_shift(
    accel: np.ndarray, rate_hz: float, other: np.ndarray, other_hz: float, most_s: float = 300.0
) -> float:
    """How many seconds after the first device the `other` began, searching up to `most_s`."""
    first = _movement(accel, rate_hz)
    second = _movement(other, other_hz)
    products = signal.correlate(first, second)
    lags = signal.correlation_lags(len(first), len(second))
    inside = np.flatnonzero(np.abs(lags) <= most_s * RATE_HZ)[1:-1]
    best = inside[products[inside].argmax()]

    x = first[max(lags[best], 0) :]
    y = second[max(-lags[best], 0) :]
    shared = min(len(x), len(y))
    x = x[:shared]
    y = y[:shared]
    if products[best] <= LEAST_CORRELATION * np.sqrt((x @ x) * (y @ y)) + 1e-12:
        raise InputError(
            "The two accelerometers show no common movement; give the shift with `shift_s`."
        )
    # The top of the parabola through three products places the shift between two samples.
    before, at, after = products[best - 1 : best + 2]
    return float(lags[best] + (before - after) / (2 * (before - 2 * at + after))) / RATE_HZ
