"""Any model on any recording, as one table."""

from collections.abc import Iterable, Iterator
from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import signals
from common.errors import InputError
from common.saved import SavedModel
from hr_tracker import tracking
from hr_tracker.kind import columns as tracker_columns
from ppgref import networks
from ppgref.kinds import kind_named, load_model
from ppgref.withholding import withhold

Chunk = tuple[np.ndarray, np.ndarray | None]  # PPG and acceleration
TRACKER = "tracker"


def predict(
    ppg: ArrayLike,
    rate_hz: float,
    accel: ArrayLike | None = None,
    *,
    model: str | PathLike[str] | SavedModel = "tracker",
    live: bool = False,
    raw: bool = False,
) -> pd.DataFrame:
    """Estimate the heart rate of every 8 s window, one every 2 s.

    `confidence` is the chance that `hr_bpm` is within 5 bpm, and under 0.5 the row's estimates are
    NaN. For a paper's network it comes from comparing with the tracker. A pressure is NaN unless
    the model clearly beat a constant on held-out data.

    Args:
        ppg: (samples,) or (samples, 1 to 3), in any unit and polarity, with NaN for gaps.
        rate_hz: Samples a second.
        accel: (samples, 3) at the same rate, if there is an accelerometer.
        model: "tracker", "lowpower", "ppnet", a saved model or its path.
        live: Use no sample after each window. CorNET's default preprocessing cannot.
        raw: Give every estimate unchecked, from the input that the paper describes.

    Returns:
        A row a window: `start_s`, `end_s`, `hr_bpm`, `confidence`, and the model's further columns.

    Example:
        >>> pulse = np.sin(2 * np.pi * 1.2 * np.arange(1500) / 50)
        >>> round(ppgref.predict(pulse, rate_hz=50)["hr_bpm"].median())
        72
    """
    saved = checked_model(model, live)
    channels = signals.recording(ppg, rate_hz)
    axes = _axes(accel, len(channels))
    if saved.kind == TRACKER:
        track = tracking.track(
            channels, rate_hz, axes, live=live, model=saved, decoding=networks.EVERY_ESTIMATE
        )
        table = _table_of(saved, track)
    elif live:
        table = pd.concat(_network_rows(saved, [(channels, axes)], rate_hz, raw))
    else:
        table = networks.whole(saved, channels, rate_hz, axes, raw)
    return table if raw else withhold(saved, table)


def predict_and_raw(
    ppg: ArrayLike, rate_hz: float, accel: ArrayLike | None, model: SavedModel, live: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What `predict` gives by default and with `raw`, in one run if their inputs are the same."""
    raw_table = predict(ppg, rate_hz, accel, model=model, live=live, raw=True)
    if model.kind != TRACKER and networks.kind_of(model).NEEDS_DRIFT_REMOVED:
        return predict(ppg, rate_hz, accel, model=model, live=live), raw_table
    return withhold(model, raw_table), raw_table


def predict_stream(
    chunks: Iterable[tuple[ArrayLike, ArrayLike | None]],
    rate_hz: float,
    *,
    model: str | PathLike[str] | SavedModel = "tracker",
    raw: bool = False,
) -> Iterator[pd.DataFrame]:
    """Give each row of `predict(..., live=True)` as soon as its window is complete.

    Args:
        chunks: Pairs of PPG and acceleration (or None), of any length, as they arrive.
        rate_hz: Samples a second.
        model: As for `predict`.
        raw: As for `predict`.

    Yields:
        The rows that a chunk completes, if it completes any.

    Example:
        >>> pulse = np.sin(2 * np.pi * 1.2 * np.arange(500) / 50)
        >>> chunks = ((second, None) for second in np.split(pulse, 10))
        >>> [rows["end_s"].tolist() for rows in ppgref.predict_stream(chunks, rate_hz=50)]
        [[8.0], [10.0]]
    """
    saved = checked_model(model, live=True)
    checked_chunks = _checked_chunks(chunks, rate_hz)
    if saved.kind == TRACKER:
        tables = _tracker_rows(saved, checked_chunks, rate_hz)
    else:
        tables = _network_rows(saved, checked_chunks, rate_hz, raw)
    for table in tables:
        yield table if raw else withhold(saved, table)


def checked_model(model: str | PathLike[str] | SavedModel, live: bool) -> SavedModel:
    """Load a model, and refuse it if it gives no heart rate, or is to run live and cannot."""
    saved = load_model(model)
    if "hr_bpm" not in kind_named(saved.kind).QUANTITIES:
        raise InputError(f"A {saved.kind} model gives no heart rate; use it with ppgref verify.")
    if live and saved.kind != TRACKER and not networks.kind_of(saved).is_causal(saved):
        raise InputError(
            "This model's filter or normalisation needs later samples; leave out --live."
        )
    return saved


def _axes(accel: ArrayLike | None, samples: int) -> np.ndarray | None:
    return None if accel is None else signals.columns(accel, "acceleration", samples)


def _checked_chunks(
    chunks: Iterable[tuple[ArrayLike, ArrayLike | None]], rate_hz: float
) -> Iterator[Chunk]:
    samples = 0
    for ppg, accel in chunks:
        channels = signals.columns(ppg, "PPG")
        samples += len(channels)
        yield channels, _axes(accel, len(channels))
    signals.check_length(samples, rate_hz)


def _table_of(tracker: SavedModel, track: tracking.Track) -> pd.DataFrame:
    windows = {"start_s": track.start_s, "end_s": track.end_s}
    return pd.DataFrame(windows | tracker_columns(tracker, track))


def _tracker_rows(
    tracker: SavedModel, chunks: Iterable[Chunk], rate_hz: float
) -> Iterator[pd.DataFrame]:
    stream = tracking.Stream(rate_hz, model=tracker, decoding=networks.EVERY_ESTIMATE)
    for ppg, accel in chunks:
        track = stream.push(ppg, accel)
        if len(track.start_s):
            yield _table_of(tracker, track)


def _network_rows(
    model: SavedModel, chunks: Iterable[Chunk], rate_hz: float, raw: bool
) -> Iterator[pd.DataFrame]:
    stream = networks.NetworkStream(model, rate_hz, raw)
    for ppg, accel in chunks:
        table = stream.push(ppg, accel)
        if table is not None:
            yield table
