"""Calibration: from a window's cues to its confidence, its interval, and whether it is uneven.

The Markov model believes a wrong track as firmly as a right one. So two small networks learn from
the tracker's real errors, on people that it did not train on. `experiments/tracker/calibration.py`
fits them.
"""

from typing import NamedTuple

import numpy as np

from common.archive import Arrays
from hr_tracker.decode import NEAR_BPM
from hr_tracker.settings import RANGE_BPM

# The first network gives the chance that the error lies in each of these bands.
EDGES_BPM = np.array([0, 0.5, 1, 2, 3, NEAR_BPM, 7.5, 10, 15, 25, 40, 70, 150])
BANDS = len(EDGES_BPM) - 1
COVERAGE = 0.9
# The chance of an uneven rhythm. On validation patients a half would miss every second such window.
MARKED_ABOVE = 0.25
# A window of a slower pulse holds four intervals at most, so its mark needs more certainty.
SLOW_BELOW_BPM = 35
SLOW_MARKED_ABOVE = 0.5
PARTS = ("hidden_kernel", "hidden_bias", "kernel", "bias")


class Judgement(NamedTuple):
    confidence: np.ndarray  # the chance of a pulse within `NEAR_BPM` of the estimate
    low_bpm: np.ndarray  # the interval that holds the truth with the chance `COVERAGE`
    high_bpm: np.ndarray
    is_uneven: np.ndarray


def is_calibrated(arrays: Arrays) -> bool:
    """Models of release 0.1 are not."""
    return "trust_error_bias" in arrays


def judge(
    arrays: Arrays, cues: np.ndarray, pulse_probability: np.ndarray, hr_bpm: np.ndarray
) -> Judgement:
    """Judge the estimates `hr_bpm` with the `arrays` of a calibrated model.

    `cues` is (windows, cues), and `pulse_probability` is (windows,).
    """
    by_band = _probabilities(arrays, "error", cues)
    below_edge = np.column_stack([np.zeros(len(cues)), np.cumsum(by_band, axis=1)])
    near = below_edge[:, np.searchsorted(EDGES_BPM, NEAR_BPM)]

    windows = np.arange(len(cues))
    band = (below_edge < COVERAGE).sum(axis=1) - 1
    share_of_band = (COVERAGE - below_edge[windows, band]) / by_band[windows, band]
    half_width_bpm = EDGES_BPM[band] + share_of_band * np.diff(EDGES_BPM)[band]
    lowest_bpm, highest_bpm = RANGE_BPM
    low_bpm = np.maximum(hr_bpm - half_width_bpm, np.minimum(hr_bpm, lowest_bpm))
    high_bpm = np.minimum(hr_bpm + half_width_bpm, np.maximum(hr_bpm, highest_bpm))

    uneven = _probabilities(arrays, "rhythm", cues)[:, 1]
    marked_above = np.where(hr_bpm < SLOW_BELOW_BPM, SLOW_MARKED_ABOVE, MARKED_ABOVE)
    return Judgement(
        near * pulse_probability, low_bpm, high_bpm, uneven * pulse_probability > marked_above
    )


def _probabilities(arrays: Arrays, name: str, cues: np.ndarray) -> np.ndarray:
    hidden_kernel, hidden_bias, kernel, bias = (arrays[f"trust_{name}_{part}"] for part in PARTS)
    logits = np.tanh(cues @ hidden_kernel + hidden_bias) @ kernel + bias
    weights = np.exp(logits - logits.max(axis=1, keepdims=True))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
