"""CorNET as the commands use it. See `common.kind.HeartRateKind`."""

from typing import Any

import numpy as np

from common.kind import Estimator, Meaning, Network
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
    return Network(_keras_model(model), x, model.unscale, QUANTITIES, _meaning(model))


def _keras_model(model: SavedModel) -> Any:
    from common.training import restored
    from cornet.model import network

    return restored(network, model.settings_as("cornet", Settings), model.weights)


def _meaning(model: SavedModel) -> Meaning:
    settings = model.settings_as("cornet", Settings)
    low_hz, high_hz = settings.band_hz
    direction = "forwards and backwards" if settings.zero_phase else "forwards"
    preprocessing = [
        f"Resample PPG channel {settings.channel} to rate_hz.",
        f"Run a Butterworth band-pass of order {settings.filter_order}, {low_hz:g} to "
        f"{high_hz:g} Hz, {direction}.",
        "Cut it into windows.",
        f"Subtract the {settings.normalise}'s mean, and divide by its SD.",
    ]
    return Meaning(
        settings.rate_hz,
        settings.window_s,
        settings.step_s,
        preprocessing,
        input=["The window's samples."],
        output=["Times scale, plus offset: the heart rate in bpm."],
    )
