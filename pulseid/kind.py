"""PulseID as the commands use it. See `common.kind.Kind`."""

import numpy as np

from common.kind import Network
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
    return Network(network, personal.inputs(model, ppg, rate_hz), np.asarray, QUANTITIES)
