"""How often the tracker gives a heart rate for a signal that has no pulse."""

import numpy as np
import pandas as pd

from common.archive import Arrays
from common.datasets.record import Record
from experiments.fits import FitSet
from experiments.report.sheet import Sheet
from experiments.tracker import tracked
from experiments.tracker.tracked import MODES
from hr_tracker.evaluate import FIELDS
from hr_tracker.settings import Decoding, Settings

LABEL = "No pulse"
RATE_HZ = 50.0
SECONDS = 120
REPEATS = 10
SLOW_SENSOR_HZ = 4.0
INTERPOLATED = f"noise interpolated from {SLOW_SENSOR_HZ:g} Hz"
GRAVITY_G = (0, 0, 1)
ACCEL_NOISE_G = 0.01


def pulseless(rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Signals with no pulse in them, made apart from those that the network trained on."""
    time_s = np.arange(int(SECONDS * RATE_HZ)) / RATE_HZ
    white = rng.normal(size=(3, len(time_s)))
    light = np.cumsum(rng.normal(size=len(time_s)) * (rng.random(len(time_s)) < 0.002)) * 40
    slow_s = np.arange(0, SECONDS + 1, 1 / SLOW_SENSOR_HZ)
    interpolated = np.interp(time_s, slow_s, rng.normal(size=len(slow_s)))
    return {
        "white noise": white[0],
        "drifting noise": np.cumsum(white[1]),
        "flat line": np.full(len(time_s), 512.0),
        "off the skin": np.round(
            900 + light + 0.7 * white[2] + 3 * np.sin(2 * np.pi * 10 * time_s)
        ),
        INTERPOLATED: interpolated,
    }


def _at_rest(rng: np.random.Generator) -> np.ndarray:
    """An accelerometer that shows gravity, and a slow sensor's noise."""
    noise = [pulseless(rng)[INTERPOLATED] for _ in GRAVITY_G]
    return GRAVITY_G + ACCEL_NOISE_G * np.column_stack(noise)


def fit_set(settings: Settings, calibrated: Arrays, seed: int) -> FitSet:
    """One fold, which tracks every signal with the weights and the calibration in `calibrated`."""
    rng = np.random.default_rng(seed)
    records = []
    for repeat in range(REPEATS):
        for name, signal in pulseless(rng).items():
            accel = _at_rest(rng) if repeat % 2 else None
            records.append(Record(name, "", RATE_HZ, signal[:, None], accel=accel))
    names = [record.name for record in records]
    return FitSet(LABEL, [tracked.fold(settings, calibrated, records, MODES)], [names])


def score(fits: FitSet) -> pd.DataFrame:
    """For each kind of signal, its windows, and those that got a heart rate in each mode."""
    rows = []
    for names, result in fits.finished:
        for number, name in enumerate(names):
            row = {"signal": name}
            for mode in MODES:
                confidence = result[f"{mode}_{number}"][FIELDS.index("confidence")]
                row["windows"] = len(confidence)
                row[mode] = np.count_nonzero(confidence >= Decoding().least_confidence)
            rows.append(row)
    counts = pd.DataFrame(rows, columns=["signal", "windows", *MODES])
    return counts.groupby("signal", sort=False).sum()


def render(counts: pd.DataFrame, sheet: Sheet) -> None:
    title = "Our tracker on simulated signals with no pulse: windows given a heart rate"
    note = "Half of each kind have an accelerometer at rest. The calibration saw such noise."
    sheet.table("no-pulse", title, ["Signal", "Windows", *MODES], list(counts.itertuples()), note)
