"""Table I, identification: each person against the rest."""

import numpy as np
import pandas as pd
from sklearn.metrics import precision_recall_fscore_support

from common.datasets import spc
from common.metrics.intervals import Estimate, bootstrap, of_repeats
from experiments.context import Context
from experiments.cornet import folds, plan, profiles
from experiments.report import protocols
from experiments.report.sheet import Sheet, interval, number

METRICS = ["accuracy", "F1", "recall", "precision"]
PROTOCOL = protocols.SHUFFLED


def scores(
    context: Context, in_time_order: bool, comparing: bool, train: bool = True
) -> pd.DataFrame:
    """One row a fold: the target, its `METRICS`, and the accuracy of always answering no.

    For `comparing` the two protocols, both have as many folds as the one in time order.
    """
    each = context.pick(profiles.TIME_ORDER_FOLDS) if comparing else plan.identity_folds(context)
    settings = plan.identity_settings(context)
    fits = folds.identity(plan.records(context), settings, each, context.seed, in_time_order)
    label = "CorNET identification, time order" if in_time_order else "CorNET identification"
    rows = []
    for fold, result in context.run(fits, fits, label, train):
        target = fold.arguments["target"]
        truth = fold.data.arrays["person"][fold.arguments["test"]] == target
        said = result["probability"] > 0.5
        precision, recall, f1, _ = precision_recall_fscore_support(
            truth, said, average="binary", zero_division=0
        )
        rows.append([target, np.mean(said == truth), f1, recall, precision, 1 - truth.mean()])
    return pd.DataFrame(rows, columns=["target", *METRICS, "no"], dtype=float)


def means(frame: pd.DataFrame) -> dict[str, Estimate]:
    """Each column's mean over people, resampling them. No verdict uses these intervals."""
    by_person = frame.groupby("target").mean()
    return {name: bootstrap(by_person[name]) for name in [*METRICS, "no"]}


def has_everyone(context: Context, frame: pd.DataFrame) -> bool:
    """Whether each person has a fit. A mean over fewer people stands beside no published one."""
    people = {record.person for record in plan.records(context)}
    return frame["target"].nunique() == len(people)


def _over_folds(frame: pd.DataFrame) -> dict[str, Estimate]:
    """Each metric's mean over people, with the interval that their folds give."""
    found = {name: of_repeats(frame["target"], frame[name]) for name in METRICS}
    return {
        name: score._replace(low=np.clip(score.low, 0, 1), high=np.clip(score.high, 0, 1))
        for name, score in found.items()
    }


def _line(sheet: Sheet, row: str, ours: dict[str, Estimate], judged: bool) -> list[str]:
    verdicts = {
        name: sheet.claim(("I", row, name), ours[name], PROTOCOL, stand_in=not judged)
        for name in METRICS
    }
    cells = [f"{sheet.printed('I', row, name)} / {number(ours[name])}" for name in METRICS]
    return [row, *cells, verdicts["F1"]]


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "cornet", "spc2015")
    subjects = sorted({spc.subject_number(record.person) for record in plan.records(context)})
    frame = scores(context, in_time_order=False, comparing=False)

    epochs = plan.identity_settings(context).epochs
    total = profiles.FOLDS * len(subjects)
    if len(frame) < total:
        sheet.cut(
            f"{len(frame)} of the {total} fits, each of {epochs} epochs. PROFILE=paper runs all, "
            f"of {profiles.IDENTITY_EPOCHS}.",
            judged=has_everyone(context, frame) and epochs >= profiles.IDENTITY_EPOCHS,
        )

    lines = []
    for target, subject in enumerate(subjects):
        of_person = frame[frame["target"] == target]
        # One fold holds some 30 of a person's windows, which is too few to judge.
        judged = sheet.is_judged and len(of_person) == profiles.FOLDS
        lines.append(_line(sheet, f"S{subject}", _over_folds(of_person), judged))
    mean = _over_folds(frame)
    lines.append(_line(sheet, "Mean", mean, sheet.is_judged))

    in_time_order = scores(context, in_time_order=True, comparing=True, train=False)
    if has_everyone(context, in_time_order):
        later = means(in_time_order)
        lines.append(["Time order", *(number(later[name]) for name in METRICS), ""])
    always_no = means(frame)["no"]
    lines.append(["Always no", number(always_no), "0.00", "0.00", "–", ""])
    sheet.beside(("I", "Mean", "accuracy"), always_no, protocols.ALWAYS_NO)
    sheet.beside(("I", "Mean", "F1"), Estimate(0, n=always_no.n), protocols.ALWAYS_NO)
    sheet.table(
        "table1-id",
        "CorNET Table I: identification, shuffled windows, published / ours",
        ["Subject", "Accuracy", "F1", "Recall", "Precision", "Verdict of F1"],
        lines,
        f"Mean accuracy {interval(mean['accuracy'], 3)} and F1 {interval(mean['F1'])}; intervals "
        f"come from each person's folds. Every network trains for {epochs} epochs. Subjects are "
        "numbered as they first appear in all 23 records, which gives S15 and S18 two records "
        "each, as in the paper. Shuffled test windows overlap training windows.",
    )
    return sheet
