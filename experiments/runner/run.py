"""Look folds up in the cache, run the rest, and store each as it ends."""

import time
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from common import archive
from common.errors import InputError
from experiments.runner.fold import Fold, Outcome
from experiments.runner.pools import ClusterPool, LocalPool

FORMAT, VERSION = "ppgref fold result", 1


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class Runner:
    """After Ctrl-C, or with `train=False`, a runner gives only what the cache holds."""

    def __init__(
        self,
        cache: Path,
        workers: int | None = None,
        scheduler: str | None = None,
        train: bool = True,
    ) -> None:
        self.cache, self.train, self.interrupted = cache, train, False
        self.pool = ClusterPool(scheduler) if scheduler else LocalPool(workers)
        self.console = Console(stderr=True, highlight=False, markup=False)

    def _path(self, fold: Fold) -> Path:
        return self.cache / fold.function.split(".")[0] / f"{fold.key}.npz"

    def cached(self, fold: Fold) -> Outcome | None:
        """The stored outcome. A damaged file counts as absent, and is computed again."""
        try:
            header, arrays = archive.read(self._path(fold), FORMAT, VERSION)
        except InputError:
            return None
        return Outcome(arrays, header["about"])

    def run(self, folds: Sequence[Fold], label: str = "folds") -> list[Outcome | None]:
        """Each fold's outcome, or None for those that a stopped run did not reach."""
        known = {fold.key: self.cached(fold) for fold in folds}
        missing = list({fold.key: fold for fold in folds if known[fold.key] is None}.values())
        if missing:
            cost_s = sum(fold.cost_s for fold in missing)
            self.console.print(
                f"{label}: {len(known) - len(missing)} of {len(known)} fits are stored; "
                f"the rest take roughly {duration(cost_s)} of one core."
            )
        if missing and self.train and not self.interrupted:
            try:
                self._compute(missing, known, label)
            except KeyboardInterrupt:
                self.interrupted = True
                self.close()
                self.console.print("Stopped. Finished fits are kept; the same command goes on.")
        return [known[fold.key] for fold in folds]

    def _compute(self, folds: list[Fold], known: dict[str, Outcome | None], label: str) -> None:
        total_s, done_s, started = sum(fold.cost_s for fold in folds), 0.0, time.monotonic()
        columns = (TextColumn(label), BarColumn(), TextColumn("{task.description}"))
        with Progress(*columns, console=self.console, transient=True) as progress:
            task = progress.add_task(f"0/{len(folds)}, compiling", total=total_s)
            reported = started
            for count, (fold, outcome) in enumerate(self.pool.run(folds), 1):
                header = {"function": fold.function, "about": outcome.about}
                archive.write(self._path(fold), FORMAT, VERSION, header, outcome.arrays)
                known[fold.key] = outcome
                done_s, now = done_s + fold.cost_s, time.monotonic()
                left_s = (now - started) * max(total_s / done_s - 1, 0)
                status = f"{count}/{len(folds)}, {duration(left_s)} left"
                progress.update(task, completed=done_s, description=status)
                if not self.console.is_terminal and now - reported > 30:
                    self.console.print(f"{label}: {status}")
                    reported = now

    def close(self) -> None:
        self.pool.close()
