"""What the poster leaves open, chosen by leaving one of records 1 to 6 out."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from common.metrics.intervals import Estimate, bootstrap
from experiments.context import Context
from experiments.fits import Fits, FitSet, Plan
from experiments.lowpower import folds, profiles
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number
from lowpower_hr.protocol import METHOD
from lowpower_hr.settings import Settings

# Each is tried with the best of those above it.
QUESTIONS: dict[str, tuple[Any, ...]] = {
    "acceleration": ("separate axes",),
    "ppg": ("second channel", "mean of channels"),
    "real_share": (0.25, 0.5),
}
ANY_ANGLE = "arms at any angle"
RUNNER = "a runner's arms"


class Trial(NamedTuple):
    """What the folds of one set stand for."""

    name: str
    against: str  # the name of the trial that it is set against


class Row(NamedTuple):
    name: str
    errors: np.ndarray  # of each record
    mean: float
    difference: Estimate | None


class Scores(NamedTuple):
    rows: list[Row]
    records: list[str]
    best: Settings | None  # None while fits are lacking


def plan(context: Context) -> Plan:
    """In rounds, since each question starts from the best answer to those before it."""
    records = folds.training_records(context)
    data = folds.pack(records, "" if context.synthetic else "spc2015/1-6")

    def fit_set(name: str, settings: Settings, against: str) -> FitSet:
        fits = []
        for out in range(len(records)):
            others = [place for place in range(len(records)) if place != out]
            fits.append(folds.fit(settings, data, others, [out], context.seed))
        trials = [Trial(name, against)] * len(records)
        return FitSet(f"The poster's choices, {name}", fits, trials)

    plainest = folds.at_scale("frequency", context.pick(profiles.CHOICES))
    yield fit_set(ANY_ANGLE, replace(plainest, running=False), against="")
    tried = {RUNNER: fit_set(RUNNER, plainest, against=ANY_ANGLE)}
    yield tried[RUNNER]
    for setting, values in QUESTIONS.items():
        best = _best(tried)
        if best is None:
            return
        for value in values:
            name = f"{setting}={value}"
            changed = replace(tried[best].folds[0].settings, **{setting: value})
            tried[name] = fit_set(name, changed, against=best)
            yield tried[name]


def _errors(fits: FitSet) -> np.ndarray:
    """Each record's avAE when it is left out, or NaN for a fit that a stopped run lacks."""
    errors = np.full(len(fits.folds), np.nan)
    for place, (fold, outcome) in enumerate(zip(fits.folds, fits.outcomes, strict=True)):
        if outcome:
            errors[place] = METHOD.error(fold.given, outcome.arrays)
    return errors


def _best(tried: dict[str, FitSet]) -> str | None:
    """The name with the least mean error, or None while any fit is lacking."""
    means = {name: _errors(fits).mean() for name, fits in tried.items()}
    return None if np.isnan(list(means.values())).any() else min(means, key=means.__getitem__)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    tried: dict[str, FitSet] = {}
    rows = []
    for fit_set in fits.values():
        assert fit_set.items is not None
        name, against = fit_set.items[0]
        tried[name] = fit_set
        errors = _errors(fit_set)
        difference = bootstrap(errors - _errors(tried[against])) if against else None
        rows.append(Row(name, errors, errors.mean(), difference))
    del tried[ANY_ANGLE]  # a comparison, and no candidate
    best = _best(tried)
    records = [record.name for record in folds.training_records(context)]
    return Scores(rows, records, tried[best].folds[0].settings if best else None)


def render(scores: Scores, sheet: Sheet) -> None:
    scale = profiles.CHOICES.at(sheet.summary.profile)
    if scale != folds.FULL:
        sheet.cut(f"each network sees {scale.examples:,} examples for {scale.epochs} epochs.")
    lines = []
    for name, errors, mean, difference in scores.rows:
        change = interval(difference, 1) if difference else ""
        lines.append([name, *(number(error, 1) for error in errors), number(mean, 1), change])
    outcome = "Fits are lacking, so nothing is chosen."
    if scores.best:
        chosen = ", ".join(f"{setting}={getattr(scores.best, setting)}" for setting in QUESTIONS)
        outcome = f"Best: {chosen}."
    sheet.table(
        "choices",
        "The frequency-domain network on the record left out, avAE in bpm",
        ["Change", *scores.records, "Mean", "Difference [95%]"],
        lines,
        "The first two rows differ in the simulator, and have the magnitude, the first channel and "
        "each real window once. Each later setting is tried with, and set against, the best above "
        f"it. Both ways of decimating count. Intervals resample records. {outcome}",
    )
