"""What the 1 s verifier recognises: the person, the moment, or the sensor's level."""

import numpy as np
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis

from common.metrics.intervals import crossed
from common.metrics.verification import eer
from experiments.context import Context
from experiments.pulseid import profiles, trials
from experiments.pulseid.cohorts import study
from experiments.pulseid.trials import Trial
from experiments.report.protocols import CHUNKS_AT_RANDOM, CHUNKS_IN_TIME_ORDER, MEAN_AND_SPREAD
from experiments.report.sheet import Sheet, interval
from pulseid.partition import TEST, TRAIN

# How each protocol orders the chunks, and how it normalises them.
VARIANTS = {
    CHUNKS_AT_RANDOM: ("random", "training"),
    CHUNKS_IN_TIME_ORDER: ("time", "training"),
    "time order, each chunk normalised": ("time", "chunk"),
    "enrol on one recording, test on another": ("recordings", "training"),
}
POOLED_S = (10, 30)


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


def run(context: Context) -> Sheet:
    sheet, both = study(context)
    targets = context.pick(profiles.TARGETS_OF_OTHER_PROTOCOLS)
    lines = []
    if targets:
        sheet.cut(f"at most {targets} targets in each draw.")
    for cohort in both:
        found = {}
        for name, (order, normalise) in VARIANTS.items():
            planned = trials.plan(context, cohort, 1, order, normalise, targets)
            found[name] = trials.train(context, planned, f"{cohort.name}, {name}")
        in_order = found[CHUNKS_IN_TIME_ORDER]
        for seconds in POOLED_S:
            found[f"time order, pooled over {seconds} s"] = [
                pooled_over(t, seconds) for t in in_order
            ]
        found[MEAN_AND_SPREAD] = list(map(mean_and_spread, found[CHUNKS_AT_RANDOM]))
        found[f"{MEAN_AND_SPREAD}, time order"] = list(map(mean_and_spread, in_order))
        for name, scored in found.items():
            area = crossed(trials.aucs(scored, TEST))
            equal = crossed(trials.by_draw(scored, lambda trial: eer(*trial.of(TEST))))
            sheet.beside(("3", f"{cohort.row} 1 s", "Test AUC"), area, name, cohort.data)
            people = len({trial.target for trial in scored})
            lines.append([name, cohort.name, interval(area), f"{equal.value:.2f}", people])
    sheet.table(
        "protocols",
        "PulseID under other protocols: Test, 1 s chunks",
        ["Protocol", "Data", "AUC [95%]", "EER", "People"],
        lines,
        "The baseline sees only a chunk's mean and SD. Pooled scores are means over consecutive "
        "chunks. Only a few people have two recordings.",
    )
    return sheet
