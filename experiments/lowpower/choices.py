"""What the poster leaves open, chosen by leaving one of records 1 to 6 out."""

from dataclasses import replace
from typing import Any

import numpy as np

from common.metrics.intervals import bootstrap
from experiments.context import Context
from experiments.lowpower import folds, profiles
from experiments.report.sheet import Sheet, interval, number
from lowpower_hr.settings import Settings

PLAINEST = {"acceleration": "magnitude", "ppg": "first channel", "real_share": 0.0}
# Each is tried with the best of those above it.
QUESTIONS: dict[str, tuple[Any, ...]] = {
    "acceleration": ("separate axes",),
    "ppg": ("second channel", "mean of channels"),
    "real_share": (0.25, 0.5),
}


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "lowpower_hr", "spc2015")
    scale = context.pick(profiles.CHOICES)
    if scale != folds.FULL:
        sheet.cut(f"each network sees {scale.examples:,} examples for {scale.epochs} epochs.")
    records = folds.training_records(context)
    data = folds.pack(records, "" if context.synthetic else "spc2015/1-6")

    def errors_of(settings: Settings, name: str) -> np.ndarray:
        """Each record's avAE when it is left out, or NaN for a fit that a stopped run lacks."""
        places = list(range(len(records)))
        fits = [
            folds.fit(settings, data, [p for p in places if p != out], [out], context.seed)
            for out in places
        ]
        errors = np.full(len(records), np.nan)
        for out, result in context.run(places, fits, f"The poster's choices, {name}"):
            errors[out] = np.abs(result["hr_bpm"] - records[out].labels).mean()
        return errors

    lines = []

    def enter(name: str, errors: np.ndarray, before: np.ndarray | None) -> None:
        change = "" if before is None else interval(bootstrap(errors - before), 1)
        lines.append([name, *(number(e, 1) for e in errors), number(errors.mean(), 1), change])

    best = replace(folds.at_scale("frequency", scale), **PLAINEST)  # type: ignore[arg-type]
    at_any_angle = errors_of(replace(best, running=False), "arms at any angle")
    best_errors = errors_of(best, "a runner's arms")
    enter("arms at any angle", at_any_angle, None)
    enter("a runner's arms", best_errors, at_any_angle)
    has_every_fit = np.isfinite(best_errors).all()
    for setting, values in QUESTIONS.items():
        if not has_every_fit:
            break  # the best so far is not known, and the next question starts from it
        before = best_errors
        for value in values:
            name = f"{setting}={value}"
            changed = replace(best, **{setting: value})
            errors = errors_of(changed, name)
            enter(name, errors, before)
            has_every_fit &= np.isfinite(errors).all()
            if errors.mean() < best_errors.mean():
                best = changed
                best_errors = errors

    chosen = ", ".join(f"{setting}={getattr(best, setting)}" for setting in QUESTIONS)
    outcome = f"Best: {chosen}." if has_every_fit else "Fits are lacking, so nothing is chosen."
    sheet.table(
        "choices",
        "The frequency-domain network on the record left out, avAE in bpm",
        ["Change", *(record.name for record in records), "Mean", "Difference [95%]"],
        lines,
        "The first two rows differ in the simulator, and have the magnitude, the first channel and "
        "each real window once. Each later setting is tried with, and set against, the best above "
        f"it. Both ways of decimating count. Intervals resample records. {outcome}",
    )
    return sheet
