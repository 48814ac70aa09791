"""The tracker as the commands use it. See `common.kind.Kind`."""

import numpy as np

from common.kind import Meaning, Network
from common.saved import SavedModel
from common.windows import STEP_S, WINDOW_S
from hr_tracker import features, frontend, tracking, trust
from hr_tracker.settings import RATE_HZ, Settings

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
    return Network(
        restored(network, settings, weights), spectra, likeliest_bpm, QUANTITIES, _meaning(settings)
    )


def _meaning(settings: Settings) -> Meaning:
    preprocessing = [
        f"Run a Chebyshev II low-pass of order {frontend.ORDER}, down by {frontend.STOP_DB} dB "
        f"from {frontend.STOP_HZ:g} Hz, forwards, and read its output at rate_hz.",
        "Take each window with the 8 s before it, as its context.",
        f"Run a Butterworth high-pass at {features.HIGH_PASS_HZ:g} Hz both ways, then the kernel "
        f"{features.PRE_EMPHASIS.tolist()}, and scale the window to unit power.",
        "Cancel motion by subtracting the least-squares fit of delayed acceleration.",
        "Make the planes. A spectrum is an amplitude, relative to its peak.",
        "`ppgref export tracker --c` writes all of this as C, with the steps after the network.",
    ]
    bins = len(settings.bpm)
    inputs = [f"Row r is for {settings.bpm[0] + 0.5:g} + 2 r bpm."]
    inputs += [f"Column {n}: {name}." for n, name in enumerate(features.plane_names(settings))]
    output = [
        f"0 to {bins - 1}: the logit of each whole bpm, from {settings.bpm[0]:g}.",
        f"{bins}: the logit of no pulse, in one softmax with those.",
    ]
    if settings.judge_rhythm:
        output.append(f"{bins + 1}: the log odds of an uneven rhythm.")
    return Meaning(RATE_HZ, WINDOW_S, STEP_S, preprocessing, inputs, output)
