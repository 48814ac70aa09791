"""CorNET as the commands use it. See `common.kind.HeartRateKind`."""

from typing import Any

import numpy as np

from common.kind import Estimator, Network
from common.saved import SavedModel
from cornet.preprocess import windows
from cornet.settings import Settings

SHIPPED = None
QUANTITIES = ("hr_bpm",)
CAUTION = ""
NEEDS_DRIFT_REMOVED = False


def is_causal(model: SavedModel) -> bool:
    settings = model.settings_as("cornet", Settings)
    return not settings.zero_phase and settings.normalise == "window"


def inputs(
    model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
) -> np.ndarray:
    return windows(ppg, rate_hz, model.settings_as("cornet", Settings))


def estimator(model: SavedModel) -> Estimator:
    from common.training import infer

    network = _keras_model(model)
    return lambda x: {"hr_bpm": model.unscale(infer(network, x)[:, 0])}


def export(model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None) -> Network:
    x = inputs(model, ppg, rate_hz, accel)
    return Network(_keras_model(model), x, model.unscale, QUANTITIES)


def _keras_model(model: SavedModel) -> Any:
    from common.training import restored
    from cornet.model import network

    return restored(network, model.settings_as("cornet", Settings), model.weights)
