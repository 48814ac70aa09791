"""The tracker as the commands use it. See `common.kind.Kind`."""

import numpy as np

from common.kind import Network
from common.saved import SavedModel
from hr_tracker import tracking, trust
from hr_tracker.settings import Settings

SHIPPED = tracking.SHIPPED
QUANTITIES = ("hr_bpm",)
CAUTION = ""
COLUMNS = ("hr_bpm", "confidence", "low_bpm", "high_bpm")


def columns(model: SavedModel, found: tracking.Track) -> dict[str, np.ndarray]:
    """A track as a table's columns. A model of release 0.1 cannot tell an irregular pulse."""
    table = {name: getattr(found, name) for name in COLUMNS}
    if trust.is_calibrated(model.arrays):
        table["irregular"] = found.irregular.astype(int)
    return table


def export(model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None) -> Network:
    from common.training import restored
    from hr_tracker.model import network

    settings = model.settings_as("tracker", Settings)

    def likeliest_bpm(logits: np.ndarray) -> np.ndarray:
        return np.asarray(
            settings.bpm[logits[:, : len(settings.bpm)].argmax(axis=1, keepdims=True)]
        )

    weights = tracking.weights_for(model, with_accel=accel is not None)
    spectra = tracking.spectra(model, ppg, rate_hz, accel)
    return Network(restored(network, settings, weights), spectra, likeliest_bpm, QUANTITIES)
