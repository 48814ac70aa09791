"""Tracking several records with one set of weights, as a unit of work for the fold runner."""

from dataclasses import replace

import numpy as np

from common import signals
from common.filters import drop_samples
from common.saved import SavedModel
from hr_tracker import inference
from hr_tracker.decode import UNKNOWN
from hr_tracker.settings import RATE_HZ, Decoding, Settings
from hr_tracker.tracking import all_windows, calibrated_track

# A row of a result has these for each window.
FIELDS = ("guess_bpm", "confidence", "low_bpm", "high_bpm")
CONDITIONS = (
    "live",
    "whole",
    "one channel",
    "no accelerometer",
    "dropped samples",
    "no tracking",
    "one channel, accelerometer",
)


def run(
    settings: tuple[Settings, Decoding],
    rates_hz: list[float],
    conditions: list[str],
    **arrays: np.ndarray,
) -> dict[str, np.ndarray]:
    """`arrays` has the weights, "ppg_0" and so on, and "accel_0" where there is one.

    The result has `FIELDS` (4, windows) under "whole_0" and so on, for each of `conditions`.
    Under "cues_whole_0" is a row for each window: the chance of a pulse, and then its cues. A
    condition may start with "live, ".
    """
    network, decoding = settings
    model = SavedModel.of("tracker", network, arrays)
    found = {}
    for number, rate_hz in enumerate(rates_hz):
        ppg = arrays[f"ppg_{number}"]
        accel = arrays.get(f"accel_{number}")
        for condition in conditions:
            rows, cues = _track_under(condition, ppg, rate_hz, accel, model, decoding)
            found[f"{condition}_{number}"] = rows.astype("float32")
            found[f"cues_{condition}_{number}"] = cues.astype("float32")
    return found


def _track_under(
    condition: str,
    ppg: np.ndarray,
    rate_hz: float,
    accel: np.ndarray | None,
    model: SavedModel,
    decoding: Decoding,
) -> tuple[np.ndarray, np.ndarray]:
    decoding = replace(decoding, least_confidence=0.0)
    is_live = condition.startswith("live")
    condition = condition.removeprefix("live, ")
    if condition in ("one channel", "one channel, accelerometer"):
        ppg = ppg[:, :1]
    if condition in ("one channel", "no accelerometer"):
        accel = None
    if condition == "dropped samples":
        ppg = drop_samples(ppg, rate_hz, RATE_HZ)
        accel = None if accel is None else drop_samples(accel, rate_hz, RATE_HZ)
        rate_hz = RATE_HZ
    if condition == "no tracking":
        decoding = replace(decoding, evidence=0.0)

    windows = all_windows(signals.recording(ppg, rate_hz), rate_hz, accel)
    if is_live:
        decoded, _ = inference.live(model, windows, UNKNOWN, decoding)
    else:
        estimates, pulse_probability, cues = zip(
            *inference.whole(model, windows, decoding), strict=True
        )
        decoded = inference.Decoded(
            np.hstack(estimates), np.hstack(pulse_probability), np.vstack(cues)
        )
    found = calibrated_track(model, decoded, windows.usable, 0, decoding)
    rows = np.array([getattr(found, field) for field in FIELDS])
    return rows, np.column_stack([decoded.pulse_probability * windows.usable, decoded.cues])
