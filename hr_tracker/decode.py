"""A hidden Markov model over the bins, and two more: for a pulse at all, and an uneven one."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hr_tracker.settings import BPM, Decoding, bins_of

NEAR_BPM = 5.0  # confidence is the chance of a pulse within this of the estimate
SWITCH_PROBABILITY = 0.01  # that a pulse, or an uneven rhythm, appears or goes between two windows
LARGEST_LOG_ODDS = 6  # that one window can give for either, or against
LEAST_PROBABILITY = 1e-12  # so that no window rules a bin out for good
PIECE = 4096  # windows whose beliefs are in memory at once
_REVERSED = slice(None, None, -1)


class Belief(NamedTuple):
    """What some evidence says of a window: the window's own, or that of other windows."""

    bins: np.ndarray  # (..., bins)
    pulse: np.ndarray  # (...), the log odds of a pulse
    uneven: np.ndarray  # (...), the log odds of an uneven rhythm

    def at(self, windows: slice) -> "Belief":
        return Belief(self.bins[windows], self.pulse[windows], self.uneven[windows])


UNKNOWN = Belief(np.full(len(BPM), 1 / len(BPM)), np.array(0.0), np.array(0.0))


def evidence(logits: np.ndarray, usable: np.ndarray, decoding: Decoding) -> Belief:
    """What each window says of itself. A window that is not `usable` says nothing."""
    logits = np.where(usable[:, None], logits, 0).astype(float)
    bin_logits = logits[:, :-2]
    no_pulse_logit = logits[:, -2]
    uneven = np.clip(logits[:, -1], -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
    highest = bin_logits.max(axis=1)
    weights = np.exp(bin_logits - highest[:, None])
    total = weights.sum(axis=1)
    log_odds = highest + np.log(total) - no_pulse_logit - decoding.doubt
    log_odds = np.clip(log_odds, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
    return Belief(weights / total[:, None], log_odds * usable, uneven)


def forward(
    own: Belief, start: Belief, decoding: Decoding, damping: float
) -> tuple[Belief, Belief]:
    """What the earlier windows say of each window, and of the one after the last.

    `own` is the windows' `evidence`, and `start` is what was believed before the first.
    `damping` is the network's setting.
    """
    transitions = _transitions(own.bins.shape[1], decoding.step_bpm, decoding.jump)
    tempered = own.bins ** (decoding.evidence * damping) + LEAST_PROBABILITY
    bins = np.empty((len(tempered) + 1, len(transitions)))
    bins[0] = 1 / len(transitions) if start is UNKNOWN else start.bins
    for now, likelihood in enumerate(tempered):
        joint = bins[now] * likelihood
        bins[now + 1] = joint @ transitions / joint.sum()
    pulse = _forward_two_states(own.pulse * decoding.evidence, float(start.pulse))
    uneven = _forward_two_states(own.uneven * decoding.evidence, float(start.uneven))
    after_the_last = Belief(bins[-1].copy(), pulse[-1], uneven[-1])
    return Belief(bins[:-1], pulse[:-1], uneven[:-1]), after_the_last


def _forward_two_states(own_log_odds: np.ndarray, start: float) -> np.ndarray:
    """The log odds before each window, and after the last."""
    log_odds = [start]
    for own in own_log_odds.tolist():
        chance = 1 / (1 + math.exp(-log_odds[-1] - own))
        chance = SWITCH_PROBABILITY + (1 - 2 * SWITCH_PROBABILITY) * chance
        log_odds.append(math.log(chance / (1 - chance)))
    return np.array(log_odds)


def _distances_bpm(bins: int) -> np.ndarray:
    return np.abs(bins_of(bins)[:, None] - bins_of(bins))


@functools.lru_cache
def _blur(bins: int, sd_bpm: float) -> np.ndarray:
    return np.exp(-((_distances_bpm(bins) / sd_bpm) ** 2) / 2)


@functools.lru_cache
def _transitions(bins: int, step_bpm: float, jump: float) -> np.ndarray:
    """The chance of going from each bin to each other, between two windows."""
    transitions = np.exp(-_distances_bpm(bins) / step_bpm)
    return transitions / transitions.sum(axis=1, keepdims=True) + jump / bins


def _logistic(log_odds: float | np.ndarray) -> np.ndarray:
    """The logistic function, in a form that cannot overflow."""
    return (1 + np.tanh(log_odds / 2)) / 2


def estimate(own: Belief, others: Belief, decoding: Decoding) -> np.ndarray:
    """Heart rate, the 90% interval's ends, and confidence: (4, windows)."""
    # The neighbours choose the peak, and the window itself says where exactly it lies. Left sharp,
    # their belief would drag the estimate behind every ramp.
    bpm = bins_of(own.bins.shape[1])
    posterior = (others.bins @ _blur(len(bpm), decoding.recentre_bpm)) * (
        own.bins + LEAST_PROBABILITY
    )
    cumulative = np.cumsum(posterior, axis=1) / posterior.sum(axis=1, keepdims=True)
    cumulative = np.column_stack([np.zeros(len(cumulative)), cumulative])
    rows = np.arange(len(cumulative))
    lowest_edge_bpm = bpm[0] - 0.5

    def quantile(level: float) -> np.ndarray:
        edge = (cumulative < level).sum(axis=1) - 1
        below = cumulative[rows, edge]
        above = cumulative[rows, edge + 1]
        return lowest_edge_bpm + edge + (level - below) / (above - below)

    def mass_below(limit_bpm: np.ndarray) -> np.ndarray:
        edge = np.clip(np.round(limit_bpm - lowest_edge_bpm), 0, len(bpm))
        return cumulative[rows, edge.astype(int)]

    median_bpm = quantile(0.5)
    near = mass_below(median_bpm + NEAR_BPM) - mass_below(median_bpm - NEAR_BPM)
    present = pulse_probability(own, others, decoding)
    return np.stack([median_bpm, quantile(0.05), quantile(0.95), near * present])


def pulse_probability(own: Belief, others: Belief, decoding: Decoding) -> np.ndarray:
    return _logistic(others.pulse + own.pulse * decoding.evidence)


def share_near(bins: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    """How much of each belief (windows, bins) lies within `NEAR_BPM` of its window's rate."""
    apart_bpm = np.abs(bins_of(bins.shape[1]) - hr_bpm[:, None])
    part_inside = np.clip(NEAR_BPM + 0.5 - apart_bpm, 0, 1)
    return np.asarray((bins * part_inside).sum(axis=1) / bins.sum(axis=1))


def beliefs(
    logits: np.ndarray, usable: np.ndarray, decoding: Decoding, damping: float
) -> Iterator[tuple[slice, Belief, Belief]]:
    """Each piece's windows, their own belief, and that of all others, by a pass each way.

    To save memory, a first backward pass keeps only the belief at the end of each piece. The
    beliefs inside a piece are found again when the forward pass gets there.
    """
    pieces = [slice(first, first + PIECE) for first in range(0, len(logits), PIECE)]
    from_the_future = [UNKNOWN]
    for piece in reversed(pieces[1:]):
        own = evidence(logits[piece], usable[piece], decoding)
        _, belief = forward(own.at(_REVERSED), from_the_future[-1], decoding, damping)
        from_the_future.append(belief)

    from_the_past = UNKNOWN
    for piece in pieces:
        own = evidence(logits[piece], usable[piece], decoding)
        earlier, from_the_past = forward(own, from_the_past, decoding, damping)
        later, _ = forward(own.at(_REVERSED), from_the_future.pop(), decoding, damping)
        later = later.at(_REVERSED)
        others = Belief(
            earlier.bins * later.bins, earlier.pulse + later.pulse, earlier.uneven + later.uneven
        )
        yield piece, own, others
