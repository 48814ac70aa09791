"""A changed run against the recorded fits, on the same test windows."""

import dataclasses
from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from common.metrics.intervals import Estimate, bootstrap
from experiments.fits import Fits, Fold, Outcome
from experiments.report.sheet import Sheet, interval, number

WHAT_IT_TESTS = ("test", "target", "genuine", "part", "trained_on")  # of a fold's arguments


class Row(NamedTuple):
    """The mean error of one set of fits."""

    label: str
    recorded: float
    changed: float
    difference: Estimate


class Scores(NamedTuple):
    rows: list[Row]
    differences: list[str]  # in words


def score(changed: Fits, recorded: Fits) -> Scores:
    """Both are fits of the same target."""
    by_test = defaultdict(list)
    for then, record in recorded.used():
        by_test[_what_it_tests(then)].append((then, record))
    rows = []
    differences = []
    for fit_set in changed.own_sets():
        errors = []
        for fold, outcome in zip(fit_set.folds, fit_set.outcomes, strict=True):
            if outcome and fold.method and _what_it_tests(fold) in by_test:
                then, record = _most_alike(fold, by_test[_what_it_tests(fold)])
                error_then = fold.method.error(then.given, record.arrays)
                errors.append([error_then, fold.method.error(fold.given, outcome.arrays)])
                differences += _differences(fold, then)
                label = f"{fit_set.label} ({fold.method.error_unit})"
        if errors:
            before, after = np.transpose(errors)
            rows.append(Row(label, before.mean(), after.mean(), bootstrap(after - before)))
    return Scores(rows, list(dict.fromkeys(differences)))


def render(scores: Scores, sheet: Sheet) -> None:
    if not scores.rows:
        return
    lines = [
        [label, difference.n, number(recorded), number(changed), interval(difference)]
        for label, recorded, changed, difference in scores.rows
    ]
    sheet.table(
        "paired",
        "This run against the recorded fits: mean error on the same test windows",
        ["Fits", "Pairs", "Recorded", "Changed", "Difference [95%]"],
        lines,
        f"What differs: {'; '.join(scores.differences) or 'nothing'}. Intervals resample the "
        "pairs. These are test windows, so a choice that is made by this table flatters its own "
        "error.",
    )


def _what_it_tests(fold: Fold) -> Hashable:
    split = [
        np.asarray(fold.arguments[name]).astype(int).tobytes()
        for name in WHAT_IT_TESTS
        if name in fold.arguments
    ]
    return fold.function, fold.data.source, *split


def _most_alike(fold: Fold, fits: list[tuple[Fold, Outcome]]) -> tuple[Fold, Outcome]:
    """Several networks and seeds may share their test windows."""

    def distance(fit: tuple[Fold, Outcome]) -> tuple[int, bool]:
        then = fit[0]
        return len(_differences(fold, then)), then.arguments["seed"] != fold.arguments["seed"]

    return min(fits, key=distance)


def _differences(now: Fold, then: Fold) -> list[str]:
    recorded = dataclasses.asdict(then.settings)
    return [
        f"{name} is {value}, not {recorded[name]}"
        for name, value in dataclasses.asdict(now.settings).items()
        if value != recorded[name]
    ]
