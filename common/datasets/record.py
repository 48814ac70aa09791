"""One recording of a data set, with its reference values."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Record:
    name: str
    person: str
    rate_hz: float
    ppg: np.ndarray  # (samples, channels)
    accel: np.ndarray | None = None  # (samples, 3)
    ecg: np.ndarray | None = None  # (samples,)
    abp: np.ndarray | None = None  # (samples,), mmHg
    hr_bpm: np.ndarray | None = None  # of each 8 s window, one every 2 s; NaN where unknown
    beats_s: np.ndarray | None = None  # reference beat times
    monitor_bpm: np.ndarray | None = None  # a bedside monitor's heart rate, each second
    breathing: np.ndarray | None = None  # (samples,), the chest's impedance
    monitor_breaths_per_min: np.ndarray | None = None  # the same monitor's, each second
    cuff_mmhg: tuple[float, float] | None = None  # one systolic and diastolic reading
    fibrillation: bool | None = None  # whether the whole record is in atrial fibrillation
    week: int | None = None  # from 1, where a person came back
    sitting: int | None = None  # from 1, within that week's day

    @property
    def labels(self) -> np.ndarray:
        """`hr_bpm`, for code that needs it."""
        if self.hr_bpm is None:
            raise ValueError(f"Record {self.name} has no reference heart rate.")
        return self.hr_bpm
