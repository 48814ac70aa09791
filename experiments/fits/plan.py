"""The fits that a target needs, and where they come from: the record, or training."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from common.archive import Arrays
from experiments.fits.fold import Fold, Outcome
from experiments.fits.recorded.store import RecordedFits
from experiments.fits.run import Runner


@dataclass
class FitSet:
    """Folds that are trained together, under one label."""

    label: str
    folds: Sequence[Fold]
    items: Sequence[Any] | None = None  # what each fold stands for, where that is not the fold
    borrowed: bool = False  # another target's: used if it is at hand, and never trained for this
    outcomes: list[Outcome | None] = field(default_factory=list)  # None for a fit that is lacking

    @property
    def finished(self) -> list[tuple[Any, Arrays]]:
        """Each item with its fit's arrays, less those that a stopped run or the record lacks."""
        items = self.folds if self.items is None else self.items
        pairs = zip(items, self.outcomes, strict=True)
        return [(item, outcome.arrays) for item, outcome in pairs if outcome]


# A target's `plan` yields sets. It can read a set's `finished` before it yields the next.
Plan = Iterable[FitSet]


class Fits(dict[str, FitSet]):
    """A target's sets, by label."""

    def own_sets(self) -> list[FitSet]:
        return [fit_set for fit_set in self.values() if not fit_set.borrowed]

    def own(self) -> list[tuple[Fold, Outcome | None]]:
        """Each fold that is not borrowed, once."""
        return _each_once(self.own_sets())

    def used(self) -> list[tuple[Fold, Outcome]]:
        return [(fold, outcome) for fold, outcome in self.own() if outcome]

    def lacking(self) -> list[Fold]:
        return [fold for fold, outcome in self.own() if not outcome]

    def outcomes(self) -> list[Outcome]:
        """All that the target's figures rest on, borrowed or not."""
        return [outcome for _, outcome in _each_once(self.values()) if outcome]

    def has_some_of_each_set(self) -> bool:
        planned = [fit_set for fit_set in self.own_sets() if fit_set.folds]
        return bool(planned) and all(any(fit_set.outcomes) for fit_set in planned)


def _each_once(sets: Iterable[FitSet]) -> list[tuple[Fold, Outcome | None]]:
    by_key = {}
    for fit_set in sets:
        for fold, outcome in zip(fit_set.folds, fit_set.outcomes, strict=True):
            by_key[fold.key] = fold, outcome
    return list(by_key.values())


class Supply(NamedTuple):
    """The two sources of fits."""

    runner: Runner
    recorded: RecordedFits

    def from_record(self, plan: Plan) -> Fits:
        fits = Fits()
        for fit_set in plan:
            fit_set.outcomes = [self.recorded.find(fold) for fold in fit_set.folds]
            fits[fit_set.label] = fit_set
        return fits

    def by_training(self, plan: Plan) -> Fits:
        fits = Fits()
        for fit_set in plan:
            if fit_set.borrowed:
                fit_set.outcomes = [self.runner.cached(fold) for fold in fit_set.folds]
            else:
                fit_set.outcomes = self.runner.run(fit_set.folds, fit_set.label)
            fits[fit_set.label] = fit_set
        return fits
