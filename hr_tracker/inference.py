"""From windows to estimates that are not yet calibrated, with the cues for their calibration."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from common.saved import SavedModel, mismatch_as_input_error
from hr_tracker import decode, high_band, network
from hr_tracker.decode import Belief
from hr_tracker.features import input_planes, plane_count
from hr_tracker.settings import Decoding, Settings
from hr_tracker.windows import AXES, STEPS_A_WINDOW, Windows

BATCH = 32  # windows whose activations fit in a core's cache
LAYERS_BESIDE_BLOCKS = 5  # in the network; each layer has a kernel and a bias
HIGHEST_PROBABILITY = 0.9999  # that is turned into log odds


class Outputs(NamedTuple):
    """What the network makes of each window."""

    logits: (
        np.ndarray
    )  # (windows, bins + 2); the last is 0 if the network does not judge the rhythm
    cues: np.ndarray  # (windows, cues)


class Decoded(NamedTuple):
    """Consecutive windows, as the Markov model sees them."""

    estimates: np.ndarray  # (4, windows), from `decode.estimate`
    pulse_probability: np.ndarray  # that there is a pulse at all
    cues: np.ndarray  # (windows, cues), from which `trust` judges the estimate


def weights_for(model: SavedModel, with_accel: bool) -> list[np.ndarray]:
    """A model holds the main network's weights, and then any of the network for PPG alone."""
    blocks = model.settings_as("tracker", Settings).blocks
    count = 2 * (len(blocks) + LAYERS_BESIDE_BLOCKS)
    return model.weights[:count] if with_accel else model.weights[-count:]


def _empty_outputs(model: SavedModel, count: int) -> Outputs:
    settings = model.settings_as("tracker", Settings)
    logits = np.zeros((count, len(settings.bpm) + 2), "float32")
    cues = 2 * plane_count(settings) + high_band.cue_count(settings) + 2
    return Outputs(logits, np.empty((count, cues), "float32"))


@mismatch_as_input_error()
def window_outputs(model: SavedModel, windows: Windows, numbers: np.ndarray) -> Outputs:
    """The network's outputs for the `windows` that have these `numbers`."""
    settings = model.settings_as("tracker", Settings)
    logits, cues = _empty_outputs(model, len(numbers))
    outputs = len(settings.bpm) + 1 + settings.judge_rhythm
    has_accel = windows.has_accel(numbers)
    has_more_channels = windows.has_signal[numbers, :-AXES].sum(axis=1) > 1
    cues[:, -2:] = np.column_stack([has_accel, has_more_channels])
    for with_accel in (True, False):
        rows = np.flatnonzero(has_accel == with_accel)
        weights = weights_for(model, with_accel)
        for first in range(0, len(rows), BATCH):
            batch = rows[first : first + BATCH]
            ppg, accel = windows.contexts(numbers[batch])
            planes = input_planes(settings, ppg, accel)
            logits[batch, :outputs] = network.logits(weights, settings.blocks, planes)
            bin_logits = logits[batch, :-2]
            likeliest_bpm = settings.bpm[bin_logits.argmax(axis=1)]
            band_cues = high_band.cues(settings, ppg, likeliest_bpm)
            cues[batch, :-2] = np.column_stack([_plane_cues(planes, bin_logits), *band_cues])
    return Outputs(logits, cues)


def _plane_cues(planes: np.ndarray, logits: np.ndarray) -> np.ndarray:
    """What each input plane shows at the rates that the network believes in, and over all rates.

    So a rate that the accelerometer shares, or one peak among many, can be told from a clear one.
    """
    belief = np.exp(logits - logits.max(axis=1, keepdims=True))
    belief = belief[:, 0::2] + belief[:, 1::2]  # an input bin spans two of the output's
    belief /= belief.sum(axis=1, keepdims=True)
    everywhere = np.full_like(belief, 1 / belief.shape[1])
    return (np.stack([belief, everywhere], axis=1) @ planes).reshape(len(planes), -1)


def outputs_both_ways(model: SavedModel, windows: Windows) -> Outputs:
    """Every second window takes its context from the future, at no further cost."""
    numbers = np.arange(len(windows.has_signal))
    lacks_a_past = numbers < STEPS_A_WINDOW
    has_a_future = numbers < len(numbers) - STEPS_A_WINDOW
    looks_ahead = lacks_a_past | (has_a_future & (numbers % 2 == 0))

    outputs = _empty_outputs(model, len(numbers))
    for directed, rows, places in (
        (windows.backwards(), numbers[looks_ahead], numbers[-1] - numbers[looks_ahead]),
        (windows, numbers[~looks_ahead], numbers[~looks_ahead]),
    ):
        for first in range(0, len(rows), decode.PIECE):
            piece = slice(first, first + decode.PIECE)
            found = window_outputs(model, directed, places[piece])
            outputs.logits[rows[piece]] = found.logits
            outputs.cues[rows[piece]] = found.cues
    return outputs


def whole(model: SavedModel, windows: Windows, decoding: Decoding) -> Iterator[Decoded]:
    """A whole recording, a piece at a time."""
    settings = model.settings_as("tracker", Settings)
    logits, cues = outputs_both_ways(model, windows)
    for piece, own, others in decode.beliefs(logits, windows.usable, decoding, settings.damping):
        yield _decoded(settings, own, others, cues[piece], decoding, live=False)


def live(
    model: SavedModel, windows: Windows, earlier: Belief, decoding: Decoding
) -> tuple[Decoded, Belief]:
    """The next windows of a stream, and the belief to go on from."""
    settings = model.settings_as("tracker", Settings)
    logits, cues = window_outputs(model, windows, np.arange(len(windows.has_signal)))
    own = decode.evidence(logits, windows.usable, decoding)
    others, next_belief = decode.forward(own, earlier, decoding, settings.damping)
    return _decoded(settings, own, others, cues, decoding, live=True), next_belief


def _decoded(
    settings: Settings,
    own: Belief,
    others: Belief,
    window_cues: np.ndarray,
    decoding: Decoding,
    live: bool,
) -> Decoded:
    estimates = decode.estimate(own, others, decoding)
    median_bpm, low, high, confidence = estimates
    pulse_probability = decode.pulse_probability(own, others, decoding)
    cues = [
        _log_odds(confidence / pulse_probability),
        _log_odds(decode.share_near(own.bins, median_bpm)),
        _log_odds(decode.share_near(others.bins, median_bpm)),
        np.log(high - low),
        own.pulse,
        np.full(len(median_bpm), live),
    ]
    if settings.judge_rhythm:
        cues += [own.uneven, others.uneven]
    return Decoded(estimates, pulse_probability, np.column_stack([*cues, window_cues]))


def _log_odds(chance: np.ndarray) -> np.ndarray:
    chance = np.clip(chance, 1 - HIGHEST_PROBABILITY, HIGHEST_PROBABILITY)
    return np.log(chance / (1 - chance))
