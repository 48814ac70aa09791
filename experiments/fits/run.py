"""Look folds up in the cache, run the rest, and store each as it ends."""

import contextlib
import math
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

from common import archive
from common.errors import InputError
from experiments.fits.cluster import ClusterPool
from experiments.fits.fold import Fold, Outcome
from experiments.fits.local import LocalPool
from experiments.fits.pace import core_seconds

FORMAT = "ppgref fold result"
VERSION = 1
REPORT_EVERY_S = 30  # when the output is a file, which gets no progress bar
LONG_S = 60  # of one core; a shorter run gets no estimate


def duration(seconds: float) -> str:
    """A time in the unit that keeps it under 100, as far as hours."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"


class Runner:
    """After Ctrl-C, or with `train=False`, a runner gives only what the cache holds."""

    def __init__(
        self,
        cache: Path,
        workers: int | None = None,
        scheduler: str | None = None,
        train: bool = True,
    ) -> None:
        self.cache = cache
        self.train = train
        self.interrupted = False
        self.pool = ClusterPool(scheduler) if scheduler else LocalPool(workers)
        self.console = Console(stderr=True, highlight=False, markup=False)

    def _path(self, fold: Fold) -> Path:
        return self.cache / fold.function.split(".")[0] / f"{fold.key}.npz"

    def _checkpoint(self, fold: Fold) -> Path:
        return self.cache / "unfinished" / f"{fold.key}.npz"

    def _as_sent(self, fold: Fold) -> Fold:
        """A resumable fit gets its checkpoint, except on a cluster, which may not see the cache."""
        if not fold.resumable or isinstance(self.pool, ClusterPool):
            return fold
        checkpoint = str(self._checkpoint(fold).resolve())
        return replace(fold, arguments=fold.arguments | {"checkpoint": checkpoint})

    def cached(self, fold: Fold) -> Outcome | None:
        """The stored outcome. A damaged file counts as absent, and is computed again."""
        try:
            header, arrays = archive.read(self._path(fold), FORMAT, VERSION)
            return Outcome(arrays, header["about"])
        except (InputError, KeyError):
            return None

    def run(self, folds: Sequence[Fold], label: str = "folds") -> list[Outcome | None]:
        """Each fold's outcome, or None for those that a stopped run did not reach."""
        distinct = {fold.key: fold for fold in folds}
        known = {key: self.cached(fold) for key, fold in distinct.items()}
        stored = [(distinct[key], outcome) for key, outcome in known.items() if outcome]
        missing = [fold for key, fold in distinct.items() if not known[key]]
        if missing:
            status = f"{label}: {len(stored)} of {len(known)} fits are stored"
            rest_s = core_seconds(missing, stored)
            if rest_s >= LONG_S:
                status += f"; the rest take roughly {duration(rest_s)} of one core"
            self.console.print(f"{status}.", soft_wrap=True)
        if missing and self.train and not self.interrupted:
            try:
                self._compute(missing, known, label)
            except KeyboardInterrupt:
                self.interrupted = True
                self.close()
                self.console.print("Stopped. Finished fits are kept; the same command goes on.")
        return [known[fold.key] for fold in folds]

    def _compute(self, folds: list[Fold], known: dict[str, Outcome | None], label: str) -> None:
        asked_for = {self._as_sent(fold): fold for fold in folds}
        progress = Progress(
            TextColumn(label, markup=False),
            BarColumn(),
            TextColumn("{task.description}"),
            TimeRemainingColumn(),
            console=self.console,
            transient=True,
            speed_estimate_period=math.inf,  # a fit may take hours
        )
        total_cost_s = sum(fold.cost_s for fold in folds)
        task = progress.add_task(f"0/{len(folds)}, compiling", total=total_cost_s)
        reported = time.monotonic()
        with progress, contextlib.closing(self.pool.run(list(asked_for))) as finished:
            for count, (sent, outcome) in enumerate(finished, 1):
                fold = asked_for[sent]
                self._store(fold, outcome)
                known[fold.key] = outcome

                status = f"{count}/{len(folds)}"
                progress.update(task, advance=fold.cost_s, description=status)
                if not self.console.is_terminal and time.monotonic() - reported > REPORT_EVERY_S:
                    if left_s := progress.tasks[0].time_remaining:
                        status += f", {duration(left_s)} left"
                    self.console.print(f"{label}: {status}")
                    reported = time.monotonic()

    def _store(self, fold: Fold, outcome: Outcome) -> None:
        header = {"function": fold.function, "about": outcome.about}
        archive.write(self._path(fold), FORMAT, VERSION, header, outcome.arrays)
        self._checkpoint(fold).unlink(missing_ok=True)

    def close(self) -> None:
        self.pool.close()
