"""PulseID for one person, on the parts of recordings that hold a pulse."""

from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.saved import SavedModel
from common.windows import WINDOW_S
from hr_tracker.pulse_shape import Shapes, is_a_tone, shapes_of
from ppgref.kinds import load_model
from pulseid import personal
from pulseid.personal import DECISION_S, Signal
from pulseid.settings import Settings


class Decision(NamedTuple):
    score: float  # NaN if the recording holds no pulse
    threshold: float
    accepted: bool
    fmr: float  # of whole decisions at enrolment, on people whom the network had not seen
    fnmr: float  # of whole decisions on the enrolment's last part


class Verification(NamedTuple):
    decision: Decision
    obstacle: str = ""  # why no score could have been accepted


def enroll(
    recordings: Sequence[Signal],
    others: Sequence[Sequence[Signal]],
    *,
    settings: Settings = personal.NORMALISED,
    seed: int = 0,
) -> SavedModel:
    """Train a verifier on a person's `recordings` against `others`, a list for each impostor.

    Args:
        recordings: Pairs of a PPG and its rate in Hz, oldest first, with 24 s or more in all.
        others: The same for each of three or more other people, on the same kind of sensor.
        settings: Of the network and its training.
        seed: Of every random choice.

    Returns:
        A model whose `info` has the `threshold`, and the `fmr`, `fnmr` and `auc` of held-out data.

    Raises:
        InputError: If the network tells the person from strangers no better than chance.

    Example:
        >>> people = [[(r.ppg, r.rate_hz)] for r in ppgref.load_dataset("bidmc")[:6]]
        >>> ppgref.enroll(people[0], others=people[1:]).save("me.model")
    """

    def pulses(recorded: Sequence[Signal]) -> list[Signal]:
        return [(_pulse_of(ppg, rate_hz)[0], rate_hz) for ppg, rate_hz in recorded]

    return personal.enroll(pulses(recordings), list(map(pulses, others)), settings, seed)


def verify(model: str | PathLike[str] | SavedModel, ppg: ArrayLike, rate_hz: float) -> Decision:
    """Accept a recording if it has 20 s of pulse, whose score is above the enrolment's threshold.

    Args:
        model: What `enroll` returned, or the path that it was saved to.
        ppg: (samples,) or (samples, channels), of which the first is used.
        rate_hz: Samples a second.

    Example:
        >>> recording = ppgref.read_recording("today.csv")
        >>> ppgref.verify("me.model", recording.ppg, recording.rate_hz).accepted
    """
    return verification(load_model(model), ppg, rate_hz).decision


def verification(model: SavedModel, ppg: ArrayLike, rate_hz: float) -> Verification:
    chunk_s = model.settings_as("pulseid", Settings).chunk_s
    info = model.info

    def decided(score: float, obstacle: str = "") -> Verification:
        accepted = not obstacle and score > info["threshold"]
        decision = Decision(score, info["threshold"], accepted, info["fmr"], info["fnmr"])
        return Verification(decision, obstacle)

    if not personal.has_tested_threshold(model):
        return decided(
            personal.score(model, ppg, rate_hz),
            "This enrolment's threshold lets strangers in, so it accepts nobody; enrol again.",
        )
    pulse, shapes = _pulse_of(ppg, rate_hz)
    if shapes is None:
        return decided(np.nan, "No pulse was found; check the sensor, and record for longer.")
    pulse_s = np.isfinite(pulse).sum() / rate_hz
    if pulse_s < DECISION_S - chunk_s:
        obstacle = f"Only {pulse_s:.0f} s hold a pulse; record for {DECISION_S:g} s or more."
        return decided(personal.score(model, pulse, rate_hz), obstacle)
    if is_a_tone(shapes):
        return decided(np.nan, "The recording is a tone, and no pulse.")
    return decided(personal.score(model, pulse, rate_hz))


def _pulse_of(ppg: ArrayLike, rate_hz: float) -> tuple[np.ndarray, Shapes | None]:
    """The first channel, NaN wherever the tracker finds no pulse, and that pulse's shape."""
    channel = signals.recording(ppg, rate_hz, least_s=1)[:, 0]
    pulse = np.full(len(channel), np.nan)
    if len(channel) < WINDOW_S * rate_hz:
        return pulse, None
    shapes = shapes_of(channel, rate_hz)
    for start_s in shapes.start_s:
        window = slice(round(start_s * rate_hz), round((start_s + WINDOW_S) * rate_hz))
        pulse[window] = channel[window]
    return pulse, shapes if len(shapes.start_s) else None
