"""How long fits will take on this machine. A fold's `cost_s` gives only their relative sizes."""

import functools
import statistics
import time
import timeit
from collections.abc import Iterable

import numpy as np
from threadpoolctl import threadpool_limits

from experiments.fits.fold import Fold, Outcome
from experiments.fits.machine import about

REFERENCE_FLOPS = 90e9  # the `matrix_rate` of a core on which a fold takes its `cost_s`
COMPILING_IS_MINOR_S = 120  # a first round of fits that took this long is a fair sample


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


class Pace:
    """The time left in a run, from the rate at which its fits have been ending."""

    def __init__(self, total_cost_s: float) -> None:
        self._total_cost_s = total_cost_s
        self._times_s = [time.monotonic()]  # of the start, and of each fit's end
        self._costs_s = [0.0]  # finished by each of those times

    def add(self, fold: Fold) -> None:
        self._times_s.append(time.monotonic())
        self._costs_s.append(self._costs_s[-1] + fold.cost_s)

    def left_s(self, workers: int) -> float | None:
        """None until there is a fair sample.

        Fits end in rounds of one a worker, so only whole rounds count. The first round also paid
        for starting and compiling, so it is left out as soon as there is a second.
        """
        rounds = (len(self._times_s) - 1) // workers
        first = workers if rounds > 1 else 0
        last = rounds * workers
        seconds = self._times_s[last] - self._times_s[first]
        cost_s = self._costs_s[last] - self._costs_s[first]
        if not cost_s or (rounds == 1 and seconds < COMPILING_IS_MINOR_S):
            return None
        return max(self._total_cost_s - self._costs_s[-1], 0) * seconds / cost_s
