"""The poster's networks as the commands use them. See `common.kind.HeartRateKind`."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

from common.kind import Estimator, Network
from common.saved import SavedModel
from lowpower_hr.preprocess import decimate, sensed, windows
from lowpower_hr.settings import Settings

SHIPPED = Path(__file__).with_name("lowpower.model")
QUANTITIES = ("hr_bpm",)
CAUTION = ""
NEEDS_DRIFT_REMOVED = True


def is_causal(model: SavedModel) -> bool:
    return True


def inputs(
    model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
) -> np.ndarray:
    settings = model.settings_as("lowpower", Settings)
    return windows(decimate(sensed(ppg, settings), accel, rate_hz, settings.rate_hz), settings)


def estimator(model: SavedModel) -> Estimator:
    from common.training import infer

    network = _keras_model(model)
    return lambda x: {"hr_bpm": _likeliest_bpm(model, infer(network, x))[:, 0]}


def export(model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None) -> Network:
    x = inputs(model, ppg, rate_hz, accel)
    return Network(_keras_model(model), x, functools.partial(_likeliest_bpm, model), QUANTITIES)


def _keras_model(model: SavedModel) -> Any:
    from common.training import restored
    from lowpower_hr.model import network

    return restored(network, model.settings_as("lowpower", Settings), model.weights)


def _likeliest_bpm(model: SavedModel, chances: np.ndarray) -> np.ndarray:
    """(windows, classes) to (windows, 1)."""
    lowest_bpm = model.settings_as("lowpower", Settings).lowest_bpm
    return chances.argmax(axis=1, keepdims=True) + float(lowest_bpm)
