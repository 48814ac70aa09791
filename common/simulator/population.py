"""The statistics that the simulator draws from, and how they are measured on recordings."""

from dataclasses import dataclass

import numpy as np

from common.datasets.record import Record
from common.filters import resample
from common.windows import STEP_S, cut

RATE_HZ = 25.0
LINE_BPM = 9  # half the width of a spectral line in an 8 s window
Spread = tuple[float, float]  # mean and SD over windows


@dataclass(frozen=True)
class Population:
    """Powers are in dB above the pulse's fundamental. The defaults are `measure` of SPC 1 to 6."""

    steps_db: Spread = (0.6, 5.7)
    irregular_db: Spread = (-1.7, 5.0)
    accel_irregular_db: Spread = (-7.7, 5.5)  # above the steps in the acceleration
    stride_per_min: Spread = (74.3, 13.7)
    ramp_bpm_per_s: Spread = (0.2, 0.7)


def measure(records: list[Record]) -> Population:
    """Split each window's spectrum into pulse, step harmonics and the rest."""
    bpm = np.arange(30, 300)
    columns: list[list[np.ndarray]] = [[] for _ in range(5)]
    for record in records:
        if record.accel is None:
            continue
        hr = record.labels
        ppg, accel = (
            _power(x, record.rate_hz)[: len(hr), bpm] for x in (record.ppg[:, :1], record.accel)
        )
        strides = np.arange(40, 110)
        stride = strides[(accel[:, strides - 30] + accel[:, 2 * strides - 30]).argmax(axis=1)]
        pulse, steps = _lines(bpm, hr, (1,)), _lines(bpm, stride, (1, 2, 3))
        rest = ~(steps | _lines(bpm, hr, (1, 2)))
        apart = ~(pulse & steps).any(axis=1)  # otherwise the two cannot be told apart
        level, floor = (ppg * pulse).sum(axis=1), (ppg * rest).sum(axis=1) / rest.mean(axis=1)
        accel_floor = (accel * ~steps).sum(axis=1) / (~steps).mean(axis=1)
        columns[0].append(_db((ppg * steps).sum(axis=1) / level)[apart])
        columns[1].append(_db(floor / level)[apart])
        columns[2].append(_db(accel_floor / (accel * steps).sum(axis=1)))
        columns[3].append(stride)
        columns[4].append(np.diff(hr) / STEP_S)
    joined = [np.concatenate(column) for column in columns]
    return Population(*((round(float(x.mean()), 1), round(float(x.std()), 1)) for x in joined))


def _power(x: np.ndarray, rate_hz: float) -> np.ndarray:
    """Power at each whole bpm, summed over channels: (windows, bins)."""
    windows = cut(resample(x, rate_hz, RATE_HZ), RATE_HZ)
    windows = (windows - windows.mean(1, keepdims=True)) * np.hanning(windows.shape[1])[:, None]
    return (np.abs(np.fft.rfft(windows, int(60 * RATE_HZ), axis=1)) ** 2).sum(axis=2)


def _lines(bpm: np.ndarray, base: np.ndarray, harmonics: tuple[int, ...]) -> np.ndarray:
    return np.any([np.abs(bpm - k * base[:, None]) <= LINE_BPM for k in harmonics], axis=0)


def _db(ratio: np.ndarray) -> np.ndarray:
    return 10 * np.log10(ratio)
