"""A paper's network on a recording or a stream, with the chance that each estimate is right.

A network gives a number for any input, and no measure of its doubt. The tracker has one that is
calibrated, so it reads the same windows as a second opinion.
"""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from common import estimates
from common.filters import bridge_gaps
from common.kind import HeartRateKind
from common.saved import SavedModel
from common.windows import STEP_S, WINDOW_S
from hr_tracker import tracking
from hr_tracker.decode import NEAR_BPM
from hr_tracker.trust import COVERAGE
from ppgref.kinds import kind_named

LEAST_CONFIDENCE = tracking.DECODING.least_confidence
EVERY_ESTIMATE = replace(tracking.DECODING, least_confidence=0.0)
DRIFT_BELOW_HZ = 0.5  # 30 bpm
DRIFT_ORDER = 2
DRIFT_PADDING_S = 2.0
LEAD_IN_S = 16.0  # before a live window, in which filters settle
HELD_S = 1.0  # after a live window, in which its last sample stands in for those to come
AXES = 3


def kind_of(model: SavedModel) -> HeartRateKind:
    return cast(HeartRateKind, kind_named(model.kind))


def whole(
    model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None, raw: bool
) -> pd.DataFrame:
    """Every window of PPG (samples, channels), whatever its confidence."""
    estimate = kind_of(model).estimator(model)
    columns = estimate(_inputs(model, ppg, rate_hz, accel, raw))
    track = tracking.track(ppg, rate_hz, accel, decoding=EVERY_ESTIMATE)
    return _beside_the_tracker(columns, estimates.readable(ppg[:, 0], rate_hz), track)


class NetworkStream:
    """The same as samples arrive. However they are cut into chunks, the rows are the same."""

    def __init__(self, model: SavedModel, rate_hz: float, raw: bool) -> None:
        self._model = model
        self._rate_hz = rate_hz
        self._raw = raw
        self._tracker = tracking.Stream(rate_hz, decoding=EVERY_ESTIMATE)
        self._estimate = kind_of(model).estimator(model)
        self._chunks: list[np.ndarray] = []  # the PPG's channels, then three axes
        self._dropped = 0  # samples before those

    def push(self, ppg: np.ndarray, accel: np.ndarray | None) -> pd.DataFrame | None:
        """The rows of the windows that these samples complete, if they complete any."""
        track = self._tracker.push(ppg, accel)
        axes = np.zeros((len(ppg), AXES))
        if accel is not None:
            axes[:, : accel.shape[1]] = accel
        self._chunks.append(np.column_stack([ppg, axes]))
        if not len(track.start_s):
            return None

        samples = np.vstack(self._chunks)
        x = []
        is_readable = []
        for start_s in track.start_s:
            lead_in_s = min(LEAD_IN_S, start_s)
            past = samples[self._row(start_s - lead_in_s) : self._row(start_s + WINDOW_S)]
            x.append(self._last_input(past, lead_in_s))
            window = past[-round(WINDOW_S * self._rate_hz) :, 0]
            is_readable.append(estimates.readable(window, self._rate_hz).any())

        unneeded = max(self._row(track.start_s[-1] - LEAD_IN_S), 0)
        self._chunks = [samples[unneeded:]]
        self._dropped += unneeded
        return _beside_the_tracker(self._estimate(np.array(x)), np.array(is_readable), track)

    def _row(self, time_s: float) -> int:
        return round(time_s * self._rate_hz) - self._dropped

    def _last_input(self, past: np.ndarray, lead_in_s: float) -> np.ndarray:
        """The input for the window with which `past` ends."""
        held = np.pad(past, ((0, round(HELD_S * self._rate_hz)), (0, 0)), "edge")
        x = _inputs(self._model, held[:, :-AXES], self._rate_hz, held[:, -AXES:], self._raw)
        return x[round(lead_in_s / STEP_S)]


def _inputs(
    model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None, raw: bool
) -> np.ndarray:
    kind = kind_of(model)
    if kind.NEEDS_DRIFT_REMOVED and not raw:
        ppg = _without_drift(ppg, rate_hz)
    return kind.inputs(model, ppg, rate_hz, accel)


def _without_drift(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    from scipy import signal

    high_pass = signal.butter(DRIFT_ORDER, DRIFT_BELOW_HZ, "highpass", fs=rate_hz, output="sos")
    padding = round(DRIFT_PADDING_S * rate_hz)
    return signal.sosfiltfilt(high_pass, bridge_gaps(ppg), axis=0, padlen=padding)


def _beside_the_tracker(
    columns: dict[str, np.ndarray], is_readable: np.ndarray, track: tracking.Track
) -> pd.DataFrame:
    """The network's `columns`, with `confidence` and `disagrees`. Gaps and flat windows are NaN."""
    windows = min(len(columns["hr_bpm"]), len(is_readable), len(track.start_s))
    track = tracking.Track(*(values[:windows] for values in track))
    is_readable = is_readable[:windows]
    further = {name: np.where(is_readable, x[:windows], np.nan) for name, x in columns.items()}
    hr_bpm = further.pop("hr_bpm")

    confidence = np.nan_to_num(chance_of_being_right(hr_bpm, track))
    has_pulse = is_readable & (track.confidence >= LEAST_CONFIDENCE)
    disagrees = has_pulse & (confidence < LEAST_CONFIDENCE)
    return pd.DataFrame(
        {
            "start_s": track.start_s,
            "end_s": track.end_s,
            "hr_bpm": hr_bpm,
            "confidence": confidence,
            **further,
            "disagrees": disagrees.astype(int),
        }
    )


def chance_of_being_right(hr_bpm: np.ndarray, track: tracking.Track) -> np.ndarray:
    """The chance that the true rate is within 5 bpm of `hr_bpm`, by the tracker's belief.

    With the chance `track.confidence`, the truth is within 5 bpm of the tracker's estimate. There
    we take it to be Laplace distributed, with the tracker's 90% interval, and count the part that
    is near `hr_bpm` too. So an estimate over 5 bpm from the tracker's never reaches a half.
    """
    scale_bpm = (track.high_bpm - track.hr_bpm) / -np.log(1 - COVERAGE)

    def share_below(error_bpm: np.ndarray | float) -> np.ndarray:
        """The Laplace distribution function."""
        return 1 / 2 + np.sign(error_bpm) / 2 * (1 - np.exp(-np.abs(error_bpm) / scale_bpm))

    apart_bpm = np.minimum(np.abs(hr_bpm - track.hr_bpm), 2 * NEAR_BPM)
    near_tracker = share_below(NEAR_BPM) - share_below(-NEAR_BPM)
    near_both = share_below(NEAR_BPM) - share_below(apart_bpm - NEAR_BPM)
    return track.confidence * near_both / near_tracker
