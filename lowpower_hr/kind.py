"""The poster's networks as the commands use them. See `common.kind.HeartRateKind`."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

from common.kind import Estimator, Meaning, Network
from common.saved import SavedModel
from common.windows import STEP_S
from lowpower_hr.preprocess import SPECTRUM_GAIN, decimate, sensed, windows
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
    return Network(
        _keras_model(model),
        x,
        functools.partial(_likeliest_bpm, model),
        QUANTITIES,
        _meaning(model),
    )


def _keras_model(model: SavedModel) -> Any:
    from common.training import restored
    from lowpower_hr.model import network

    return restored(network, model.settings_as("lowpower", Settings), model.weights)


def _likeliest_bpm(model: SavedModel, chances: np.ndarray) -> np.ndarray:
    """(windows, classes) to (windows, 1)."""
    lowest_bpm = model.settings_as("lowpower", Settings).lowest_bpm
    return chances.argmax(axis=1, keepdims=True) + float(lowest_bpm)


def _meaning(model: SavedModel) -> Meaning:
    settings = model.settings_as("lowpower", Settings)
    preprocessing = [
        f"Resample the PPG ({settings.ppg}) and three axes of acceleration to rate_hz.",
        "Cut them into windows.",
        "Subtract the PPG's mean, and divide by its SD.",
    ]
    if settings.acceleration == "magnitude":
        preprocessing.append("Do the same to the magnitude of the acceleration.")
    else:
        preprocessing.append("Subtract each axis's mean, and scale the three to a variance of 1.")
    inputs = ["A row a sample: the PPG, and then the acceleration."]
    if settings.domain == "frequency":
        points = round(settings.fft_s * settings.rate_hz)
        preprocessing.append(
            f"Take FFTs of the first and of the last {points} samples, and multiply the magnitudes "
            f"of their first {settings.fft_bins} bins by {SPECTRUM_GAIN} / {points}. Separate "
            "axes add as powers."
        )
        inputs = ["Rows: the first samples' PPG and acceleration, and then the last samples'."]
    output = [f"The chance of each whole bpm, from {settings.lowest_bpm}."]
    return Meaning(settings.rate_hz, settings.window_s, STEP_S, preprocessing, inputs, output)
