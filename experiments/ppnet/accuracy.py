"""Table I-A, and beside it how much of the accuracy comes from having met the patient."""

import numpy as np

from common.metrics import errors
from common.metrics.intervals import Estimate, alone, pooled
from experiments.context import Context
from experiments.ppnet.folds import SHUFFLED, Predictions, every_protocol, protocol
from experiments.ppnet.windows import study
from experiments.report.sheet import Sheet, interval, number
from ppnet.settings import TARGETS

NORMALISED = ("NMAE", "NRMSE")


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


def run(context: Context) -> Sheet:
    started = study(context)
    found = every_protocol(started)
    _table_1a(started.sheet, found[SHUFFLED])
    _protocols(started.sheet, found)
    return started.sheet


def _table_1a(sheet: Sheet, ours: Predictions) -> None:
    lines = []
    for row in (*TARGETS, "Total"):
        line = [row]
        for metric, value in normalised(ours, row).items():
            sheet.claim(("I-A", row, metric), alone(value), SHUFFLED)
            line += [sheet.printed("I-A", row, metric), interval(value, 3)]
        lines.append([*line, number(by_range(ours, row)["NMAE"], 3)])
    levels = ", ".join(number(level, 0) for level in mean_level(ours))
    sheet.table(
        "table1a",
        "PP-Net Table I-A: shuffled windows",
        ["Target", "NMAE paper", "NMAE ours [95%]", "NRMSE paper", "NRMSE ours [95%]", "By range"],
        lines,
        "The measure that the paper cites divides by the mean reference or the mean estimate, "
        f"whichever is lower: {levels} for DBP, SBP (mmHg) and HR (bpm). The last column is NMAE "
        "over the range of the training labels. Intervals resample records.",
    )


def _protocols(sheet: Sheet, found: dict[str, Predictions]) -> None:
    printed = [
        sheet.printed(t, row, "MAE") for t, row in (("III", "DBP"), ("III", "SBP"), ("V", "HR"))
    ]
    lines = [["published", *printed, *(sheet.printed("I-A", "Total", m) for m in NORMALISED)]]
    for name, other in found.items():
        totals = normalised(other)
        if name != SHUFFLED:
            for row in (*TARGETS, "Total"):
                for metric, value in normalised(other, row).items():
                    sheet.beside(("I-A", row, metric), value, protocol(name))
        maes = [number(errors.mae(column, other.record)) for column in other.error.T]
        lines.append([name, *maes, *(number(totals[metric], 3) for metric in NORMALISED)])
    sheet.table(
        "protocols",
        "PP-Net with and without having met the patient, MAE in mmHg and bpm",
        ["Predictor", *TARGETS, *NORMALISED],
        lines,
        "The means and the calibration reading alone see no PPG. Calibration shifts a record's "
        "estimates by the error on its first window.",
    )
