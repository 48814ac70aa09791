"""Real finger pulses as worse sensors would give them: one change at a time, for the sweep."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import signal

from common.datasets.record import Record
from common.filters import interpolate
from common.windows import window_starts
from hr_tracker import corpus

SECONDS = 60  # from the start of each record
MOST_UNEVEN = 0.1  # of those windows, for a record to be used
HEIGHT_PERCENTILES = (2.5, 97.5)  # of a pulse without its baseline
BASELINE_HZ = 0.4
NARROW_HZ = 2.0
ECHO = 0.6  # of the pulse's height
ECHO_DELAY_S = 0.3
CLIPPED_PERCENTILE = 60


def _as_recorded(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    return ppg


def _narrow(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    return signal.sosfiltfilt(signal.butter(4, NARROW_HZ, fs=rate_hz, output="sos"), ppg)


def _slope(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    return np.gradient(ppg)


def _dicrotic(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    time_s = np.arange(len(ppg)) / rate_hz
    return ppg + ECHO * np.interp(time_s - ECHO_DELAY_S, time_s, ppg)


def _clipped(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    return np.minimum(ppg, np.percentile(ppg, CLIPPED_PERCENTILE))


class Sensor(NamedTuple):
    rate_hz: float = 25.0  # samples are taken with no anti-alias filter
    noise: float = 0.0  # the SD of white noise, over the pulse's height
    levels: int = 0  # of the converter, over the pulse's height; 0 for no rounding
    shape: Callable[[np.ndarray, float], np.ndarray] = _as_recorded


SENSORS = {
    **{f"{rate_hz:g} Hz": Sensor(rate_hz) for rate_hz in (12.5, 15, 20, 25, 30, 50, 125, 500)},
    **{f"noise of {noise:.0%}": Sensor(noise=noise) for noise in (0.05, 0.15, 0.3)},
    "noise of 15%, 12.5 Hz": Sensor(12.5, noise=0.15),
    "noise of 15%, 125 Hz": Sensor(125, noise=0.15),
    **{f"{levels} levels": Sensor(levels=levels) for levels in (16, 4, 2)},
    f"low-pass at {NARROW_HZ:g} Hz": Sensor(shape=_narrow),
    "the pulse's slope": Sensor(shape=_slope),
    "a tall dicrotic wave": Sensor(shape=_dicrotic),
    "clipped tops": Sensor(shape=_clipped),
}


def records(fingers: list[Record]) -> list[Record]:
    """The start of each even record through each of `SENSORS`, which gives it its name."""
    rng = np.random.default_rng(0)
    starts = [_start(record) for record in fingers if not record.fibrillation]
    return [
        replace(start, name=name, rate_hz=sensor.rate_hz, ppg=_sensed(start, sensor, rng))
        for start in filter(_is_even_and_whole, starts)
        for name, sensor in SENSORS.items()
    ]


def _start(record: Record) -> Record:
    ppg = record.ppg[: round(SECONDS * record.rate_hz)]
    hr_bpm = record.labels[: len(window_starts(len(ppg), record.rate_hz))]
    return Record("", record.person, record.rate_hz, ppg, hr_bpm=hr_bpm, beats_s=record.beats_s)


def _is_even_and_whole(record: Record) -> bool:
    is_even = np.mean(corpus.is_uneven(record, "") != 0) <= MOST_UNEVEN
    return bool(is_even and np.isfinite(record.ppg).all())


def _sensed(record: Record, sensor: Sensor, rng: np.random.Generator) -> np.ndarray:
    ppg = sensor.shape(record.ppg[:, 0], record.rate_hz)
    high_pass = signal.butter(2, BASELINE_HZ, "high", fs=record.rate_hz, output="sos")
    low, high = np.percentile(signal.sosfiltfilt(high_pass, ppg), HEIGHT_PERCENTILES)
    places = np.arange(0, len(ppg), record.rate_hz / sensor.rate_hz).clip(max=len(ppg) - 1)
    sampled = interpolate(ppg[:, None], places) / (high - low)
    sampled = sampled + rng.normal(0, sensor.noise, sampled.shape)
    return np.round(sampled * sensor.levels) if sensor.levels else sampled
