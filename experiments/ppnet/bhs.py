"""Table VII: the BHS grades."""

from typing import NamedTuple

import numpy as np

from common.metrics import pressure
from common.metrics.intervals import Estimate, pooled
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.ppnet import folds
from experiments.ppnet.bhs_scale import HEADINGS
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number
from ppnet.settings import TARGETS

WITHIN = {f"% within {limit} mmHg": limit for limit in pressure.BHS_LIMITS_MMHG}


class Row(NamedTuple):
    predictor: str
    shares: list[Estimate]
    grade: str


Scores = dict[str, list[Row]]  # by target


def plan(context: Context) -> Plan:
    return folds.both_protocols(context)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    found = folds.every_protocol(context, fits, ledger)
    scores: Scores = {"DBP": [], "SBP": []}
    for target, rows in scores.items():
        for name, ours in found.items():
            error = ours.error[:, TARGETS.index(target)]
            shares = []
            for metric, limit in WITHIN.items():
                percent = 100 * (np.abs(error) <= limit)
                shares.append(pooled(ours.record, percent))
                by_fold = [of_fold.mean() for of_fold in ours.by_fold(percent)]
                folds.enter(ledger, ("VII", target, metric), shares[-1], name, by_fold)
            rows.append(Row(name, shares, pressure.bhs_grade(error) if len(error) else "–"))
    return scores


def share(percent: Estimate) -> str:
    """Rounded down, so that a share which misses a grade's limit never prints as that limit."""
    return number(np.floor(np.round(10 * percent.value, 6)) / 10, 1)


def render(scores: Scores, sheet: Sheet) -> None:
    folds.say_what_is_cut(sheet)
    lines = []
    for target, rows in scores.items():
        lines.append(["published", target, *(sheet.printed("VII", target, m) for m in WITHIN), ""])
        lines += [[row.predictor, target, *map(share, row.shares), row.grade] for row in rows]
    title = "PP-Net Table VII: % of errors within each limit, and the BHS grade"
    columns = ["Predictor", "Target", *HEADINGS, "Grade"]
    sheet.table("table7", title, columns, lines, "Our shares are rounded down.")
