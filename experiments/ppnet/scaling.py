"""How the error of one fold changes with the number of records, and with twice the epochs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from common import baselines
from common.metrics import errors
from common.metrics.intervals import Estimate, pooled
from experiments.context import Context
from experiments.fits import Fits, FitSet, Fold, Plan
from experiments.ppnet import folds
from experiments.ppnet.windows import study
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number
from ppnet.labels import Windows
from ppnet.settings import TARGETS

FEWER = "PP-Net, fewer records"
LONGER = "PP-Net, twice the epochs"
EVERY_NTH_RECORD = (8, 4, 2)  # so each set of records holds the one before
SBP = TARGETS.index("SBP")


class Point(NamedTuple):
    maes: list[Estimate]  # for each target
    own_mean_sbp_mae: Estimate


class Scores(NamedTuple):
    by_records: dict[int, Point]
    by_epochs: dict[int, list[Estimate]]
    change: list[Estimate]  # of each MAE, with the longer training


def plan(context: Context) -> Plan:
    stated = folds.folds(context, "variant")[0]
    record = study(context).windows.record
    yield FitSet(folds.label_of("variant"), [stated])
    yield FitSet(FEWER, [_of_fewer_records(stated, record, nth) for nth in EVERY_NTH_RECORD])
    settings = replace(stated.settings, epochs=2 * stated.settings.epochs)
    yield FitSet(LONGER, [replace(stated, settings=settings, cost_s=2 * stated.cost_s)])


def _of_fewer_records(stated: Fold, record: np.ndarray, nth: int) -> Fold:
    train = stated.arguments["train"]
    test = stated.arguments["test"]
    kept = np.unique(record[train])[::nth]
    arguments = stated.arguments | {
        "train": train[np.isin(record[train], kept)],
        "test": test[np.isin(record[test], kept)],
    }
    return replace(stated, arguments=arguments, cost_s=stated.cost_s / nth)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    study(context).enter(ledger)
    windows = study(context).windows
    stated = list(fits[folds.label_of("variant")].finished)

    shared_test = fits[FEWER].folds[0].arguments["test"]
    by_records = {}
    for fold, result in [*fits[FEWER].finished, *stated]:
        train = fold.arguments["train"]
        predicted = result["predicted"][np.isin(fold.arguments["test"], shared_test)]
        count = len(np.unique(windows.record[train]))
        by_records[count] = _point(windows, train, shared_test, predicted)

    test = fits[LONGER].folds[0].arguments["test"]
    record = windows.record[test]
    absolute_errors = {
        fold.settings.epochs: np.abs(result["predicted"] - windows.labels[test])
        for fold, result in [*stated, *fits[LONGER].finished]
    }
    by_epochs = {epochs: _means(error, record) for epochs, error in absolute_errors.items()}
    change = []
    if len(absolute_errors) == 2:
        shorter, longer = absolute_errors.values()
        change = _means(longer - shorter, record)
    return Scores(by_records, by_epochs, change)


def _means(by_target: np.ndarray, record: np.ndarray) -> list[Estimate]:
    return [pooled(record, column) for column in by_target.T]


def _point(windows: Windows, train: np.ndarray, test: np.ndarray, predicted: np.ndarray) -> Point:
    truth = windows.labels[test]
    record = windows.record[test]
    own_mean = baselines.own_mean(windows.labels, windows.record, train, test)
    return Point(
        maes=_means(np.abs(predicted - truth), record),
        own_mean_sbp_mae=errors.mae((own_mean - truth)[:, SBP], record),
    )


def render(scores: Scores, sheet: Sheet) -> None:
    folds.say_what_is_cut(sheet, ("variant",))
    columns = [f"{target} [95%]" for target in TARGETS]
    lines = []
    for count, point in scores.by_records.items():
        lines.append([f"{count:,}", *map(interval, point.maes), number(point.own_mean_sbp_mae)])
    sheet.table(
        "records",
        "PP-Net by the number of records that it trains on, MAE in mmHg and bpm",
        ["Records", *columns, "SBP of the record's own mean"],
        lines,
        "Every row has the same epochs, and the same test windows: those of the first row's "
        "records. Intervals resample records, with one seed.",
    )

    lines = [[str(epochs), *map(interval, maes)] for epochs, maes in scores.by_epochs.items()]
    if scores.change:
        lines.append(["change", *map(interval, scores.change)])
    sheet.table(
        "epochs",
        "PP-Net with twice the epochs, MAE in mmHg and bpm",
        ["Epochs", *columns],
        lines,
        "Sec. III-C finds no improvement beyond 50 epochs. Both rows have one seed and the same "
        "test windows, and no setting is chosen by them. Intervals resample records.",
    )
    if scores.by_records:
        _draw(scores.by_records, sheet)


def _draw(by_records: dict[int, Point], sheet: Sheet) -> None:
    counts = list(by_records)
    network = [point.maes[SBP] for point in by_records.values()]
    own_mean = [point.own_mean_sbp_mae.value for point in by_records.values()]
    published_count = int(sheet.printed("text", "data", "records kept").replace(",", ""))
    published_mae = float(sheet.printed("III", "SBP", "MAE"))

    figure, (axis,) = plots.panels(1, 1, width=6)
    axis.semilogx(counts, [mae.value for mae in network], "o-", color=plots.BLUE, label="Ours")
    lows = [mae.low for mae in network]
    highs = [mae.high for mae in network]
    axis.fill_between(counts, lows, highs, color=plots.BLUE, alpha=0.15)
    axis.plot(counts, own_mean, "--", color=plots.GREEN, label="The record's own mean")
    axis.plot(published_count, published_mae, "D", color=plots.BLACK, label="Published")
    ticks = [*counts, published_count]
    axis.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axis.minorticks_off()
    axis.set(xlabel="Records", ylabel="Systolic MAE (mmHg)", ylim=(0, None))
    plots.legend(axis, loc="lower right")
    sheet.figure("records", "The systolic error against the number of records.", figure)
