"""Checks on the arrays that users pass to the models."""

import numpy as np
from numpy.typing import ArrayLike

from common.errors import InputError
from common.windows import WINDOW_S

LOWEST_HZ = 5.0


def columns(values: ArrayLike, name: str, samples: int | None = None) -> np.ndarray:
    """`values` as floats of shape (samples, 1 to 3), with NaN for what is not finite."""
    try:
        x = np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {name} must be an array of numbers.") from error
    x = x[:, None] if x.ndim == 1 else x
    if x.ndim != 2 or not 1 <= x.shape[1] <= 3:
        raise InputError(f"The {name} has shape {x.shape}; give (samples,) or (samples, 1 to 3).")
    if samples is not None and len(x) != samples:
        raise InputError(f"The {name} has {len(x)} samples and the PPG {samples}; align them.")
    return np.where(np.isinf(x), np.nan, x) if np.isinf(x).any() else x


def check_rate(rate_hz: float) -> None:
    if not LOWEST_HZ <= rate_hz < np.inf:
        raise InputError(f"A rate of {rate_hz:g} Hz holds no pulse; give {LOWEST_HZ:g} Hz or more.")


def recording(ppg: ArrayLike, rate_hz: float, least_s: float = WINDOW_S) -> np.ndarray:
    """A whole PPG as `columns`, refused if it lasts under `least_s`."""
    x = columns(ppg, "PPG")
    check_rate(rate_hz)
    if len(x) < round(least_s * rate_hz):
        raise InputError(
            f"The recording lasts {len(x) / rate_hz:.1f} s at {rate_hz:g} Hz, and {least_s:g} s "
            "are needed; record for longer, or check the rate."
        )
    return x
