"""PulseID as the commands use it. See `common.kind.Kind`."""

import numpy as np

from common.kind import Meaning, Network
from common.saved import SavedModel
from pulseid import personal
from pulseid.settings import Settings

SHIPPED = None
QUANTITIES = ("score",)
CAUTION = "This is a research result and not a lock. Do not protect anything with it."


def export(model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None) -> Network:
    from common.training import restored

    network = restored(
        "pulseid.model:network", model.settings_as("pulseid", Settings), model.weights
    )
    return Network(
        network, personal.inputs(model, ppg, rate_hz), np.asarray, QUANTITIES, _meaning(model)
    )


def _meaning(model: SavedModel) -> Meaning:
    settings = model.settings_as("pulseid", Settings)
    preprocessing = ["Resample the first PPG channel to rate_hz.", "Cut it into chunks."]
    if settings.normalise == "chunk":
        preprocessing.append("Subtract the chunk's mean, and divide by its SD.")
    preprocessing.append("Subtract offset, and divide by scale.")
    return Meaning(
        settings.rate_hz,
        settings.chunk_s,
        settings.chunk_s,
        preprocessing,
        input=["The chunk's samples."],
        output=["The chance that the chunk is the enrolled person's."],
    )
