"""Random processes, each of shape (count, samples) unless it says otherwise."""

import numpy as np
from scipy import fft

from common.filters import interpolate

Generator = np.random.Generator


def white(rng: Generator, *shape: int) -> np.ndarray:
    return rng.standard_normal(shape, dtype=np.float32)


def wander(rng: Generator, count: int, time_s: np.ndarray, every_s: float) -> np.ndarray:
    """Straight lines between standard normal values `every_s` apart."""
    knots = white(rng, int(time_s[-1] / every_s) + 3, count)
    return interpolate(knots, time_s / every_s + rng.random()).T.astype("float32")


def spectrum(rng: Generator, shape: tuple[int, ...], hz: np.ndarray) -> np.ndarray:
    """Random spectra (*shape, bins), each with a broad hump between 0.4 and 2.5 Hz."""
    centre = np.exp(rng.uniform(np.log(0.4), np.log(2.5), (shape[0],) + (1,) * len(shape)))
    ratio = (hz / centre).astype("float32")
    return white(rng, *shape, 2 * len(hz)).view("complex64") * (ratio / (1 + ratio**2.5))


def unit(x: np.ndarray) -> np.ndarray:
    """Scale each of the first axis's items to a mean square of 1."""
    return x / np.sqrt(np.mean(x**2, axis=tuple(range(1, x.ndim)), keepdims=True) + 1e-20)


def pulseless(rng: Generator, count: int, samples: int, rate_hz: float) -> np.ndarray:
    """What a sensor off the skin gives: white to drifting noise, and sudden changes of light."""
    hz = np.maximum(fft.rfftfreq(2 * samples, 1 / rate_hz), 0.02)
    slope = rng.choice([0, 0, 0.5, 1, 1, 1.5, 2], (count, 1))
    drift = fft.irfft(white(rng, count, 2 * len(hz)).view("complex64") * hz**-slope)[:, :samples]
    changes = white(rng, count, samples) * (rng.random((count, samples)) < 0.1 / rate_hz)
    return unit(drift) + np.cumsum(changes, axis=1) * rng.choice([0, 0, 3, 30], (count, 1))
