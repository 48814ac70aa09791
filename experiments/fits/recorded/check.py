"""Retrain a random sample of recorded fits, for a few minutes, and compare."""

import contextlib
import math
import random
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from common import archive
from common.archive import Arrays
from common.errors import InputError
from common.method import Method
from experiments.fits import Fold, Outcome, Runner
from experiments.fits.recorded.agreement import Pair, compare

FORMAT, VERSION = "ppgref retrained fit", 1
MINUTES = 5.0
LONGEST_WHOLE_S = 40  # of a fit that took longer, only the first epoch is retrained
LEAST_FITS = 5  # of a method, or all that it has; fewer can fail a record, and never pass it
MOST_AT_ONCE = 500
PROGRESS_EVERY_S = 30

Recorded = tuple[Fold, Outcome]


class Check(NamedTuple):
    agrees: bool
    lines: list[str]


class _Rerun(NamedTuple):
    recorded: Recorded
    fold: Fold  # to train now
    whole: bool


def check(fits: list[Recorded], runner: Runner, minutes: float = MINUTES) -> Check:
    """Retrain fits that no earlier check of this code has, and judge them together with those."""
    folder = runner.cache / "checks"
    stored = {path.stem for path in folder.glob("*.npz")}
    reruns = [_rerun(fit) for fit in fits]
    retrained = {r.fold.key: _read(folder, r.fold) for r in reruns if r.fold.key in stored}
    earlier = sum(arrays is not None for arrays in retrained.values())

    waiting = [rerun.fold for rerun in reruns if retrained.get(rerun.fold.key) is None]
    now = _retrain(_sample(waiting), runner, folder, minutes)
    retrained.update(now)

    lines = []
    agrees = True
    too_few = []
    for method in _methods([fold for fold, _ in fits]):
        pairs = [
            Pair(rerun.recorded[0], rerun.recorded[1].arrays, arrays, rerun.whole)
            for rerun in reruns
            if rerun.fold.method == method and (arrays := retrained.get(rerun.fold.key))
        ]
        if len(pairs) < min(LEAST_FITS, sum(fold.method == method for fold, _ in fits)):
            too_few.append(method.title)
        for finding in compare(method, pairs) if pairs else ():
            agrees &= finding.holds
            lines.append(f"  {'ok  ' if finding.holds else 'FAIL'} {method.title}, {finding.text}")
    if not lines:
        return Check(True, ["Check: not made, since no fit was retrained."])
    count = f"{len(now)} of the {len(fits):,} recorded fits"
    count += f" (and {earlier} before)" if earlier else ""
    outcome = "They agree with the record." if agrees else "They DO NOT AGREE with the record."
    if agrees and too_few:
        outcome = (
            f"That is too few to decide on {' and '.join(too_few)}; run it again, which adds to "
            "them, or give --check-minutes more."
        )
    return Check(agrees, [f"Check: retrained {count}. {outcome}", *lines])


def _rerun(recorded: Recorded) -> _Rerun:
    fold, outcome = recorded
    if fold.method is None or outcome.about["cpu_s"] <= LONGEST_WHOLE_S:
        return _Rerun(recorded, fold, whole=True)
    settings, arguments = fold.method.beginning(fold.settings, fold.arguments)
    return _Rerun(recorded, replace(fold, settings=settings, arguments=arguments), whole=False)


def _methods(folds: list[Fold]) -> list[Method]:
    return list(dict.fromkeys(fold.method for fold in folds if fold.method))


def _sample(folds: list[Fold]) -> list[Fold]:
    """A random order, new at each call, which opens with `LEAST_FITS` of each method in turn."""
    placed = []
    for method in _methods(folds):
        of_method = [fold for fold in folds if fold.method == method]
        random.Random().shuffle(of_method)
        spacing = 1 / math.sqrt(max(len(of_method), 1))
        for turn, fold in enumerate(of_method):
            after_opening = turn - LEAST_FITS
            place = after_opening if after_opening < 0 else after_opening * spacing
            placed.append((place, fold))
    return [fold for _, fold in sorted(placed, key=lambda pair: pair[0])][:MOST_AT_ONCE]


def _retrain(folds: list[Fold], runner: Runner, folder: Path, minutes: float) -> dict[str, Arrays]:
    """Train `folds` in order until the next might end too late, or until Ctrl-C."""
    done: dict[str, Arrays] = {}
    if not folds:
        return done
    runner.console.print(
        f"\nRetraining a random sample of these fits for at most {minutes:g} min; Ctrl-C stops."
    )
    started = time.monotonic()
    last_result = reported = started
    longest_wait_s = 0.0
    with contextlib.suppress(KeyboardInterrupt):
        for fold, outcome in runner.pool.run(folds):
            archive.write(folder / f"{fold.key}.npz", FORMAT, VERSION, {}, outcome.arrays)
            done[fold.key] = outcome.arrays
            now = time.monotonic()
            longest_wait_s = max(longest_wait_s, now - last_result)
            last_result = now
            if now - started + longest_wait_s > 60 * minutes:
                break
            if now - reported > PROGRESS_EVERY_S:
                runner.console.print(f"Retrained {len(done)} after {now - started:.0f} s.")
                reported = now
    runner.close()
    return done


def _read(folder: Path, fold: Fold) -> Arrays | None:
    """What an earlier check stored. A damaged file counts as absent."""
    try:
        return archive.read(folder / f"{fold.key}.npz", FORMAT, VERSION)[1]
    except InputError:
        return None
