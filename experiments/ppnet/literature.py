"""Tables III to V: our row computed, and the other studies' rows quoted."""

from dataclasses import dataclass

import numpy as np

from common.metrics.errors import mae
from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.ppnet import folds
from experiments.ppnet.folds import SHUFFLED, Predictions
from experiments.report.ledger import Ledger
from experiments.report.published import published
from experiments.report.sheet import Sheet, interval, plus_minus
from ppnet.settings import TARGETS

Scores = dict[str, dict[str, dict[str, Estimate]]]  # by predictor, target and metric


def _maes_by_fold(error: np.ndarray, found: Predictions) -> list[float]:
    return [np.abs(of_fold).mean() for of_fold in found.by_fold(error)]


def _mae_and_sd(error: np.ndarray, found: Predictions) -> dict[str, Estimate]:
    """The MAE, and its SD between folds, which is what the paper's own ± is."""
    by_fold = _maes_by_fold(error, found)
    spread = np.std(by_fold, ddof=1) if len(by_fold) > 1 else np.nan
    return {"MAE": mae(error, found.record), "SD": Estimate(float(spread), n=len(by_fold))}


@dataclass(frozen=True)
class Comparison:
    """One of the three tables."""

    name: str
    table: str
    title: str
    targets: tuple[str, ...]
    in_text: str = ""  # the row under which the text gives the mean of these targets

    def plan(self, context: Context) -> Plan:
        return folds.both_protocols(context)

    def score(self, context: Context, fits: Fits, ledger: Ledger) -> Scores:
        found = folds.every_protocol(context, fits, ledger)
        scores: Scores = {name: {} for name in found}
        for name, ours in found.items():
            for target in self.targets:
                error = ours.error[:, TARGETS.index(target)]
                errors = _mae_and_sd(error, ours)
                by_fold = _maes_by_fold(error, ours)
                scores[name][target] = errors
                folds.enter(ledger, (self.table, target, "MAE"), errors["MAE"], name, by_fold)
                if name == SHUFFLED:
                    folds.enter(ledger, (self.table, target, "SD"), errors["SD"], name)
        if self.in_text:
            columns = [TARGETS.index(target) for target in self.targets]
            error = np.abs(found[SHUFFLED].error[:, columns]).mean(axis=1)
            errors = _mae_and_sd(error, found[SHUFFLED])
            by_fold = _maes_by_fold(error, found[SHUFFLED])
            folds.enter(ledger, ("text", self.in_text, "MAE"), errors["MAE"], SHUFFLED, by_fold)
            folds.enter(ledger, ("text", self.in_text, "SD"), errors["SD"], SHUFFLED)
        return scores

    def render(self, scores: Scores, sheet: Sheet) -> None:
        folds.say_what_is_cut(sheet)
        table = self.table
        quoted = [place for place, entry in published("ppnet").items() if entry.quoted]
        lines = []
        for work in dict.fromkeys(row for in_table, row, _ in quoted if in_table == table):
            cells = [sheet.printed(table, work, f"{t} MAE", f"{t} SD") for t in self.targets]
            lines.append([f"{work} (quoted)", *cells])
        cells = [sheet.printed(table, target, "MAE", "SD") for target in self.targets]
        lines.append(["PP-Net, published", *cells])
        for name, by_target in scores.items():
            cells = [plus_minus(errors["MAE"], errors["SD"]) for errors in by_target.values()]
            lines.append([f"ours: {name}", *cells])
        intervals = "; ".join(f"{t} {interval(scores[SHUFFLED][t]['MAE'])}" for t in self.targets)
        note = f"PP-Net's ± is the SD between folds. Ours with 95% intervals: {intervals}."
        title = f"PP-Net Table {table}: {self.title}"
        sheet.table(self.name, title, ["Work", *self.targets], lines, note)


PRESSURES = ("DBP", "SBP")
ON_MIMIC = Comparison(
    "table3", "III", "beside other work on MIMIC, MAE±SD in mmHg", PRESSURES, "BP"
)
ON_OTHER_SETS = Comparison("table4", "IV", "beside work on other data, MAE±SD in mmHg", PRESSURES)
HEART_RATE = Comparison("table5", "V", "beside work on SPC, MAE±SD in bpm", ("HR",), "HR")
