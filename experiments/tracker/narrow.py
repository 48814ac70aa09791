"""Records behind a narrow filter, so that the calibration does not take each for steps.

Their filters are drawn at random, and they come from other data sets than the sweep's.
"""

from dataclasses import replace

import numpy as np
from scipy import signal

from common.datasets.record import Record
from common.windows import window_starts

SECONDS = 60  # from the start of each record
CUTOFF_HZ = (1.5, 3.5)
ORDERS = (2, 3, 4, 5)  # of a Butterworth filter, which runs both ways
NOISE_SD = (1e-4, 0.02)  # of rounding after the filter, over the signal's SD


def filtered(records: list[Record]) -> list[Record]:
    rng = np.random.default_rng(0)
    return [_filtered(record, rng) for record in records]


def _filtered(record: Record, rng: np.random.Generator) -> Record:
    cutoff_hz = rng.uniform(*CUTOFF_HZ)
    low_pass = signal.butter(rng.choice(ORDERS), cutoff_hz, fs=record.rate_hz, output="sos")
    ppg = signal.sosfiltfilt(low_pass, record.ppg, axis=0)[: round(SECONDS * record.rate_hz)]
    noise_sd = np.exp(rng.uniform(*np.log(NOISE_SD))) * ppg.std()
    ppg = ppg + rng.normal(0, noise_sd, ppg.shape)
    hr_bpm = record.labels[: len(window_starts(len(ppg), record.rate_hz))]
    return replace(record, ppg=ppg, hr_bpm=hr_bpm)
