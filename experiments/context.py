"""What a target is run with: a profile, a source of data, a seed and a runner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from common.datasets import catalogue
from common.datasets.record import Record
from experiments.changes import open_fields
from experiments.fits import Fold, Outcome, Runner
from experiments.fits.machine import RESULTS
from experiments.fits.recorded.store import RecordedFits
from experiments.profiles import CHECK, ByProfile

T = TypeVar("T")


def _no_reader(folder: Path, fallback_hz: float) -> list[Record]:
    raise ValueError(f"This context was handed no reader for {folder}.")


@dataclass
class Context:
    """With the profile `check` nothing is trained: fits come from `recorded`."""

    runner: Runner
    profile: str = "quick"
    synthetic: bool = False
    seed: int = 0
    pj_per_mac: float | None = None
    cohort: Path | None = None
    read_cohort: Callable[[Path, float], list[Record]] = _no_reader  # with a fallback rate
    outcomes: dict[str, Outcome] = field(default_factory=dict)  # that this target has used
    missing: int = 0  # folds that it asked for and did not get
    _records: dict[str, list[Record]] = field(default_factory=dict)
    recorded: RecordedFits = field(default_factory=lambda: RecordedFits(RESULTS / "fits"))
    asked: list[Fold] = field(default_factory=list)  # this target's own folds, found or not
    labels: dict[str, str] = field(default_factory=dict)  # of those, by key
    changes: dict[str, Any] = field(default_factory=dict)  # to the paper's settings

    def settings(self, default: T) -> T:
        """A paper's settings, with the user's changes."""
        names = open_fields(type(default))
        changed = {name: value for name, value in self.changes.items() if name in names}
        return replace(default, **changed)  # type: ignore[type-var]

    def pick(self, values: ByProfile[T]) -> T:
        """The value for this run's profile."""
        return values.at(self.profile)

    def scale(self, demo: T, quick: T, standard: T, paper: T) -> T:
        """`pick`, for values that have no name in a `profiles.py`."""
        return self.pick(ByProfile(demo=demo, quick=quick, standard=standard, paper=paper))

    def records(self, name: str) -> list[Record]:
        """A public data set, or its simulated likeness."""
        if name not in self._records:
            if self.synthetic:
                from common.simulator.cohorts import likeness

                self._records[name] = likeness(name, small=self.profile == "demo")
            else:
                self._records[name] = list(catalogue.records(name))
        return self._records[name]

    def run(
        self, items: Sequence[T], folds: Sequence[Fold], label: str, train: bool = True
    ) -> list[tuple[T, dict]]:
        """Pair each item with its fold's arrays, less folds that a stopped run or the record lacks.

        With `train=False` the folds are another target's, shown here if they happen to be stored.
        """
        if train:
            self.asked += folds
            self.labels |= dict.fromkeys((fold.key for fold in folds), label)
        if self.profile == CHECK:
            outcomes = [None if self.synthetic else self.recorded.find(fold) for fold in folds]
        elif train:
            outcomes = self.runner.run(folds, label)
            self.missing += outcomes.count(None)
        else:
            outcomes = [self.runner.cached(fold) for fold in folds]
        found = []
        for item, fold, outcome in zip(items, folds, outcomes, strict=True):
            if outcome is not None:
                self.outcomes[fold.key] = outcome
                found.append((item, outcome.arrays))
        return found

    def got_some_of_each_set(self) -> bool:
        """Whether this target asked for folds, and none of its labelled sets came back empty."""
        got = {self.labels[fold.key] for fold, _ in self.used()}
        return bool(got) and got == set(self.labels.values())

    def used(self) -> list[tuple[Fold, Outcome]]:
        """This target's own folds that it got, each once."""
        by_key = {fold.key: fold for fold in self.asked if fold.key in self.outcomes}
        return [(fold, self.outcomes[key]) for key, fold in by_key.items()]
