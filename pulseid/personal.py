"""Enrolling one person and scoring a recording. A research result, and not a lock.

A network's scores for the impostors that it trained on say nothing of strangers. So each impostor
is also left out of a network of their own, and the threshold is set on what those networks say.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.errors import InputError
from common.metrics import verification
from common.saved import SavedModel
from pulseid import partition
from pulseid.partition import DEVELOP, TEST
from pulseid.preprocess import chunks
from pulseid.settings import PULSEID_PARTS, Settings

Signal = tuple[ArrayLike, float]  # PPG and its rate in Hz
ENROLLED = 0  # the number of the person, among the others
LEAST_CHUNKS = 24
LEAST_OTHERS = 3
DECISION_S = 20.0  # of pulse, over which the chunks' scores are averaged
MOST_GROUPS = 5  # of impostors, each of which is left out once
LEAST_AUC = 0.6  # of single chunks; under it, the enrolment is no better than chance
OLDER_QUANTILE = 0.7  # of the chunks' scores, which is an older enrolment's score
# On raw chunks the network learns the sensor's level, which changes whenever it is put on.
NORMALISED = Settings(normalise="chunk")


def _chunks(recordings: Sequence[Signal], settings: Settings) -> np.ndarray:
    parts = [
        chunks(signals.recording(x, hz, settings.chunk_s), hz, settings) for x, hz in recordings
    ]
    return np.concatenate([part[part.std(axis=(1, 2)) > 0] for part in parts])


def enroll(
    recordings: Sequence[Signal],
    others: Sequence[Sequence[Signal]],
    settings: Settings = NORMALISED,
    seed: int = 0,
) -> SavedModel:
    """See `ppgref.enroll`. Each person's chunks are divided in time order."""
    if len(others) < LEAST_OTHERS or not all(map(len, [recordings, *others])):
        raise InputError(f"Enrolment needs recordings of you and of {LEAST_OTHERS} other people.")
    by_person = [_chunks(recorded, settings) for recorded in (recordings, *others)]
    _check_lengths(by_person, settings)
    from pulseid.train import fit

    x = np.concatenate(by_person)
    person = np.repeat(np.arange(len(by_person)), list(map(len, by_person)))
    genuine = person == ENROLLED
    part = partition.divide(person, PULSEID_PARTS, seed=None)
    is_owners_last = genuine & np.isin(part, [DEVELOP, TEST])

    strangers = []  # for each, the scores of their decisions
    aucs = []
    for group in np.array_split(np.unique(person[~genuine]), min(len(others), MOST_GROUPS)):
        is_unseen = np.isin(person, group)
        scores = fit(settings, x, genuine, np.where(is_unseen, TEST, part), seed)["score"]
        strangers += [_decisions(scores[person == stranger], settings) for stranger in group]
        is_judged = is_unseen | is_owners_last
        aucs.append(verification.auc(genuine[is_judged], scores[is_judged]))
    auc = float(np.mean(aucs))
    if auc < LEAST_AUC:
        raise InputError(
            f"The network tells you from strangers no better than chance (AUC {auc:.2f}), so "
            "there is no enrolment; record for longer and at rest, and check that the others are "
            "other people."
        )

    result = fit(settings, x, genuine, part, seed)
    owner = _decisions(result["score"][is_owners_last], settings)
    threshold = _threshold(owner, strangers)
    return SavedModel.of(
        "pulseid",
        settings,
        result,
        threshold=threshold,
        fmr=_false_match_rate(owner, strangers),
        fnmr=float(np.mean(owner <= threshold)),
        auc=auc,
        strangers=len(strangers),
        decision_s=DECISION_S,
    )


def _check_lengths(by_person: list[np.ndarray], settings: Settings) -> None:
    shortest = int(np.argmin(list(map(len, by_person))))
    if len(by_person[shortest]) < LEAST_CHUNKS:
        whose = "Your" if shortest == ENROLLED else f"Other person {shortest}'s"
        least_s = LEAST_CHUNKS * settings.chunk_s
        raise InputError(f"{whose} recordings have under {least_s:g} s of pulse; give more.")


def _decisions(scores: np.ndarray, settings: Settings) -> np.ndarray:
    """The mean score of each piece of about `DECISION_S`."""
    pieces = max(int(len(scores) * settings.chunk_s / DECISION_S), 1)
    return np.array([piece.mean() for piece in np.array_split(scores, pieces)])


def _threshold(owner: np.ndarray, strangers: list[np.ndarray]) -> float:
    """The strangers' highest score, or half-way from it to the owner's usual one."""
    highest = max(decisions.max() for decisions in strangers)
    return float(max(highest, (highest + np.median(owner)) / 2))


def _false_match_rate(owner: np.ndarray, strangers: list[np.ndarray]) -> float:
    """No stranger passes a threshold that they set, so each meets the one that the rest set."""
    passed = [
        np.mean(decisions > _threshold(owner, strangers[:number] + strangers[number + 1 :]))
        for number, decisions in enumerate(strangers)
    ]
    return float(np.mean(passed))


def has_tested_threshold(model: SavedModel) -> bool:
    """Older enrolments set theirs on single chunks of impostors whom the network had seen."""
    return "decision_s" in model.info


def inputs(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> np.ndarray:
    """A recording's chunks, scaled as they were in training."""
    x = _chunks([(ppg, rate_hz)], model.settings_as("pulseid", Settings))
    if not len(x):
        raise InputError("The recording is flat or missing throughout; give one with a pulse.")
    return np.asarray((x - model.arrays["offset"]) / model.arrays["scale"])


def score(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> float:
    """The mean of the chunks' chances of being the enrolled person's."""
    x = inputs(model, ppg, rate_hz)
    from common.training import infer, restored

    settings = model.settings_as("pulseid", Settings)
    scores = infer(restored("pulseid.model:network", settings, model.weights), x)
    if has_tested_threshold(model):
        return float(scores.mean())
    return float(np.quantile(scores, OLDER_QUANTILE))
