"""Decide which columns hold the PPG and the signals beside it."""

import re

import numpy as np

from common.errors import InputError
from common.recordings import content
from common.recordings.names import Role, names_time, role_of, words
from common.recordings.source import Column, describe, listing
from common.recordings.stamps import direction
from common.recordings.timing import is_counter, is_time

MAX_CHANNELS = 3
_MAX_FLAG_LEVELS = 4


def ppg_candidates(columns: list[Column]) -> list[Column]:
    """The columns named as a PPG or, if there are none, those that could be one."""
    empty = [column for column in columns if not np.isfinite(column.values).any()]
    columns = [column for column in columns if column not in empty]
    named = [c for c in columns if role_of(c) is Role.PPG and not _is_index(c)]
    if named:
        return sorted(_varying(named), key=_channel_order)
    if not columns or any(role_of(column) is Role.PPG for column in empty):
        raise InputError("The file holds no samples for the PPG; check the export and --column.")
    open_roles = (Role.UNKNOWN, Role.HEART_RATE)
    unnamed = [c for c in columns if role_of(c) in open_roles and not c.is_clock]
    if len(columns) > 1:
        axes = accel_columns(columns)
        unnamed = [c for c in unnamed if not (_is_index(c) or is_counter(c) or c in axes)]
    else:  # a lone column that rises may be a wave on a steep drift
        unnamed = [c for c in unnamed if not (names_time(c.name) and _is_index(c))]
    cells = [column for column in unnamed if "{" in column.name]
    if len({len(column.values) for column in cells}) > 1:
        raise InputError(
            f"The file holds several recordings; give --column one of {listing(cells, 'or')}."
        )
    if not unnamed:
        raise InputError(
            f"No PPG waveform was found in {describe(columns)}; name it with --column, or "
            "export the raw PPG signal."
        )
    return _varying(unnamed)


def _channel_order(column: Column) -> tuple[bool, list[str]]:
    """By name, so that the order of the columns does not matter. Red is the weakest, so last."""
    parts = words(column.name).split()
    return "red" in parts, [part.zfill(9) if part.isdecimal() else part for part in parts]


def _is_index(column: Column) -> bool:
    return is_time(column) and len(column.values) > 2


def _varying(columns: list[Column]) -> list[Column]:
    """Without flags and dead channels, unless there is nothing else."""
    return [c for c in columns if content.count_levels(c.values) > _MAX_FLAG_LEVELS] or columns


def choose_ppg(candidates: list[Column], rate_hz: float, notes: list[str]) -> list[Column]:
    """Up to three of the candidates, by name or else by content."""
    waves = [column for column in candidates if not holds_bpm(column, rate_hz, is_named=False)]
    if not waves:
        raise bpm_error(candidates[0])
    if role_of(waves[0]) is Role.PPG:
        chosen, reason = waves, "by name"
    elif len(waves) == 1:
        chosen, reason = waves, "the only possible waveform"
    else:
        chosen, reason = _pulse_waves(waves, rate_hz), "by its pulse-like content"
    chosen = [column for column in chosen if column.rate_hz == chosen[0].rate_hz][:MAX_CHANNELS]
    notes.append(f"The PPG is {describe(chosen)}, {reason}; --column overrides it.")
    return chosen


def _pulse_waves(columns: list[Column], rate_hz: float) -> list[Column]:
    """The best column and its fellow channels, if no other column could be the pulse."""
    scores = {c: content.pulse_score(c.values, c.rate_hz or rate_hz) for c in columns}
    best = max(columns, key=scores.__getitem__)
    fellows = [
        column
        for column in columns
        if column is best
        or (
            len(column.values) == len(best.values)
            and content.show_one_pulse(column.values, best.values, rate_hz)
        )
    ]
    rivals = [scores[column] for column in columns if column not in fellows]
    if rivals and (scores[best] < content.PULSE or max(rivals) > content.NO_PULSE):
        raise InputError(
            f"Neither names nor content show whether the PPG is column {listing(columns, 'or')}; "
            "name it with --column."
        )
    return sorted(fellows, key=_channel_order)


def holds_bpm(column: Column, rate_hz: float, is_named: bool) -> bool:
    """Whether a column holds heart rates. One that the user named gets the benefit of doubt."""
    rate_hz = column.rate_hz or rate_hz
    role = role_of(column)
    if not content.in_bpm_range(column.values):
        return False
    if role is not Role.HEART_RATE and (is_named or not content.is_slow(column.values, rate_hz)):
        return False
    limit = content.NO_PULSE if role is Role.PPG else content.PULSE
    return content.pulse_score(column.values, rate_hz) < limit


def bpm_error(column: Column, otherwise: str = "name its column with --column") -> InputError:
    return InputError(
        f"Column {column.label} looks like heart rates in bpm, not a PPG waveform; export the "
        f"raw signal, or {otherwise}."
    )


def accel_columns(columns: list[Column]) -> list[Column]:
    """The first accelerometer's axes: columns named as such, or else x, y and z."""
    named = [column for column in columns if role_of(column) is Role.ACCEL]
    axes = [c for c in named if re.search(r"[xyz]\b", words(c.name))]
    bare = [c for c in columns if words(c.name) in ("x", "y", "z")]
    found = axes or named or (bare if len(bare) == 3 else [])
    return [column for column in found if not direction(column.values)][:3]


def ecg_columns(columns: list[Column]) -> list[Column]:
    """The ECG, lead II if there are several."""
    leads = [c for c in columns if role_of(c) is Role.ECG and not _is_index(c)]
    return sorted(_varying(leads), key=lambda c: not re.search(r"(?<!i)ii\b", words(c.name)))[:1]


def abp_columns(columns: list[Column]) -> list[Column]:
    return _varying([c for c in columns if role_of(c) is Role.ABP and not _is_index(c)])[:1]
