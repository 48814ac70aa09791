"""Table I-A, and beside it how much of the accuracy comes from having met the patient."""

from typing import NamedTuple

import numpy as np

from common.metrics import errors
from common.metrics.intervals import Estimate, pooled
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.ppnet import folds
from experiments.ppnet.folds import SHUFFLED, Predictions
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number
from ppnet.settings import TARGETS

NORMALISED = ("NMAE", "NRMSE")
ROWS = (*TARGETS, "Total")


class Scores(NamedTuple):
    normalised: dict[str, dict[str, dict[str, Estimate]]]  # by predictor, row and metric
    maes: dict[str, list[Estimate]]  # by predictor, for each target
    nmae_by_range: dict[str, Estimate]
    mean_levels: np.ndarray


def normalised(found: Predictions, row: str = "Total") -> dict[str, Estimate]:
    """NMAE and NRMSE of one target, over its `mean_level`. The total is the mean of the three."""
    return _over(mean_level(found), found, row)


def by_range(found: Predictions, row: str = "Total") -> dict[str, Estimate]:
    """The same over the range of the training labels."""
    return _over(found.divisor, found, row)


def mean_level(found: Predictions) -> np.ndarray:
    """The divisor of Gustafson and Yu (2012), whom the paper cites: the lower of the two means."""
    if not len(found.truth):
        return np.full(len(TARGETS), np.nan)
    return np.minimum(found.truth.mean(axis=0), found.predicted.mean(axis=0))


def _over(divisor: np.ndarray, found: Predictions, row: str) -> dict[str, Estimate]:
    share = found.error / divisor
    if row in TARGETS:
        of_target = share[:, TARGETS.index(row)]
        return {
            "NMAE": errors.nmae(of_target, 1, found.record),
            "NRMSE": errors.nrmse(of_target, 1, found.record),
        }
    return {
        "NMAE": errors.nmae(np.abs(share).mean(axis=1), 1, found.record),
        "NRMSE": pooled(found.record, *share.T**2, statistic=lambda *m: np.sqrt(m).mean(axis=0)),
    }


def plan(context: Context) -> Plan:
    return folds.both_protocols(context)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    found = folds.every_protocol(context, fits, ledger)
    by_predictor = {}
    maes = {}
    for name, predictions in found.items():
        by_predictor[name] = {row: normalised(predictions, row) for row in ROWS}
        for row, by_metric in by_predictor[name].items():
            for metric, value in by_metric.items():
                folds.enter_normalised(ledger, ("I-A", row, metric), value, name)
        maes[name] = [errors.mae(column, predictions.record) for column in predictions.error.T]
    nmae_by_range = {row: by_range(found[SHUFFLED], row)["NMAE"] for row in ROWS}
    return Scores(by_predictor, maes, nmae_by_range, mean_level(found[SHUFFLED]))


def render(scores: Scores, sheet: Sheet) -> None:
    folds.say_what_is_cut(sheet)
    _table_1a(scores, sheet)
    _protocols(scores, sheet)


def _table_1a(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for row, by_metric in scores.normalised[SHUFFLED].items():
        line = [row]
        for metric, value in by_metric.items():
            line += [sheet.printed("I-A", row, metric), interval(value, 3)]
        lines.append([*line, number(scores.nmae_by_range[row], 3)])
    levels = ", ".join(number(level, 0) for level in scores.mean_levels)
    sheet.table(
        "table1a",
        "PP-Net Table I-A: shuffled windows",
        ["Target", "NMAE paper", "NMAE ours [95%]", "NRMSE paper", "NRMSE ours [95%]", "By range"],
        lines,
        "The paper's NMAEs do not follow from its own MAEs by the measure that it cites, so the "
        "scales differ and nothing here is judged; the next table compares the MAEs. That measure "
        "divides by the mean reference or the mean estimate, whichever is lower: "
        f"{levels} for DBP, SBP (mmHg) and HR (bpm). The last column is NMAE over the range of the "
        "training labels. Intervals resample records.",
    )


def _protocols(scores: Scores, sheet: Sheet) -> None:
    printed = [
        sheet.printed(t, row, "MAE") for t, row in (("III", "DBP"), ("III", "SBP"), ("V", "HR"))
    ]
    lines = [["published", *printed, *(sheet.printed("I-A", "Total", m) for m in NORMALISED)]]
    for name, maes in scores.maes.items():
        totals = scores.normalised[name]["Total"].values()
        lines.append([name, *map(number, maes), *(number(total, 3) for total in totals)])
    sheet.table(
        "protocols",
        "PP-Net with and without having met the patient, MAE in mmHg and bpm",
        ["Predictor", *TARGETS, *NORMALISED],
        lines,
        "The means and the calibration reading alone see no PPG. Calibration shifts a record's "
        "estimates by the error on its first window.",
    )
