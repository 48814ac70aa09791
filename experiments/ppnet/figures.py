"""Figs. 4 to 6, under the paper's protocol and for unseen patients."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from common.metrics.errors import correlation
from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.ppnet import folds
from experiments.ppnet.folds import (
    MEAN,
    SHUFFLED,
    UNSEEN,
    Predictions,
)
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number
from ppnet.settings import TARGETS

UNITS = ("mmHg", "mmHg", "bpm")
TRACED_RECORDS = 10
TRACED_WINDOWS = 10  # at least, since a few make no line
MOST_POINTS = 4000
LIMITS_SD = 1.96
PLACE = ("text", "all targets", "correlation")


class Scores(NamedTuple):
    predictions: dict[str, Predictions]
    together: dict[str, Estimate]  # the correlation of all three targets, by predictor
    by_target: dict[str, list[Estimate]]


def plan(context: Context) -> Plan:
    return folds.both_protocols(context)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    scores = Scores(folds.every_protocol(context, fits, ledger), {}, {})
    for name in (SHUFFLED, MEAN, UNSEEN):
        ours = scores.predictions[name]
        record = ours.record.repeat(len(TARGETS))
        scores.together[name] = correlation(ours.truth.ravel(), ours.predicted.ravel(), record)
        of_folds = zip(ours.by_fold(ours.truth), ours.by_fold(ours.predicted), strict=True)
        by_fold = [np.corrcoef(truth.ravel(), said.ravel())[0, 1] for truth, said in of_folds]
        folds.enter(ledger, PLACE, scores.together[name], name, by_fold)
        pairs = zip(ours.truth.T, ours.predicted.T, strict=True)
        scores.by_target[name] = [correlation(*pair, ours.record) for pair in pairs]
    return scores


def render(scores: Scores, sheet: Sheet) -> None:
    folds.say_what_is_cut(sheet)
    found = scores.predictions
    lines = []
    for name, together in scores.together.items():
        cells = ["" if name == MEAN else number(each, 3) for each in scores.by_target[name]]
        lines.append([name, interval(together, 3), *cells])
    sheet.table(
        "correlation",
        "PP-Net: correlation between estimate and reference",
        ["Predictor", "All three together [95%]", *TARGETS],
        [["published", sheet.printed(*PLACE), "", "", ""], *lines],
        "Pooling the targets gives a high figure even to a constant for each, as the mean shows.",
    )
    if len(found[SHUFFLED].truth) and len(found[UNSEEN].truth):
        _traces(sheet, found[SHUFFLED])
        _histograms(sheet, found)
        _agreement(sheet, found)


def _traced_records(fold: Predictions) -> list[int]:
    """Some records spread over the set, and then the one with the largest systolic error."""
    by_record = pd.Series(np.abs(fold.error[:, TARGETS.index("SBP")])).groupby(fold.record)
    windows = by_record.size()
    error = by_record.mean()[windows >= min(TRACED_WINDOWS, windows.max())]
    worst = error.idxmax()
    others = error.index.drop(worst)
    return [*others[:: math.ceil(len(error) / TRACED_RECORDS)], worst]


def _traces(sheet: Sheet, ours: Predictions) -> None:
    fold = ours.only(ours.fold == ours.fold[0])
    records = _traced_records(fold)

    def side_by_side(values: np.ndarray) -> np.ndarray:
        """A row of NaN after each record breaks the line there."""
        gap = np.full((1, len(TARGETS)), np.nan)
        return np.vstack([part for r in records for part in (values[fold.record == r], gap)])

    truth = side_by_side(fold.truth)
    predicted = side_by_side(fold.predicted)
    figure, axes = plots.panels(3, 2, height=2.2)
    for axis, title, values in zip(
        axes[:2], ("(a) Reference", "(b) Estimate"), (truth, predicted), strict=True
    ):
        axis.plot(values, linewidth=1, label=TARGETS)
        axis.set(title=title, ylabel="mmHg or bpm", ylim=(40, 210))
    plots.legend(axes[1], ncols=3, loc="upper center")
    for column, axis in enumerate(axes[2:5]):
        axis.plot(truth[:, column], color=plots.BLACK, linewidth=1, label="Reference")
        axis.plot(predicted[:, column], color=plots.PINK, linewidth=1, label="Estimate")
        axis.set(title=f"({'cde'[column]}) {TARGETS[column]}", ylabel=UNITS[column])
    plots.legend(axes[2], ncols=2)
    for axis in axes[:5]:
        axis.set_xlabel("Test window, record by record")
        for gap in np.flatnonzero(np.isnan(truth[:, 0]))[:-1]:
            axis.axvline(gap, color="#DDDDDD", linewidth=0.8, zorder=0)

    by_fold = [
        [np.corrcoef(a[ours.fold == n], b[ours.fold == n])[0, 1] for n in set(ours.fold)]
        for a, b in zip(ours.truth.T, ours.predicted.T, strict=True)
    ]
    axes[5].boxplot(by_fold, tick_labels=TARGETS)
    axes[5].set(title="(f) Over the folds", ylabel="Correlation")
    caption = (
        f"Fig. 4. References and estimates with shuffled windows, for {len(records)} records of "
        f"the first fold. The last is its worst in SBP, of those with {TRACED_WINDOWS} test "
        "windows or more."
    )
    sheet.figure("fig4", caption, figure)


def _histograms(sheet: Sheet, found: dict[str, Predictions]) -> None:
    figure, axes = plots.panels(1, 3)
    for column, axis in enumerate(axes):
        for name in (SHUFFLED, UNSEEN):
            error = found[name].error[:, column]
            weights = np.full(len(error), 100 / len(error))
            axis.hist(error, np.arange(-50, 51), weights=weights, histtype="step", label=name)
        axis.set(title=TARGETS[column], xlabel=f"Error ({UNITS[column]})", ylabel="% of windows")
    entries = axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=2, frameon=False)
    sheet.figure("fig5", "Fig. 5. The errors, in bins of one unit.", figure)


def _agreement(sheet: Sheet, found: dict[str, Predictions]) -> None:
    figure, axes = plots.panels(4, 2, height=2.3)
    rows = itertools.product((SHUFFLED, UNSEEN), enumerate(TARGETS[:2]))
    for (left, right), (name, (column, target)) in zip(axes.reshape(-1, 2), rows, strict=True):
        ours = found[name]
        shown = ours.only(np.arange(0, len(ours.truth), len(ours.truth) // MOST_POINTS + 1))
        truth = shown.truth[:, column]
        estimate = shown.predicted[:, column]
        plots.agreement(left, f"{target}, {name}", truth, estimate, "mmHg")

        bias = ours.error[:, column].mean()
        reach = LIMITS_SD * ours.error[:, column].std()
        right.plot((truth + estimate) / 2, estimate - truth, ".", markersize=2, alpha=0.4)
        right.axhline(bias, color=plots.BLACK, linewidth=1)
        for limit in (bias - reach, bias + reach):
            right.axhline(limit, color=plots.RED, linewidth=1, linestyle="--")
        right.set_title(f"Bias {number(bias, 1)}, 95% limits ±{number(reach, 1)}")
        right.set(xlabel="Mean of the two (mmHg)", ylabel="Error (mmHg)")
    caption = "Fig. 6. Agreement and Bland-Altman plots of each pressure, for a sample of windows."
    sheet.figure("fig6", caption, figure)
