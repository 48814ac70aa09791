"""What the 1 s verifier recognises: the person, the moment, or the sensor's level."""

from typing import NamedTuple

import numpy as np
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis

from common.metrics.intervals import Estimate, crossed
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.pulseid import cohorts, profiles, trials
from experiments.pulseid.trials import Trial
from experiments.report.ledger import Ledger
from experiments.report.protocols import (
    ANOTHER_RECORDING,
    CHUNKS_AT_RANDOM,
    CHUNKS_IN_TIME_ORDER,
    MEAN_AND_SPREAD,
)
from experiments.report.sheet import Sheet, interval, number
from pulseid.partition import TEST, TRAIN

# How each protocol orders the chunks, and how it normalises them.
VARIANTS = {
    CHUNKS_AT_RANDOM: ("random", "training"),
    CHUNKS_IN_TIME_ORDER: ("time", "training"),
    "time order, each chunk normalised": ("time", "chunk"),
    ANOTHER_RECORDING: ("recordings", "training"),
}
POOLED_S = (10, 30)


class Row(NamedTuple):
    protocol: str
    cohort: str
    auc: Estimate
    eer: Estimate
    people: int


def mean_and_spread(trial: Trial) -> Trial:
    """The same trial, scored by two Gaussians on each chunk's mean and log SD."""
    x = trial.fold.data.arrays["x"][..., 0].astype(float)
    train = trial.part == TRAIN
    features = np.column_stack([x.mean(axis=1), np.log(x.std(axis=1) + 1e-9)])
    features /= features[train].std(axis=0)
    model = QuadraticDiscriminantAnalysis(reg_param=1e-3, tol=1e-12)
    model.fit(features[train], trial.person[train] == trial.target)
    return trial._replace(score=model.decision_function(features))


def pooled_over(trial: Trial, count: int) -> Trial:
    """Test's scores averaged over each run of `count` chunks of one person."""
    people: list[int] = []
    scores: list[float] = []
    for name in np.unique(trial.person[trial.part == TEST]):
        by_chunk = trial.score[(trial.part == TEST) & (trial.person == name)]
        runs = np.array_split(by_chunk, max(len(by_chunk) // count, 1))
        scores += [run.mean() for run in runs]
        people += [name] * len(runs)
    part = np.full(len(people), TEST)
    return trial._replace(person=np.array(people), part=part, score=np.array(scores))


def plan(context: Context) -> Plan:
    targets = context.pick(profiles.TARGETS_OF_OTHER_PROTOCOLS)
    for cohort in cohorts.both(context):
        for name, (order, normalise) in VARIANTS.items():
            planned = trials.plan(context, cohort, 1, order, normalise, targets)
            yield trials.as_set(f"{cohort.name}, {name}", planned)


def score(context: Context, fits: Fits, ledger: Ledger) -> list[Row]:
    rows = []
    for cohort in cohorts.entered(context, ledger):
        found = {name: trials.scored(fits[f"{cohort.name}, {name}"]) for name in VARIANTS}
        in_order = found[CHUNKS_IN_TIME_ORDER]
        for seconds in POOLED_S:
            pooled = [pooled_over(trial, seconds) for trial in in_order]
            found[f"time order, pooled over {seconds} s"] = pooled
        found[MEAN_AND_SPREAD] = list(map(mean_and_spread, found[CHUNKS_AT_RANDOM]))
        found[f"{MEAN_AND_SPREAD}, time order"] = list(map(mean_and_spread, in_order))
        for name, scored in found.items():
            auc = crossed(trials.aucs(scored, TEST))
            ledger.beside(("3", f"{cohort.row} 1 s", "Test AUC"), auc, name, cohort.data)
            people = len({trial.target for trial in scored})
            rows.append(Row(name, cohort.name, auc, crossed(trials.eers(scored)), people))
    return rows


def render(rows: list[Row], sheet: Sheet) -> None:
    if targets := profiles.TARGETS_OF_OTHER_PROTOCOLS.at(sheet.summary.profile):
        sheet.cut(f"at most {targets} targets in each draw.")
    lines = [[r.protocol, r.cohort, interval(r.auc), number(r.eer), r.people] for r in rows]
    sheet.table(
        "protocols",
        "PulseID under other protocols: Test, 1 s chunks",
        ["Protocol", "Data", "AUC [95%]", "EER", "People"],
        lines,
        "The baseline sees only a chunk's mean and SD. Pooled scores are means over consecutive "
        "chunks. Only a few people have two recordings.",
    )
