"""How long fits will take on this machine. A fold's `cost_s` gives only their relative sizes."""

import functools
import statistics
import timeit
from collections.abc import Iterable

import numpy as np
from threadpoolctl import threadpool_limits

from experiments.fits.fold import Fold, Outcome
from experiments.fits.machine import about

REFERENCE_FLOPS = 90e9  # the `matrix_rate` of a core on which a fold takes its `cost_s`


@functools.cache
def matrix_rate(size: int = 512) -> float:
    """Operations a second of one core that multiplies square matrices."""
    square = np.ones((size, size), "float32")
    with threadpool_limits(1):
        seconds = min(timeit.repeat(lambda: square @ square, number=1, repeat=10))
    return 2 * size**3 / seconds


def core_seconds(folds: Iterable[Fold], finished: Iterable[tuple[Fold, Outcome]]) -> float:
    """What `folds` will take, going by like fits on this processor or else by its matrix rate."""
    ratios: dict[str, list[float]] = {}
    for fold, outcome in finished:
        if fold.cost_s and outcome.about.get("hardware") == about()["hardware"]:
            ratios.setdefault(fold.function, []).append(outcome.about["cpu_s"] / fold.cost_s)
    # The lower middle, since the first fit of each worker also paid for compiling.
    measured = {function: statistics.median_low(found) for function, found in ratios.items()}
    unmeasured = REFERENCE_FLOPS / matrix_rate()
    return sum(fold.cost_s * measured.get(fold.function, unmeasured) for fold in folds)
