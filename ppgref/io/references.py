"""Read what heart rates are judged against: an ECG, beats, or a list of rates."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from common.errors import InputError
from common.windows import STEP_S
from ppgref.io import beats, candidates, content, rate_lists, time_columns
from ppgref.io.errors import MisalignedError
from ppgref.io.file_names import parse_name
from ppgref.io.formats.table import load
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    Role,
    names_counter,
    role_of,
    role_of_name,
)
from ppgref.io.options import Options
from ppgref.io.recording import Recording, signals_of
from ppgref.io.sessions import Place
from ppgref.io.source import Column, Key, Request, Source, Start, listing, quoted_name
from ppgref.io.stamps import direction

_KINDS = (Role.ECG, Role.INTERVAL, Role.HEART_RATE)  # the most exact first
_LEAST_ECG_HZ = 40
_HALF_HOUR_S = 1800
_WHOLE_SHARE = 0.9
_CODES = np.arange(10)
_SIGNED_SHARE = 0.01  # of an ECG's samples, more than this may be negative


@dataclass(frozen=True)
class Reference:
    """One of an ECG, beats and rates. Times are in seconds from the PPG's first sample."""

    ecg: np.ndarray | None = None  # (samples,)
    ecg_rate_hz: float | None = None
    ecg_start_s: float = 0.0  # where its file was put, whatever its kind
    beats_s: np.ndarray | None = None  # (beats,)
    hr_bpm: np.ndarray | None = None  # (rates,)
    hr_time_s: np.ndarray | None = None  # (rates,), or None for a rate a window
    notes: tuple[str, ...] = ()


def read_reference(
    path: Place,
    recording: Recording,
    *,
    column: Key | None = None,
    rate_hz: float | None = None,
    shift_s: float | None = None,
    unit: str | None = None,
) -> Reference:
    """Read an ECG, beat intervals, beat times or heart rates, and put them on a PPG's clock.

    Args:
        path: The reference's file, which may be the recording's own.
        recording: The recording to be judged.
        column: The reference's name or index from 0, where the file leaves it open.
        rate_hz: Values a second of an ECG or a list of rates, where the file does not say.
        shift_s: Seconds from the PPG's start to the file's. By default their clocks give it.
        unit: The unit of beats, "s" or "ms". By default it is the one that gives a heart's pace.

    Returns:
        The reference, whose fields are the keywords of `score`, and a note of each choice.

    Example:
        >>> recording = ppgref.read_recording("watch.csv")  # doctest: +SKIP
        >>> beats_s = ppgref.read_reference("ibi.csv", recording).beats_s  # doctest: +SKIP
    """
    path = Path(path)
    if rate_hz is not None and not 0 < rate_hz < np.inf:
        raise InputError(f"{rate_hz:g} Hz is no rate; give `rate_hz` in values a second.")
    if shift_s is not None and not np.isfinite(shift_s):
        raise InputError(f"{shift_s:g} is no time; give `shift_s` in seconds.")
    try:
        with np.errstate(all="ignore"):
            reference, start = _read(path, recording, column, rate_hz, unit)
    except InputError as error:
        name = quoted_name(path)
        message = str(error.renamed({"columns": "column"}))
        raise type(error)(message if name in message else f"{name}: {message}") from error

    if shift_s is None:
        shift_s, note = _shift_by_clocks(reference, start, recording)
        reference = replace(reference, notes=(*reference.notes, note))
    return _shifted(reference, shift_s)


def _read(
    path: Path, recording: Recording, key: Key | None, rate_hz: float | None, unit: str | None
) -> tuple[Reference, Start]:
    """The reference on its own clock, and the time at which that clock starts."""

    def wanted(source: Source) -> list[Column]:
        named = [column for column in source.columns if role_of(column) in _KINDS]
        return named if key is None else source.find(key, "column")

    source = load(path, Request(wanted=wanted))
    column = _choose(source) if key is None else source.find_one(key, "column")
    if not column.has_numbers:
        raise InputError(f"Column {column.label} holds no numbers; give `column` another.")
    kind = _kind_of(column, source, path, rate_hz, recording)

    if kind is Role.HEART_RATE:
        hr_bpm = np.where(column.values > 0, column.values, np.nan)  # devices write 0 for none
        times = rate_lists.times_of(source, column, rate_hz, recording)
        note = f"The reference is the heart rates in column {column.label}, {times.origin}."
        return Reference(hr_bpm=hr_bpm, hr_time_s=times.time_s, notes=(note,)), times.start
    if kind is Role.INTERVAL:
        beats_s, start = beats.beats_in(source, column, unit)
        note = f"The reference is the beats in column {column.label}."
        return Reference(beats_s=beats_s, notes=(note,)), start

    if not rate_hz and len(column) == len(recording.ppg) and not _is_timed(source, column):
        rate_hz = recording.rate_hz
    # The ECG is read in the place of a PPG, so that it keeps its own rate.
    chest, clock = signals_of(source, Options(rate_hz, [column.index], ["none"], "none", "none"))
    if clock.rate_hz < _LEAST_ECG_HZ:
        raise InputError(
            f"At {clock.rate_hz:.3g} Hz, column {column.label} is too slow for an ECG; give "
            f"one of {_LEAST_ECG_HZ} Hz or more, or beat intervals."
        )
    note = f"The reference is the ECG in column {column.label}, at {clock.rate_hz:.6g} Hz."
    return Reference(chest.ppg[:, 0], clock.rate_hz, notes=(note,)), clock.start


def _choose(source: Source) -> Column:
    filled = [column for column in source.columns if column.has_numbers]
    values = [column for column in filled if not _is_bookkeeping(column)]
    rates = [c for c in filled if role_of(c) is Role.HEART_RATE and content.in_bpm_range(c.values)]
    intervals = [column for column in values if role_of(column) is Role.INTERVAL]
    if rates:  # a log of rates may give an interval only now and then
        intervals = [c for c in intervals if np.isfinite(c.values).mean() > _WHOLE_SHARE]
    # Beside a PPG, a column must say by its name that it is a reference.
    has_ppg = any(role_of(column) is Role.PPG for column in filled)
    unnamed = [] if has_ppg else [column for column in values if role_of(column) is Role.UNKNOWN]
    beat_times = [] if values else [column for column in filled if time_columns.is_time(column)][:1]
    if beat_times:
        beats.refuse_empty_log(source)
    for found in (candidates.ecg_columns(values), intervals, rates, unnamed, beat_times):
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"The reference could be column {listing(found, 'or')}; name one with `column`."
            )
    raise InputError(
        "No ECG, beats or heart rates were found; give a file of them, or name one "
        f"of {listing(filled, 'or')} with `column`."
    )


def _is_bookkeeping(column: Column) -> bool:
    """Whether a column holds times, sample numbers or codes, as a list of annotations does."""
    if time_columns.is_time(column) or time_columns.is_counter(column):
        return True
    if role_of(column) is not Role.UNKNOWN:
        return False
    if names_counter(column.name) and direction(column.values) > 0:
        return True
    return bool(np.isin(content.finite_sample(column.values), _CODES).all())


def _kind_of(
    column: Column, source: Source, path: Path, rate_hz: float | None, recording: Recording
) -> Role:
    """One of `_KINDS`: by the column's name, by the file's, or by the values."""
    role = role_of(column)
    is_ppg_file = parse_name(path).role is Role.PPG and len(source.columns) == 1
    if role is Role.PPG or (is_ppg_file and role is Role.UNKNOWN):
        raise InputError(f"Column {column.label} is a PPG; give an ECG, beats or heart rates.")
    is_bpm = content.in_bpm_range(column.values)
    if role in (Role.ECG, Role.INTERVAL) or (role is Role.HEART_RATE and is_bpm):
        return role
    if beats.holds_times(column):
        return Role.INTERVAL
    if is_bpm and role_of_name(path.stem) is not Role.ECG:
        return Role.HEART_RATE
    duration_s = len(recording.ppg) / recording.rate_hz
    too_many_for_beats = len(column.values) > _LEAST_ECG_HZ * duration_s / 2
    has_rate = rate_hz or time_columns.stated_rate_hz(column, source)
    is_signed = np.mean(content.finite_sample(column.values) < 0) > _SIGNED_SHARE
    return Role.ECG if has_rate or too_many_for_beats or is_signed else Role.INTERVAL


def _is_timed(source: Source, column: Column) -> bool:
    rate_hz = time_columns.stated_rate_hz(column, source)
    return bool(rate_hz or time_columns.stamps_of(column, source))


def _length_s(reference: Reference) -> float:
    if reference.ecg is not None and reference.ecg_rate_hz:
        return len(reference.ecg) / reference.ecg_rate_hz
    times_s = reference.hr_time_s if reference.beats_s is None else reference.beats_s
    return np.inf if times_s is None else float(np.nanmax(times_s))


def _shift_by_clocks(reference: Reference, start: Start, recording: Recording) -> tuple[float, str]:
    """How long after the PPG the reference starts, and a note of how that is known."""
    shift_s = time_columns.lag_s(start, recording.clocks)
    duration_s = len(recording.ppg) / recording.rate_hz
    if shift_s is not None and -_length_s(reference) < shift_s < duration_s:
        return shift_s, f"By the clocks it starts {shift_s:.2f} s after the PPG."
    # Two timers of one name that do not even overlap are two timers.
    if shift_s is None or start.wall_s is None or recording.start_s is None:
        return 0.0, "It is taken to start with the PPG; `shift_s` moves it."
    zone_s = _HALF_HOUR_S * round(shift_s / _HALF_HOUR_S)
    hint = ""
    if 0 < abs(zone_s) < SECONDS_PER_UNIT["d"]:
        hint = f", which is {shift_s - zone_s:.2f} if time zones explain {zone_s / 3600:g} h"
    raise MisalignedError(
        f"By their clocks the reference starts {shift_s:,.0f} s after the PPG, and they do "
        f"not overlap; give the true `shift_s`{hint}."
    )


def _shifted(reference: Reference, shift_s: float) -> Reference:
    reference = replace(reference, ecg_start_s=shift_s)
    if reference.beats_s is not None:
        return replace(reference, beats_s=reference.beats_s + shift_s)
    if reference.hr_time_s is not None:
        return replace(reference, hr_time_s=reference.hr_time_s + shift_s)
    if reference.hr_bpm is None:
        return reference
    windows = round(shift_s / STEP_S)  # a rate a window moves by whole windows
    padding = np.full(min(max(windows, 0), len(reference.hr_bpm)), np.nan)
    return replace(reference, hr_bpm=np.append(padding, reference.hr_bpm[max(-windows, 0) :]))
