"""Plain periodic waves for training, at the tracker's rate.

A narrow filter leaves a pulse no harmonics, and a signal generator makes sines and squares. Steps
look much the same, so one of these beside a real pulse is not the pulse.
"""

import numpy as np

from common.simulator import noise
from common.simulator.noise import Generator
from hr_tracker.settings import CONTEXT, RATE_HZ, WINDOW

PULSES_BPM = (35, 255)  # a slower wave may be breathing
STEPS_A_MINUTE = (70, 180)
ORDERS = np.arange(1, 6)  # of the harmonics
TONE_SHARE = 0.45
ODD_SHARE = 0.2  # of the waves have odd harmonics alone
HIGHEST_HZ = 5.5  # that the anti-alias filter passes
WANDER_EVERY_S = 8.0


def pulses(rng: Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Waves (count, 200) that count as a pulse, from noiseless to noisy, and their rates."""
    lowest, highest = PULSES_BPM
    place = rng.random(count) ** 2  # most are slow, since those are hard to tell from breathing
    hr_bpm = lowest * (highest / lowest) ** place
    waves, hr_bpm = _periodic(rng, hr_bpm)
    noise_sd = np.exp(rng.uniform(-9, -0.7, (count, 1)))
    return waves + noise_sd * noise.white(rng, count, CONTEXT), hr_bpm


def steps(rng: Generator, count: int) -> np.ndarray:
    waves, _ = _periodic(rng, rng.uniform(*STEPS_A_MINUTE, count))
    return waves


def breaths(rng: Generator, count: int, a_minute: tuple[int, int], samples: int) -> np.ndarray:
    """Sines at rates within `a_minute`, which all channels share: (count, 1, samples)."""
    breaths_hz = rng.uniform(*a_minute, (count, 1, 1)) / 60
    turns = breaths_hz * np.arange(samples) / RATE_HZ + rng.random((count, 1, 1))
    return np.asarray(np.sin(2 * np.pi * turns))


def _periodic(rng: Generator, per_minute: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Waves of unit power whose rates wander around `per_minute`, and their windows' mean rates."""
    count = len(per_minute)
    time_s = np.arange(CONTEXT) / RATE_HZ
    wander = rng.uniform(-0.01, 0.02, (count, 1)).clip(0)  # a third of them are exactly steady
    rate = per_minute[:, None] * (1 + wander * noise.wander(rng, count, time_s, WANDER_EVERY_S))
    turns = np.cumsum(rate, axis=1) / (60 * RATE_HZ)

    sizes = rng.random((count, len(ORDERS))) / (ORDERS - 1).clip(1) ** rng.uniform(1, 2, (count, 1))
    sizes[:, 0] = 1
    sizes[rng.random(count) < TONE_SHARE, 1:] = 0
    sizes[rng.random(count) < ODD_SHARE, 1::2] = 0
    sizes[np.outer(per_minute / 60, ORDERS) > HIGHEST_HZ] = 0

    phases = rng.random((count, len(ORDERS), 1))
    harmonics = np.sin(2 * np.pi * (ORDERS[:, None] * turns[:, None] + phases))
    waves = (sizes[..., None] * harmonics).sum(axis=1)
    return noise.unit(waves), rate[:, -WINDOW:].mean(axis=1)
