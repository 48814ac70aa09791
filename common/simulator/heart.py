"""The beat, and the three waves that it drives."""

import numpy as np

from common.simulator.noise import Generator, wander

SHAPE_TRAITS = 5
HARMONICS = 8
# Place in the beat, width (both in beats) and height of the P, Q, R, S and T waves.
_ECG = (
    (-0.18, 0.03, 0.12),
    (-0.035, 0.012, -0.12),
    (0, 0.016, 1),
    (0.04, 0.014, -0.25),
    (0.3, 0.06, 0.28),
)


def rhythm(
    rng: Generator, trend_bpm: np.ndarray, time_s: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Add breathing and beat-to-beat variation to a trend. Return the rate and the breath."""
    count = len(trend_bpm)
    turns = rng.uniform(0.15, 0.5, (count, 1)) * time_s + rng.random((count, 1))
    breath = np.sin(2 * np.pi * turns.astype("float32"))
    depth = rng.uniform(0.3, 1, (count, 1)).astype("float32") * 250 / trend_bpm
    return trend_bpm + depth * (breath + 0.7 * wander(rng, count, time_s, 0.8)), breath


def fibrillating(rng: Generator, trend_bpm: np.ndarray, time_s: np.ndarray) -> np.ndarray:
    """A rate that changes at random, by about a quarter, from one beat to the next."""
    return trend_bpm * np.exp(0.25 * wander(rng, len(trend_bpm), time_s, 0.5))


def pulse_shape(traits: np.ndarray) -> np.ndarray:
    """Fourier coefficients (count, HARMONICS) of a systolic and a reflected Gaussian wave.

    `traits` (count, SHAPE_TRAITS), each from 0 to 1, are what makes a person's pulse their own.
    """
    width, height, delay, spread, transit = traits.T[..., None]
    k = np.arange(1, HARMONICS + 1)

    def wave(centre: np.ndarray, sigma: np.ndarray) -> np.ndarray:
        return sigma * np.exp(-2 * (np.pi * k * sigma) ** 2 - 2j * np.pi * k * centre)

    peak = 0.3 + 0.1 * transit
    reflected = (0.25 + 0.45 * height) * wave(peak + 0.2 + 0.12 * delay, 0.12 + 0.06 * spread)
    total = wave(peak, 0.07 + 0.08 * width) + reflected
    return (total / np.abs(total[:, :1])).astype("complex64")


def periodic(
    turns: np.ndarray, coefficients: np.ndarray, highest: np.ndarray | None = None
) -> np.ndarray:
    """Sum harmonics (count, ..., K) of a phase (count, samples), up to the `highest` (count,)."""
    angle = (2 * np.pi * (turns % 1)).astype("float32")
    orders = np.arange(1, coefficients.shape[-1] + 1, dtype="float32")
    weights = coefficients.reshape(len(turns), -1, len(orders))
    if highest is not None:
        weights = weights * (orders <= highest[:, None, None])
    angles = orders[:, None] * angle[:, None]
    parts = np.concatenate([weights.real, -weights.imag], axis=2).astype("float32")
    total = parts @ np.concatenate([np.cos(angles), np.sin(angles)], axis=1)
    return np.float32(np.sqrt(2)) * total.reshape(*coefficients.shape[:-1], -1)


def ecg(turns: np.ndarray) -> np.ndarray:
    """Lead II in mV, with an R peak at each whole turn."""
    place = (turns + 0.4) % 1 - 0.4
    waves = [height * np.exp(-(((place - at) / width) ** 2) / 2) for at, width, height in _ECG]
    return np.sum(waves, axis=0)


def pressure(pulse: np.ndarray, traits: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    """Arterial pressure in mmHg, which rises with the reflected wave and with the heart rate."""
    low, high = pulse.min(axis=1, keepdims=True), pulse.max(axis=1, keepdims=True)
    diastolic = 52 + 25 * traits[:, 1:2] + 0.12 * hr_bpm
    return diastolic + (70 - 35 * traits[:, :1]) * (pulse - low) / (high - low)
