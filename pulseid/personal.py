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
ENROLLED = 0  # the number of the person, among the others
LEAST_CHUNKS = 24
LEAST_OTHERS = 3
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

    Chunks are divided in time order, and a quarter of the impostors appear only in Test.

    Args:
        recordings: Pairs of a PPG and its rate in Hz, oldest first, with 24 s or more in all.
        others: The same for each of three or more other people.
        settings: Of the network and its training.
        seed: Of every random choice.

    Returns:
        A model whose `info` has the `threshold` from Develop, and Test's `fmr`, `fnmr` and `auc`.

    Example:
        >>> people = [[(r.ppg, r.rate_hz)] for r in ppgref.load_dataset("bidmc")[:5]]
        >>> ppgref.enroll(people[0], others=people[1:]).save("me.model")
    """
    if len(others) < LEAST_OTHERS or not all(map(len, [recordings, *others])):
        raise InputError(f"Enrolment needs recordings of you and of {LEAST_OTHERS} other people.")
    by_person = [_chunks(recorded, settings) for recorded in (recordings, *others)]
    if min(map(len, by_person)) < LEAST_CHUNKS:
        least_s = LEAST_CHUNKS * settings.chunk_s
        raise InputError(f"Someone has under {least_s:g} s of PPG; give more, or leave them out.")
    from pulseid.train import fit

    person = np.repeat(np.arange(len(by_person)), list(map(len, by_person)))
    genuine = person == ENROLLED
    strangers = partition.draw_strangers(person[~genuine], max(len(others) // 4, 1), seed)
    in_time_order = partition.divide(person, PULSEID_PARTS, seed=None)
    part = partition.for_target(person, in_time_order, ENROLLED, strangers)
    result = fit(settings, np.concatenate(by_person), genuine, part, seed)

    score = result["score"]
    develop = part == DEVELOP
    test = part == TEST
    threshold = verification.threshold_below(genuine[develop], score[develop], settings.max_fmr)
    fmr, fnmr = verification.error_rates(genuine[test], score[test], threshold)
    auc = verification.auc(genuine[test], score[test])
    about = {"threshold": threshold, "fmr": fmr, "fnmr": fnmr, "auc": auc}
    return SavedModel.of("pulseid", settings, result, strangers=len(strangers), **about)


def inputs(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> np.ndarray:
    """A recording's chunks, scaled as they were in training."""
    x = _chunks([(ppg, rate_hz)], model.settings_as("pulseid", Settings))
    if not len(x):
        raise InputError("The recording is flat or missing throughout; give one with a pulse.")
    return np.asarray((x - model.arrays["offset"]) / model.arrays["scale"])


def verify(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> Decision:
    """Accept a recording if `PASSING` of its chunks reach the enrolment's threshold.

    Args:
        model: What `enroll` returned.
        ppg: (samples,) or (samples, channels), of which the first is used.
        rate_hz: Samples a second.

    Example:
        >>> recording = ppgref.read_recording("today.csv")
        >>> ppgref.verify(ppgref.load_model("me.model"), recording.ppg, recording.rate_hz).accepted
    """
    x = inputs(model, ppg, rate_hz)
    info = model.info
    from common.training import infer, restored

    network = restored(
        "pulseid.model:network", model.settings_as("pulseid", Settings), model.weights
    )
    score = float(np.quantile(infer(network, x), 1 - PASSING))
    return Decision(score, info["threshold"], score >= info["threshold"], info["fmr"], info["fnmr"])
