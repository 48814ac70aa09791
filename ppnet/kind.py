"""PP-Net as the commands use it. See `common.kind.HeartRateKind`."""

from pathlib import Path

import numpy as np

from common.kind import Estimator, Meaning, Network
from common.saved import SavedModel, mismatch_as_input_error
from common.windows import STEP_S, window_starts
from ppnet import network
from ppnet.personal import RATE_HZ, at_paper_rate
from ppnet.preprocess import windows
from ppnet.settings import Settings

SHIPPED = Path(__file__).with_name("ppnet.model")
QUANTITIES = ("dbp_mmhg", "sbp_mmhg", "hr_bpm")
CAUTION = "This is not a medical device. Do not act on its pressures."
NEEDS_DRIFT_REMOVED = False
BATCH = 64  # windows that are cut, or predicted, at once


def is_causal(model: SavedModel) -> bool:
    return True


@mismatch_as_input_error()
def inputs(
    model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
) -> np.ndarray:
    settings = model.settings_as("ppnet", Settings)
    pulse = at_paper_rate(ppg[:, 0], rate_hz)
    starts = window_starts(len(pulse), RATE_HZ)
    return np.concatenate([windows(pulse, batch, settings) for batch in _batches(starts)])


def estimator(model: SavedModel) -> Estimator:
    settings = model.settings_as("ppnet", Settings)
    weights = model.weights

    @mismatch_as_input_error()
    def estimate(x: np.ndarray) -> dict[str, np.ndarray]:
        scaled = [network.outputs(weights, settings, batch) for batch in _batches(x)]
        return dict(zip(QUANTITIES, model.unscale(np.concatenate(scaled)).T, strict=True))

    return estimate


def export(model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None) -> Network:
    from common.training import restored
    from ppnet.model import network as keras_network

    keras_model = restored(keras_network, model.settings_as("ppnet", Settings), model.weights)
    return Network(
        keras_model, inputs(model, ppg, rate_hz, accel), model.unscale, QUANTITIES, _meaning(model)
    )


def _batches(rows: np.ndarray) -> list[np.ndarray]:
    return [rows[first : first + BATCH] for first in range(0, len(rows), BATCH)]


def _meaning(model: SavedModel) -> Meaning:
    settings = model.settings_as("ppnet", Settings)
    divide = ", and divide by its SD" if settings.normalise == "window" else ""
    preprocessing = [
        "Resample the first PPG channel to rate_hz, with the systolic peaks upwards.",
        "Cut it into windows.",
        f"Replace each {settings.downsample} samples by their mean.",
        f"Subtract the window's mean{divide}.",
    ]
    output = [
        f"{n}, times its scale, plus its offset: {name}." for n, name in enumerate(QUANTITIES)
    ]
    samples = ["The window's samples."]
    return Meaning(settings.rate_hz, settings.window_s, STEP_S, preprocessing, samples, output)
