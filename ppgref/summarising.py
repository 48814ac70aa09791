"""A study's table: heart rate, variability and breathing by recording, stretch or event."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import signals
from common.errors import InputError
from common.windows import WINDOW_S
from hr_tracker.beats.finding import LOWEST_HZ, NO_BEATS, find_beats
from hr_tracker.breathing import track_breathing
from hr_tracker.tracking import Track, track
from ppgref import stretches
from ppgref.io.events import read_events
from ppgref.io.file_names import own_file
from ppgref.io.iso_times import iso_times
from ppgref.io.recording import Recording, read_recording
from ppgref.io.sessions import Place, find_recordings

COLUMNS = [
    "file",
    "time",
    "start_s",
    "end_s",
    "event",
    "hr_bpm",
    "answered",
    "irregular",
    "rmssd_ms",
    "sdnn_ms",
    "pnn50",
    "lf_ms2",
    "hf_ms2",
    "used_share",
    "breaths_per_min",
]
LEAST_ANSWERED = 0.25  # of a stretch's windows, for their mean to stand for it

Events: TypeAlias = Place | pd.DataFrame


def summary(
    ppg: ArrayLike | Recording | Place | Sequence[Place],
    rate_hz: float | None = None,
    accel: ArrayLike | None = None,
    *,
    every_s: float | None = None,
    events: Events | None = None,
) -> pd.DataFrame:
    """Heart rate, its variability and the breathing rate, with a row for each recording.

    Args:
        ppg: Files and folders, a `Recording`, or samples as for `predict`.
        rate_hz: Samples a second, of samples or of files that do not say.
        accel: (samples, 3) beside the samples, if there is an accelerometer.
        every_s: Instead, a row for every so many seconds.
        events: Instead, a row for each event of this file, or of a table with `start_s`, `end_s`
            and `event`. A name such as "Event.csv" is also sought beside each recording.

    Returns:
        The columns that `docs/studies.md` explains. A measure is NaN where its stretch is too
        short or too poor for it.

    Example:
        >>> turns = 1.25 * np.arange(6000) / 50
        >>> pulse = np.sin(2 * np.pi * turns) + 0.4 * np.sin(4 * np.pi * turns)
        >>> table = ppgref.summary(pulse, rate_hz=50, every_s=60)
        >>> table["end_s"].tolist(), table["hr_bpm"].round().tolist()
        ([60.0, 120.0], [75.0, 75.0])
    """
    check_rows(every_s, events)
    if isinstance(ppg, Recording):
        return of_recording(ppg, None, every_s, events)
    given = ppg if isinstance(ppg, list | tuple) else [ppg]
    paths = [Path(each) for each in given if isinstance(each, str | PathLike)]
    if paths:
        return _of_files(paths, rate_hz, every_s, events)
    if rate_hz is None:
        raise InputError("Samples do not tell their rate; give `rate_hz`.")
    channels = signals.recording(np.asarray(ppg), rate_hz)
    axes = None if accel is None else signals.columns(accel, "acceleration", len(channels))
    return of_recording(Recording(channels, rate_hz, axes), None, every_s, events)


def check_rows(every_s: float | None, events: Events | None) -> None:
    if every_s is not None and events is not None:
        raise InputError("A row is a stretch or an event; give `every_s` or `events`, not both.")
    stretches.check_length(every_s)


def _of_files(
    paths: list[Path], rate_hz: float | None, every_s: float | None, events: Events | None
) -> pd.DataFrame:
    tables = []
    for files in find_recordings(paths):
        try:
            recording = read_recording(files, rate_hz=rate_hz)
            tables.append(of_recording(recording, files[0], every_s, events))
        except InputError as error:
            raise type(error)(f"{files[0]}: {error}") from error
    if not tables:
        raise InputError(f"There is no recording in {paths[0]}; give a folder that has some.")
    return pd.concat(tables, ignore_index=True)


def of_recording(
    recording: Recording, file: Path | None, every_s: float | None, events: Events | None
) -> pd.DataFrame:
    ppg, rate_hz, accel = recording.ppg, recording.rate_hz, recording.accel
    rows = _rows(recording, file, every_s, events)
    spans_s = stretches.spans_s(rows)

    tracked = track(ppg, rate_hz, accel)
    pulse = [_pulse_between(tracked, *span_s) for span_s in spans_s]
    rows = rows.join(pd.DataFrame(pulse, rows.index, ["hr_bpm", "answered", "irregular"], float))

    beats = find_beats(ppg, rate_hz, accel, tracked) if rate_hz >= LOWEST_HZ else NO_BEATS
    rows = stretches.with_variability(rows, beats.intervals)

    breathing = track_breathing(ppg[:, beats.channel], rate_hz, beats)
    rows["breaths_per_min"] = [breathing.between(*span_s) for span_s in spans_s]

    rows["file"] = str(file or "")
    rows["time"] = iso_times(recording.clocks, rows["start_s"])
    return rows[COLUMNS]


def _rows(
    recording: Recording, file: Path | None, every_s: float | None, events: Events | None
) -> pd.DataFrame:
    """`start_s`, `end_s` and `event` of each row."""
    if events is None:
        return stretches.evenly(len(recording.ppg) / recording.rate_hz, every_s).assign(event="")
    if not isinstance(events, pd.DataFrame):
        return read_events(own_file(Path(events), file) if file else Path(events), recording)
    columns = ["start_s", "end_s", "event"]
    if not set(columns) <= set(events):
        raise InputError("A table of events needs the columns start_s, end_s and event; add them.")
    return events[columns].reset_index(drop=True)


def _pulse_between(tracked: Track, start_s: float, end_s: float) -> tuple[float, float, float]:
    """Of the windows within a stretch: the mean rate, and the shares answered and irregular."""
    first = np.searchsorted(tracked.start_s, start_s)
    stop = np.searchsorted(tracked.start_s, end_s - WINDOW_S, "right")
    hr_bpm = tracked.hr_bpm[first:stop]
    if not len(hr_bpm):
        return np.nan, np.nan, np.nan
    answered = float(np.isfinite(hr_bpm).mean())
    mean_bpm = float(np.nanmean(hr_bpm)) if answered >= LEAST_ANSWERED else np.nan
    return mean_bpm, answered, float(tracked.irregular[first:stop].mean())
