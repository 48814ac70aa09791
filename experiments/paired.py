"""A run with changed settings against the recorded fits, on the same test windows."""

import dataclasses
from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from common.metrics.intervals import bootstrap
from experiments.context import Context
from experiments.fits import Fold, Outcome
from experiments.fits.recorded.methods import METHODS
from experiments.report.sheet import Sheet, interval, number

WHAT_IT_TESTS = ("test", "target", "genuine", "part", "trained_on")  # of a fold's arguments


def compare(sheet: Sheet, changed: Context, recorded: Context) -> None:
    """Add a table to `sheet`. Both contexts have just computed the same target."""
    by_test = defaultdict(list)
    for fold, outcome in recorded.used():
        by_test[_what_it_tests(fold)].append((fold, outcome))
    errors = defaultdict(list)
    differences: dict[str, None] = {}
    for fold, outcome in changed.used():
        if _what_it_tests(fold) in by_test:
            then, record = _most_alike(fold, by_test[_what_it_tests(fold)])
            method = METHODS[fold.function]
            row = f"{changed.labels[fold.key]} ({method.error_unit})"
            errors[row].append(
                [method.error(then, record.arrays), method.error(fold, outcome.arrays)]
            )
            differences |= dict.fromkeys(_differences(fold, then))
    if not errors:
        return

    lines = []
    for row, pairs in errors.items():
        before, after = np.transpose(pairs)
        change = interval(bootstrap(after - before))
        lines.append([row, len(pairs), number(before.mean()), number(after.mean()), change])
    sheet.table(
        "paired",
        "The changed settings against the recorded fits: mean error on the same test windows",
        ["Fits", "Pairs", "Recorded", "Changed", "Difference [95%]"],
        lines,
        f"What differs: {'; '.join(differences) or 'nothing'}. Intervals resample the pairs. These "
        "are test windows, so a setting that is chosen by this table flatters its own error.",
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
