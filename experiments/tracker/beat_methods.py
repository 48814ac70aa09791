"""Each way of finding beats, run on one record and scored stretch by stretch."""

import warnings
from itertools import pairwise
from typing import Any

import numpy as np

from common.archive import Arrays
from experiments.tracker import beat_scores as scores
from experiments.tracker.rivals import _neurokit
from hr_tracker import variability
from hr_tracker.beats.finding import find_beats

OURS = "ours"
NEUROKIT = "NeuroKit2"
NEUROKIT_NORMAL = "NeuroKit2, normal intervals"
EVEN = "even beats"
MEASURES = {
    "sdnn_ms": "SDNN (ms)",
    "pnn50": "pNN50 (%)",
    "lf_ms2": "LF (ms²)",
    "hf_ms2": "HF (ms²)",
}


def run(
    settings: dict[str, Any],
    rate_hz: float,
    ppg: np.ndarray,
    true_s: np.ndarray,
    accel: np.ndarray | None = None,
) -> Arrays:
    """The columns of a table with a `Score` in each row."""
    edges_s = scores.stretch_edges_s(len(ppg) / rate_hz)
    ours = find_beats(ppg, rate_hz, accel)
    neurokit_s = _neurokit_beats_s(ppg, rate_hz) if settings["has_neurokit"] else None

    spans_s = list(pairwise(edges_s))
    found = [variability.measure(ours.intervals.between(*span_s)) for span_s in spans_s]

    rows = []
    for span_s, our_variability in zip(spans_s, found, strict=True):
        rows.append(scores.score(OURS, ours.time_s, our_variability.rmssd_ms, true_s, span_s))
        if neurokit_s is not None:
            intervals_ms = scores.intervals_ms(neurokit_s, span_s)
            plain = scores.score(
                NEUROKIT, neurokit_s, scores.rmssd_ms(intervals_ms), true_s, span_s
            )
            normal_rmssd_ms = scores.rmssd_ms(scores.normal_only(intervals_ms))
            rows += [plain, plain._replace(method=NEUROKIT_NORMAL, rmssd_ms=normal_rmssd_ms)]
        usual_s = np.median(scores.intervals_ms(true_s, span_s)) / 1000
        rows.append(scores.score(EVEN, np.arange(*span_s, usual_s), np.nan, true_s, span_s))
    columns = {
        name: np.array([getattr(row, name) for row in rows]) for name in scores.Score._fields
    }

    # Our further measures, and the reference's, stand in every row of their stretch.
    stretch_of_row = np.searchsorted(edges_s, columns["start_s"])
    true = [scores.true_variability(true_s, span_s) for span_s in spans_s]
    for name in MEASURES:
        columns[f"our_{name}"] = np.array([getattr(each, name) for each in found])[stretch_of_row]
        columns[f"true_{name}"] = np.array([getattr(each, name) for each in true])[stretch_of_row]
    return columns


def _neurokit_beats_s(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):
        return _neurokit(ppg[:, 0], rate_hz) / rate_hz
