"""What every model offers, so that commands need not know which model they run."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from common.saved import SavedModel

# From a network's inputs to `hr_bpm` and any further columns, with a value for each window.
Estimator = Callable[[np.ndarray], dict[str, np.ndarray]]


class Meaning(NamedTuple):
    """What a port of a network must know, in words."""

    rate_hz: float  # to which the recording is brought
    window_s: float
    step_s: float
    preprocessing: list[str]  # in order
    input: list[str]
    output: list[str]


class Network(NamedTuple):
    """A saved model's Keras network, its inputs for a recording, and how to read its output."""

    model: Any
    x: np.ndarray
    read: Callable[[np.ndarray], np.ndarray]  # outputs to (n, quantities)
    quantities: tuple[str, ...]
    meaning: Meaning


class Kind(Protocol):
    """The module `kind` of a model's package. `ppg` is (samples, channels)."""

    SHIPPED: Path | None  # weights that come with the package
    QUANTITIES: tuple[str, ...]  # what it estimates, in the order of the errors in a model's `info`
    CAUTION: str  # said with every use

    def export(
        self, model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
    ) -> Network:
        """The Keras network, with this recording's inputs to try it on."""


class HeartRateKind(Kind, Protocol):
    """The `kind` of a paper whose network gives a heart rate."""

    NEEDS_DRIFT_REMOVED: bool  # it has no filter, and has met little drift in training

    def is_causal(self, model: SavedModel) -> bool:
        """Whether a window's input can be made without the samples after it."""

    def inputs(
        self, model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
    ) -> np.ndarray:
        """The network's input for each window, as the paper makes it."""

    def estimator(self, model: SavedModel) -> Estimator:
        """The network, ready to run."""
