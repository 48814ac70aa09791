"""Enrolling one person and verifying a recording. A research result, and not a lock."""

from collections.abc import Sequence
from typing import NamedTuple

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
LEAST_CHUNKS, LEAST_OTHERS = 24, 3
# The threshold lets a tenth of impostors' chunks through, and often only half of the person's own.
PASSING = 0.3
# On raw chunks the network learns the sensor's level, which changes whenever it is put on.
NORMALISED = Settings(normalise="chunk")


class Decision(NamedTuple):
    score: float  # that `PASSING` of the chunks reach
    threshold: float
    accepted: bool
    fmr: float  # of single chunks at this threshold, measured at enrolment
    fnmr: float


def _chunks(recordings: Sequence[Signal], settings: Settings) -> np.ndarray:
    parts = [
        chunks(signals.recording(x, hz, settings.chunk_s), hz, settings) for x, hz in recordings
    ]
    return np.concatenate([part[part.std(axis=(1, 2)) > 0] for part in parts])


def enroll(
    recordings: Sequence[Signal],
    others: Sequence[Sequence[Signal]],
    *,
    settings: Settings = NORMALISED,
    seed: int = 0,
) -> SavedModel:
    """Train a verifier on a person's `recordings` against `others`, a list for each impostor.

    Chunks are divided in time order, and a quarter of the impostors appear only in Test. The
    model's `info` has the `threshold` from Develop, and Test's `fmr`, `fnmr` and `auc`.
    """
    if len(others) < LEAST_OTHERS or not all(map(len, [recordings, *others])):
        raise InputError(f"Enrolment needs recordings of you and of {LEAST_OTHERS} other people.")
    by_person = [_chunks(own, settings) for own in (recordings, *others)]
    if min(map(len, by_person)) < LEAST_CHUNKS:
        least_s = LEAST_CHUNKS * settings.chunk_s
        raise InputError(f"Someone has under {least_s:g} s of PPG; give more, or leave them out.")
    from pulseid.train import fit

    person = np.repeat(np.arange(len(by_person)), list(map(len, by_person)))
    strangers = partition.draw_strangers(person[person > 0], max(len(others) // 4, 1), seed)
    part = partition.for_target(person, partition.divide(person, PULSEID_PARTS, None), 0, strangers)
    result = fit(settings, np.concatenate(by_person), person == 0, part, seed)
    develop, test = ((person[part == p] == 0, result["score"][part == p]) for p in (DEVELOP, TEST))
    threshold = verification.threshold_below(*develop, settings.max_fmr)
    fmr, fnmr = verification.error_rates(*test, threshold)
    about = {"threshold": threshold, "fmr": fmr, "fnmr": fnmr, "auc": verification.auc(*test)}
    return SavedModel.of("pulseid", settings, result, strangers=len(strangers), **about)


def inputs(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> np.ndarray:
    """A recording's chunks, scaled as they were in training."""
    x = _chunks([(ppg, rate_hz)], model.settings_as("pulseid", Settings))
    if not len(x):
        raise InputError("The recording is flat or missing throughout; give one with a pulse.")
    return np.asarray((x - model.arrays["offset"]) / model.arrays["scale"])


def verify(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> Decision:
    """Accept a recording if `PASSING` of its chunks reach the enrolment's threshold."""
    x, info = inputs(model, ppg, rate_hz), model.info
    from common.training import infer, restored
    from pulseid.model import build

    network = restored(build, model.settings_as("pulseid", Settings), model.weights)
    score = float(np.quantile(infer(network, x), 1 - PASSING))
    return Decision(score, info["threshold"], score >= info["threshold"], info["fmr"], info["fnmr"])
