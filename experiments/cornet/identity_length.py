"""How long identification should train, which the paper leaves open: F1 on validation windows."""

from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.metrics import f1_score

from common.metrics.intervals import bootstrap
from cornet.train import TRACE_EVERY
from experiments.context import Context
from experiments.cornet import folds, profiles, table1
from experiments.fits import Fits, FitSet, Plan
from experiments.profiles import ByProfile
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval

CURVES = "CorNET identification, validation"
LONGEST_EPOCHS = ByProfile(demo=2, quick=10, standard=100, paper=100)
EVERY_NTH_PERSON = ByProfile(demo=20, quick=5, standard=2, paper=2)
ROW_EVERY = 10  # epochs


def plan(context: Context) -> Plan:
    settings = replace(table1.identity_settings(context), epochs=context.pick(LONGEST_EPOCHS))
    of_everyone = folds.identity_validation(table1.records(context), settings, context.seed)
    yield FitSet(CURVES, of_everyone[:: context.pick(EVERY_NTH_PERSON)])


def score(context: Context, fits: Fits, ledger: Ledger) -> pd.DataFrame:
    """F1, with a row for each number of epochs and a column for each person."""
    ledger.measured_on("spc2015")
    curves = {}
    for fold, result in fits[CURVES].finished:
        target = fold.arguments["target"]
        truth = fold.data.arrays["person"][fold.arguments["test"]] == target
        f1 = [f1_score(truth, each > 0.5, zero_division=0) for each in result["by_epoch"]]
        curves[target] = pd.Series(f1, TRACE_EVERY * np.arange(1, len(f1) + 1))
    return pd.DataFrame(curves, dtype=float)


def render(f1: pd.DataFrame, sheet: Sheet) -> None:
    # One network's F1 jumps from epoch to epoch, so a row is the mean of its stretch.
    lines = []
    for _, stretch in f1.groupby((f1.index - 1) // ROW_EVERY):
        epochs = f"{stretch.index[0]} to {stretch.index[-1]}"
        lines.append([epochs, interval(bootstrap(stretch.mean()))])
    sheet.table(
        "length",
        "CorNET's identification by length of training, on validation windows",
        ["Epochs", "F1 [95%]"],
        lines,
        f"{len(f1.columns)} people, with one network each. The validation windows are a sixth of "
        "one fold's training windows, shuffled as in Table I. Intervals resample people.",
    )

    figure, (axis,) = plots.panels(1, 1, height=3.4, width=7)
    axis.plot(f1.index, f1.to_numpy(), color="lightgrey", linewidth=0.7)
    axis.plot(f1.index, f1.mean(axis="columns"), linewidth=2, label="Mean of the people")
    axis.axvline(profiles.IDENTITY_EPOCHS, color="black", linestyle=":", label="Our Table I")
    axis.set(xlabel="Epochs", ylabel="F1 on validation windows", ylim=(0, 1))
    plots.legend(axis, loc="lower right")
    sheet.figure("length", "Each person's learning curve, and their mean", figure)
