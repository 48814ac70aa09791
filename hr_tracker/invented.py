"""Simulated records at every rate: moving wrists, and fingers with even and uneven rhythms."""

from dataclasses import replace

import numpy as np
from scipy import signal

from common.datasets.record import Record
from common.simulator.cohorts import one
from common.simulator.noise import Generator
from common.windows import WINDOW_S, window_starts

RATE_HZ = 50.0
SECONDS = 60
BEATS = 400  # more than a record can hold
EVEN_BPM = (21, 200)
CHAOTIC_BPM = (45, 170)
EARLY_BEATS_BPM = (45, 110)
RHYTHM_SHARES = (0.7, 0.15, 0.15)  # even, chaotic, and with early beats
SHORTEST_INTERVAL_S = 0.4  # before an early beat; a wave that comes sooner is the dicrotic one
AC_COUPLED_SHARE = 0.6
WRIST_BPM = (30, 255)
MOTIONS = (0.0, 0.3, 0.7, 1.0, 1.5)
MOVING = "simulated movement"  # the name of the records that have any


def wrist(number: int) -> Record:
    """One to three channels and an accelerometer, from rest to hard movement."""
    motion = MOTIONS[number % len(MOTIONS)]
    record = one("", f"simulated-{number}", SECONDS, RATE_HZ, 1 + number % 3, WRIST_BPM, motion)
    return replace(record, name=MOVING if motion else "")


def resting(number: int) -> Record:
    """A finger, whose dicrotic wave can be tall and whose harmonics can outgrow the fundamental."""
    rng = np.random.default_rng(number)
    rhythms = (
        (_breathing, EVEN_BPM),
        (_chaotic, CHAOTIC_BPM),
        (_early_beats, EARLY_BEATS_BPM),
    )
    rhythm, range_bpm = rhythms[rng.choice(len(rhythms), p=RHYTHM_SHARES)]
    hr_bpm = np.exp(rng.uniform(*np.log(range_bpm)))
    lengths = rhythm(rng, hr_bpm)
    lengths /= lengths.mean()
    beats_s = (np.cumsum(lengths) - 3) * 60 / hr_bpm

    # The heart fills for longer before a late beat, which is therefore taller.
    heights = lengths ** rng.uniform(0, 1.5) * rng.normal(1, 0.2 * rng.random() ** 2, BEATS)
    is_near = beats_s < SECONDS + WINDOW_S
    ppg = _pulses(rng, beats_s[is_near], heights[is_near], 60 / hr_bpm)
    if rng.random() < AC_COUPLED_SHARE:
        coupling = signal.butter(rng.integers(1, 3), rng.uniform(0.1, 1.3), "high", fs=RATE_HZ)
        ppg = signal.lfilter(*coupling, ppg)
    ppg += rng.normal(0, 0.08 * rng.random() ** 2, len(ppg))

    starts_s = window_starts(len(ppg), RATE_HZ) / RATE_HZ
    beats_by_start = np.interp(starts_s, beats_s, np.arange(BEATS))
    beats_by_end = np.interp(starts_s + WINDOW_S, beats_s, np.arange(BEATS))
    labels = (beats_by_end - beats_by_start) * 60 / WINDOW_S
    return Record("", f"sharp-{number}", RATE_HZ, ppg[:, None], hr_bpm=labels, beats_s=beats_s)


def _breathing(rng: Generator, hr_bpm: float) -> np.ndarray:
    """The relative length of each interval, as for the two rhythms below."""
    sway = np.sin(rng.uniform(0.5, 2.2) * np.arange(BEATS)) + 0.6 * rng.normal(size=BEATS)
    return 1 + 0.07 * rng.random() ** 2 * sway


def _chaotic(rng: Generator, hr_bpm: float) -> np.ndarray:
    return np.exp(rng.normal(0, rng.uniform(0.12, 0.28), BEATS))


def _early_beats(rng: Generator, hr_bpm: float) -> np.ndarray:
    """Every second to sixth beat comes early, and a pause makes up for it."""
    every = rng.choice([2, 2, 2, 3, 4, 6])
    earliness = rng.uniform(0.12, min(0.42, 1 - SHORTEST_INTERVAL_S * hr_bpm / 60))
    lengths = rng.normal(1, rng.uniform(0.002, 0.03), BEATS)
    lengths[0::every] -= earliness
    lengths[1::every] += earliness
    return lengths


def _pulses(
    rng: Generator, beats_s: np.ndarray, heights: np.ndarray, interval_s: float
) -> np.ndarray:
    """A wave and its echo for each beat. Most fall more slowly than they rise."""
    time_s = np.arange(int(SECONDS * RATE_HZ)) / RATE_HZ
    since_s = (time_s[:, None] - beats_s) / interval_s ** rng.uniform(0.3, 1)
    width_s = rng.uniform(0.045, 0.12)
    echo = rng.uniform(0, 0.7)
    echo_width_s = width_s * rng.uniform(1, 1.8)
    delay_s = rng.uniform(0.22, 0.4)
    slower = max(rng.uniform(0.6, 2), 1)

    def wave(time_s: np.ndarray, width_s: float) -> np.ndarray:
        widths = time_s / np.where(time_s < 0, width_s, slower * width_s)
        return np.exp(-(widths**2) / 2)

    return (wave(since_s, width_s) + echo * wave(since_s - delay_s, echo_width_s)) @ heights
