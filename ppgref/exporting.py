"""Any saved model as LiteRT files."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import exporting, signals
from common.kind import Network
from common.saved import SavedModel
from common.simulator.cohorts import one
from ppgref.kinds import kind_named, load_model

LEAST_S = 20
SIMULATED_PEOPLE = 10
SIMULATED_S = 60
SIMULATED_BPM = (50, 180)
VECTORS = 3  # windows
VECTORS_HZ = 125.0
VECTORS_MOTION = 0.5


def network(
    saved: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
) -> Network:
    """The Keras network of any model, with a recording's inputs."""
    return kind_named(saved.kind).export(saved, ppg, rate_hz, accel)


def export(
    saved: SavedModel | str | PathLike[str],
    folder: str | PathLike[str],
    ppg: ArrayLike | None = None,
    rate_hz: float = 125.0,
    accel: ArrayLike | None = None,
    hr_bpm: np.ndarray | None = None,
) -> pd.DataFrame:
    """Write KIND-float.tflite, KIND-int8.tflite, KIND.json and KIND-vectors.json.

    The first JSON file says what goes in and what comes out, and the second has test vectors.

    Args:
        saved: A saved model, its path, or "tracker", "lowpower" or "ppnet".
        folder: Where to write.
        ppg: A recording. Every second window calibrates int8, and the rest measure each file.
            Without one, a simulated recording does both.
        rate_hz: Its samples a second.
        accel: Its acceleration (samples, 3), if there is any.
        hr_bpm: The reference for each of its windows, to measure the change in the MAE too.

    Returns:
        A row a file: its size, its latency, and the mean absolute change of each output from Keras.

    Example:
        >>> ppgref.export("lowpower", "out")["file"].tolist()
        ['lowpower-float.tflite', 'lowpower-int8.tflite']
    """
    model = load_model(saved)
    if ppg is None:
        ppg, accel = _simulated(rate_hz)
    x = signals.recording(ppg, rate_hz, LEAST_S)
    axes = None if accel is None else signals.columns(accel, "accel", len(x))
    vectors = _test_vectors(model, with_accel=axes is not None)
    return exporting.write(model, network(model, x, rate_hz, axes), Path(folder), hr_bpm, vectors)


def _test_vectors(model: SavedModel, with_accel: bool) -> exporting.Vectors:
    """Always simulated, so that an export holds nobody's signals."""
    record = one("vectors", "export", LEAST_S, VECTORS_HZ, motion=VECTORS_MOTION)
    accel = record.accel if with_accel else None
    x = network(model, record.ppg, VECTORS_HZ, accel).x
    return exporting.Vectors(VECTORS_HZ, record.ppg, accel, x[:VECTORS])


def _simulated(rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """PPG and acceleration of several people end to end, of whom every second one moves."""
    records = [
        one(str(n), f"export-{n}", SIMULATED_S, rate_hz, 1, SIMULATED_BPM, n % 2)
        for n in range(SIMULATED_PEOPLE)
    ]
    ppg = np.concatenate([record.ppg for record in records])
    accel = np.concatenate([np.asarray(record.accel) for record in records])
    return ppg, accel
