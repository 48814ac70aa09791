"""Table VIII: the AAMI check."""

from typing import NamedTuple

import numpy as np

from common.metrics import errors, pressure
from common.metrics.intervals import Estimate, pooled
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.ppnet import folds
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number
from ppnet.settings import TARGETS

METRICS = ("ME", "SD", "subjects")


class Row(NamedTuple):
    predictor: str
    mean: Estimate
    sd: Estimate
    records: int
    failures: list[str]


Scores = dict[str, list[Row]]  # by target


def plan(context: Context) -> Plan:
    return folds.both_protocols(context)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    found = folds.every_protocol(context, fits, ledger)
    scores: Scores = {"DBP": [], "SBP": []}
    for target, rows in scores.items():
        for name, ours in found.items():
            error = ours.error[:, TARGETS.index(target)]
            records = len(np.unique(ours.record))
            mean = pooled(ours.record, error)
            sd = errors.sd(error, ours.record)
            means = [of_fold.mean() for of_fold in ours.by_fold(error)]
            sds = [of_fold.std() for of_fold in ours.by_fold(error)]
            folds.enter(ledger, ("VIII", target, "ME"), mean, name, means)
            folds.enter(ledger, ("VIII", target, "SD"), sd, name, sds)
            folds.enter(ledger, ("VIII", target, "subjects"), Estimate(records, n=len(error)), name)
            rows.append(Row(name, mean, sd, records, pressure.aami_failures(error, records)))
    return scores


def render(scores: Scores, sheet: Sheet) -> None:
    folds.say_what_is_cut(sheet)
    lines = []
    for target, rows in scores.items():
        printed = [sheet.printed("VIII", target, metric) for metric in METRICS]
        lines.append(["published", target, *printed, ""])
        for predictor, mean, sd, records, failures in rows:
            outcome = f"fails {', '.join(failures)}" if failures else "passes"
            lines.append([predictor, target, number(mean), number(sd), str(records), outcome])
    sheet.table(
        "table8",
        "PP-Net Table VIII: the AAMI check, errors in mmHg",
        ["Predictor", "Target", "ME", "SD", "Records", "AAMI"],
        lines,
        f"A pass needs a mean error (estimate less reference) within {pressure.AAMI_MEAN_MMHG}, an "
        f"SD within {pressure.AAMI_SD_MMHG} and {pressure.AAMI_SUBJECTS} subjects. Like the paper "
        "we count records, though one patient may have several. This is no clinical validation.",
    )
