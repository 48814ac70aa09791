"""Table I, identification: each person against the rest."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import precision_recall_fscore_support

from common.datasets import spc
from common.metrics.intervals import Estimate, bootstrap, of_repeats
from experiments.context import Context
from experiments.cornet import folds, profiles, table1
from experiments.fits import Fits, FitSet, Plan
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number

METRICS = ["accuracy", "F1", "recall", "precision"]
PROTOCOL = protocols.SHUFFLED
SHUFFLED = "CorNET identification"
IN_TIME_ORDER = "CorNET identification, time order"

Metrics = dict[str, Estimate]


class Scores(NamedTuple):
    by_row: dict[str, Metrics]  # each subject, and the mean
    in_time_order: Metrics | None
    always_no: Estimate  # its accuracy
    epochs: int
    fits: int
    fits_in_time_order: int
    all_fits: int


def fit_set(context: Context, label: str, each: int, borrowed: bool = False) -> FitSet:
    """`each` fold of every person, `SHUFFLED` or `IN_TIME_ORDER`."""
    settings = table1.identity_settings(context)
    in_time_order = label == IN_TIME_ORDER
    fits = folds.identity(table1.records(context), settings, each, context.seed, in_time_order)
    return FitSet(label, fits, borrowed=borrowed)


def plan(context: Context) -> Plan:
    yield fit_set(context, SHUFFLED, context.pick(profiles.IDENTITY).folds)
    yield fit_set(context, IN_TIME_ORDER, context.pick(profiles.TIME_ORDER_FOLDS), borrowed=True)


def by_fold(fits: FitSet) -> pd.DataFrame:
    """One row a fold: the target, its `METRICS`, and the accuracy of always answering no."""
    rows = []
    for fold, result in fits.finished:
        target = fold.arguments["target"]
        truth = fold.data.arrays["person"][fold.arguments["test"]] == target
        said = result["probability"] > 0.5
        precision, recall, f1, _ = precision_recall_fscore_support(
            truth, said, average="binary", zero_division=0
        )
        rows.append([target, np.mean(said == truth), f1, recall, precision, 1 - truth.mean()])
    return pd.DataFrame(rows, columns=["target", *METRICS, "no"], dtype=float)


def means(frame: pd.DataFrame) -> Metrics:
    """Each column's mean over people, resampling them. No verdict uses these intervals."""
    by_person = frame.groupby("target").mean()
    return {name: bootstrap(by_person[name]) for name in [*METRICS, "no"]}


def has_everyone(context: Context, frame: pd.DataFrame) -> bool:
    """Whether each person has a fit. A mean over fewer people stands beside no published one."""
    people = {record.person for record in table1.records(context)}
    return frame["target"].nunique() == len(people)


def _over_folds(frame: pd.DataFrame) -> Metrics:
    """Each metric's mean over people, with the interval that their folds give."""
    found = {name: of_repeats(frame["target"], frame[name]) for name in METRICS}
    return {
        name: score._replace(low=np.clip(score.low, 0, 1), high=np.clip(score.high, 0, 1))
        for name, score in found.items()
    }


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    subjects = sorted({spc.subject_number(record.person) for record in table1.records(context)})
    epochs = table1.identity_settings(context).epochs
    frame = by_fold(fits[SHUFFLED])
    ledger.judged &= has_everyone(context, frame) and epochs >= profiles.IDENTITY_EPOCHS

    by_row = {}
    for target, subject in enumerate(subjects):
        of_person = frame[frame["target"] == target]
        # One fold holds some 30 of a person's windows, which is too few to judge.
        judged = ledger.judged and len(of_person) == profiles.FOLDS
        by_row[f"S{subject}"] = _claimed(ledger, f"S{subject}", of_person, judged)
    by_row["Mean"] = _claimed(ledger, "Mean", frame, ledger.judged)

    always_no = means(frame)["no"]
    ledger.beside(("I", "Mean", "accuracy"), always_no, protocols.ALWAYS_NO)
    ledger.beside(("I", "Mean", "F1"), Estimate(0, n=always_no.n), protocols.ALWAYS_NO)
    blocks = by_fold(fits[IN_TIME_ORDER])
    in_time_order = means(blocks) if has_everyone(context, blocks) else None
    all_fits = profiles.FOLDS * len(subjects)
    return Scores(by_row, in_time_order, always_no, epochs, len(frame), len(blocks), all_fits)


def _claimed(ledger: Ledger, row: str, frame: pd.DataFrame, judged: bool) -> Metrics:
    ours = _over_folds(frame)
    for name in METRICS:
        ledger.claim(("I", row, name), ours[name], PROTOCOL, stand_in=not judged)
    return ours


def label_short_training(epochs: int, sheet: Sheet) -> None:
    if epochs < profiles.IDENTITY_EPOCHS:
        sheet.cut(f"{epochs} of {profiles.IDENTITY_EPOCHS} epochs.")


def render(scores: Scores, sheet: Sheet) -> None:
    if scores.fits < scores.all_fits:
        sheet.cut(f"{scores.fits} of the {scores.all_fits} fits. PROFILE=paper runs all.")
    if scores.fits_in_time_order < scores.all_fits:
        sheet.cut_rows(f"{scores.fits_in_time_order} of its {scores.all_fits} fits.", "Time order")
    label_short_training(scores.epochs, sheet)
    lines = []
    for row, ours in scores.by_row.items():
        cells = [f"{sheet.printed('I', row, name)} / {number(ours[name])}" for name in METRICS]
        lines.append([row, *cells, sheet.verdict("I", row, "F1")])
    if scores.in_time_order:
        lines.append(["Time order", *(number(scores.in_time_order[m]) for m in METRICS), ""])
    lines.append(["Always no", number(scores.always_no), "0.00", "0.00", "–", ""])
    mean = scores.by_row["Mean"]
    sheet.table(
        "table1-id",
        "CorNET Table I: identification, shuffled windows, published / ours",
        ["Subject", "Accuracy", "F1", "Recall", "Precision", "Verdict of F1"],
        lines,
        f"Mean accuracy {interval(mean['accuracy'], 3)} and F1 {interval(mean['F1'])}; intervals "
        f"come from each person's folds. Every network trains for {scores.epochs} epochs. Subjects "
        "are numbered as they first appear in all 23 records, which gives S15 and S18 two records "
        "each, as in the paper. Shuffled test windows overlap training windows.",
    )
