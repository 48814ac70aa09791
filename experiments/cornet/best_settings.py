"""Table I's protocol with the open settings that `tuning.py` finds best, on fewer windows."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.cornet import folds, profiles, scores, table1
from experiments.fits import FitSet

LABEL = "CorNET heart rate, best open settings"
TIMES_THE_EPOCHS = 2


class Comparison(NamedTuple):
    """Two MAEs on the same windows."""

    epochs: int
    best: Estimate
    default: Estimate


def fit_set(context: Context, borrowed: bool) -> FitSet:
    default = table1.settings(context)
    best = replace(default, epochs=TIMES_THE_EPOCHS * default.epochs, zero_phase=False)
    each = context.pick(profiles.CONDITION_WINDOWS)
    fits = folds.leave_one_out(table1.records(context), best, each, context.seed)
    return folds.as_set(LABEL, fits, borrowed)


def compare(context: Context, fits: FitSet, default: pd.DataFrame) -> Comparison | None:
    """With Table I's predictions, `default`. None unless both have every window of `fits`."""
    best = scores.predictions(table1.records(context), fits)
    default = default.merge(best[scores.WINDOW], on=scores.WINDOW)
    if len(default) < len(fits.folds):
        return None
    best_mae, _ = scores.over_fits(best)
    default_mae, _ = scores.over_fits(default)
    return Comparison(fits.folds[0].settings.epochs, best_mae, default_mae)
