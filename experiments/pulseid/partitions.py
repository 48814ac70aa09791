"""Table 2: how each cohort's chunks are divided."""

import numpy as np

from experiments.context import Context
from experiments.fits import Fits
from experiments.pulseid import trials
from experiments.pulseid.cohorts import Cohort, entered
from experiments.pulseid.data import Counts, cells, claim_counts
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet
from pulseid.settings import PARTS

Scores = list[tuple[Cohort, str, Counts]]  # for the target's side and the impostors'


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    scores = []
    for cohort in entered(context, ledger):
        planned = trials.plan(context, cohort)
        for side, genuine in (("target", True), ("impostor", False)):
            counts = [np.bincount(t.part[(t.person == t.target) == genuine]) for t in planned]
            names = [f"{part} {side} seconds" for part in PARTS]
            ours = dict(zip(names, np.mean(counts, axis=0).tolist(), strict=True))
            known = len(cohort.people) - cohort.strangers
            ours[f"{side} subjects"] = known if genuine else cohort.strangers
            claim_counts(ledger, "2", cohort, ours)
            scores.append((cohort, side, ours))
    return scores


def render(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for cohort, side, ours in scores:
        lines.append([f"{cohort.name} {side}", *cells(sheet, "2", cohort, ours)])
    sheet.table(
        "table2",
        "PulseID Table 2: seconds in each part for one target, published / ours",
        ["Trials", *PARTS, "Subjects"],
        lines,
        "Means over targets and draws. The impostor subjects are Test's, who appear nowhere else.",
    )
