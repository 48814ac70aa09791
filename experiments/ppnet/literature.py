"""Tables III to V: our row computed, and the other studies' rows quoted."""

import numpy as np

from common.metrics.errors import mae
from common.metrics.intervals import Estimate, alone
from experiments.context import Context
from experiments.ppnet.folds import SHUFFLED, Predictions, every_protocol, protocol
from experiments.ppnet.windows import study
from experiments.report.published import published
from experiments.report.sheet import Sheet, interval, plus_minus
from ppnet.settings import TARGETS


def _scores(error: np.ndarray, found: Predictions) -> dict[str, Estimate]:
    """The MAE, and its SD between folds, which is what the paper's own ± is."""
    by_fold = [np.abs(error[found.fold == fold]).mean() for fold in np.unique(found.fold)]
    spread = np.std(by_fold, ddof=1) if len(by_fold) > 1 else np.nan
    return {"MAE": mae(error, found.record), "SD": Estimate(float(spread), n=len(by_fold))}


def _table(context: Context, table: str, title: str, targets: tuple[str, ...]) -> Sheet:
    started = study(context)
    sheet = started.sheet
    found = every_protocol(started)
    quoted = [place for place, entry in published("ppnet").items() if entry.quoted]
    works = dict.fromkeys(row for in_table, row, _ in quoted if in_table == table)
    lines = [
        [f"{work} (quoted)", *(sheet.printed(table, work, f"{t} MAE", f"{t} SD") for t in targets)]
        for work in works
    ]
    lines.append(["PP-Net, published", *(sheet.printed(table, t, "MAE", "SD") for t in targets)])
    intervals = []
    for name, ours in found.items():
        lines.append([f"ours: {name}"])
        for target in targets:
            scores = _scores(ours.error[:, TARGETS.index(target)], ours)
            lines[-1].append(plus_minus(scores["MAE"], scores["SD"]))
            if name == SHUFFLED:
                intervals.append(f"{target} {interval(scores['MAE'])}")
                for metric, value in scores.items():
                    sheet.claim((table, target, metric), alone(value), name)
            else:
                sheet.beside((table, target, "MAE"), scores["MAE"], protocol(name))
    ours = found[SHUFFLED]
    in_text = {"III": ("BP", np.abs(ours.error[:, :2]).mean(axis=1)), "V": ("HR", ours.error[:, 2])}
    if table in in_text:
        row, error = in_text[table]
        for metric, value in _scores(error, ours).items():
            sheet.claim(("text", row, metric), alone(value), SHUFFLED)
    note = f"PP-Net's ± is the SD between folds. Ours with 95% intervals: {'; '.join(intervals)}."
    name = {"III": "table3", "IV": "table4", "V": "table5"}[table]
    sheet.table(name, f"PP-Net Table {table}: {title}", ["Work", *targets], lines, note)
    return sheet


def on_mimic(context: Context) -> Sheet:
    return _table(context, "III", "beside other work on MIMIC, MAE±SD in mmHg", TARGETS[:2])


def on_other_sets(context: Context) -> Sheet:
    return _table(context, "IV", "beside work on other data, MAE±SD in mmHg", TARGETS[:2])


def heart_rate(context: Context) -> Sheet:
    return _table(context, "V", "beside work on SPC, MAE±SD in bpm", TARGETS[2:])
