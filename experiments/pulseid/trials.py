"""Verifiers for every target over several draws of people, and their scores."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from common.metrics import verification
from experiments.context import Context
from experiments.fits import Data, FitSet, Fold
from experiments.pulseid import profiles
from experiments.pulseid.cohorts import OWN_COHORT, Cohort
from pulseid import partition
from pulseid.partition import DEVELOP, TEST, TRAIN
from pulseid.settings import Settings
from pulseid.train import METHOD

START_S = 0.5  # a fit takes roughly this long,
SAMPLES_PER_S = 280  # and a second more for so many samples in a chunk


class Trial(NamedTuple):
    """One target's verifier in one draw, with a value for each chunk of the cohort."""

    draw: int
    target: int
    person: np.ndarray
    part: np.ndarray
    fold: Fold
    score: np.ndarray = np.empty(0)

    def of(self, part: int) -> tuple[np.ndarray, np.ndarray]:
        """Whether each chunk of a part is genuine, and its score."""
        rows = self.part == part
        return self.person[rows] == self.target, self.score[rows]

    @property
    def threshold(self) -> float:
        return verification.threshold_below(*self.of(DEVELOP), self.fold.settings.max_fmr)

    def rates(self) -> tuple[float, float]:
        """FMR and FNMR on Test, at the threshold that Develop gives."""
        return verification.error_rates(*self.of(TEST), self.threshold)


def plan(
    context: Context,
    cohort: Cohort,
    chunk_s: float = 1.0,
    order: str = "random",
    normalise: str = "training",
    targets: int | None = None,
) -> list[Trial]:
    """`order` is "random", "time", or "recordings" to enrol on one and test on another."""
    settings = context.settings(Settings(cohort.rate_hz, float(chunk_s)))
    if normalise != Settings().normalise:
        settings = replace(settings, normalise=normalise)
    x, person, recording = cohort.chunks(settings, spare=order == "recordings")
    first = np.array([recording[person == name].min() for name in range(person.max() + 1)])
    later = recording > first[person]
    is_public = not context.synthetic and cohort.data != OWN_COHORT
    data = Data(x=x).from_source(f"{cohort.data}/chunks" if is_public else "")
    cost_s = START_S + x.shape[1] / SAMPLES_PER_S
    trials = []
    for draw in range(context.pick(profiles.DRAWS)):
        seed = 100 * context.seed + draw
        strangers = partition.draw_strangers(person, cohort.strangers, seed)
        part = partition.divide(person, cohort.shares, seed if order == "random" else None)
        enrolled = np.setdiff1d(person[later] if order == "recordings" else person, strangers)
        for target in np.random.default_rng(seed).permutation(enrolled)[:targets]:
            genuine = person == target
            parts = partition.for_target(person, part, target, strangers)
            if order == "recordings":
                enrolling = genuine & ~later
                parts[enrolling] = partition.divide(person[enrolling], cohort.shares[:TEST], None)
                parts[genuine & later] = TEST
            arguments = {
                "genuine": genuine,
                "part": parts.astype("int8"),
                "seed": 1000 * seed + int(target),
            }
            fold = Fold.of(METHOD, settings, data, arguments, cost_s)
            trials.append(Trial(draw, int(target), person, parts, fold))
    return trials


def as_set(label: str, trials: list[Trial]) -> FitSet:
    return FitSet(label, [trial.fold for trial in trials], trials)


def scored(fits: FitSet) -> list[Trial]:
    return [with_scores(trial, result["logit"]) for trial, result in fits.finished]


def with_scores(trial: Trial, logit: np.ndarray) -> Trial:
    score = np.full(len(trial.part), np.nan)
    score[trial.part != TRAIN] = special.expit(logit.astype(float))
    return trial._replace(score=score)


def by_draw(trials: list[Trial], measure: Callable[[Trial], float]) -> np.ndarray:
    """A measure of each trial: (draws, people), with NaN where a person was no target."""
    draws = 1 + max((trial.draw for trial in trials), default=0)
    people = 1 + max((trial.target for trial in trials), default=0)
    table = np.full((draws, people), np.nan)
    for trial in trials:
        table[trial.draw, trial.target] = measure(trial)
    return table


def aucs(trials: list[Trial], part: int) -> np.ndarray:
    return by_draw(trials, lambda trial: verification.auc(*trial.of(part)))


def eers(trials: list[Trial]) -> np.ndarray:
    return by_draw(trials, lambda trial: verification.eer(*trial.of(TEST)))
