"""What a training function says of itself: what is recorded, and how a rerun is checked."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from common.archive import Arrays

Arguments = dict[str, Any]  # of a training function, by name
FIRST_STEPS = 10  # whose losses are kept, so that a long fit can be checked


class Limit(NamedTuple):
    """A bound on a fit's mean absolute difference from its record, in one of its arrays."""

    what: str
    array: str
    tolerance: float
    share_of_fits: float  # that must keep within the tolerance
    first_values: int | None = None  # compare only so many


FIRST_LOSSES = Limit("loss in the first 10 steps", "first_losses", 0.002, 0.8, FIRST_STEPS)
FINAL_BPM = Limit("bpm at the end", "hr_bpm", 5.0, share_of_fits=0.5)


def one_epoch(settings: Any, arguments: Arguments) -> tuple[Any, Arguments]:
    return replace(settings, epochs=1), arguments


def first_steps(settings: Any, arguments: Arguments) -> tuple[Any, Arguments]:
    return settings, arguments | {"first_steps_only": True}


def whole_fit(settings: Any, arguments: Arguments) -> tuple[Any, Arguments]:
    return settings, arguments


def heart_rate_error(given: Arguments, result: Arrays) -> float:
    """The MAE in bpm on a fit's test windows."""
    return float(np.abs(result["hr_bpm"] - given["hr_bpm"][given["test"]]).mean())


class Method(NamedTuple):
    """A training function whose fits can be recorded."""

    fit: Callable[..., Arrays]
    name: str
    version: int  # raise it when the mathematics change, and record the fits again
    title: str
    arrays: tuple[str, ...]  # that are recorded: never signals, labels or weights
    early: tuple[Limit, ...]  # before training has amplified the rounding
    final: tuple[Limit, ...]
    error: Callable[[Arguments, Arrays], float]  # of a whole fit, on its test windows
    error_unit: str
    # What a check retrains of a long fit.
    beginning: Callable[[Any, Arguments], tuple[Any, Arguments]] = one_epoch
    dtype: str = "<f4"  # of the recorded arrays
    network: str = ""  # the builder that the function's argument `build` can replace

    @property
    def folder(self) -> str:
        return f"{self.name}-v{self.version}"
