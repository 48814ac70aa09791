"""Decide which columns hold the PPG and the signals beside it."""

import re

from common.errors import InputError
from ppgref.io import channels, content
from ppgref.io.channels import MAX_CHANNELS, varying
from ppgref.io.names import Role, names_time, role_of, words
from ppgref.io.source import Column, describe, listing
from ppgref.io.stamps import direction
from ppgref.io.time_columns import is_counter, is_time

AXES = 3
_OPEN_ROLES = (Role.UNKNOWN, Role.HEART_RATE)  # names that a waveform may have too
_COLOUR = re.compile(r"(?:(?:mean|avg|average) )?([rgb])(?: (?:mean|avg|average|channel))?")
_PLAIN_NAMES = ("ppg", "pleth", "bvp")
_NUMBERED_CHANNEL = re.compile(r"ch(?:annel)? \d+")


def ppg_candidates(columns: list[Column]) -> list[Column]:
    """The columns named as a PPG or, if there are none, those that could be one."""
    filled = [column for column in columns if column.has_numbers]
    named = [column for column in _named_as_ppg(filled) if _colour(column) or not _is_index(column)]
    if named:
        return sorted(named, key=_channel_order)
    empty = [column for column in columns if column not in filled]
    if not filled or any(role_of(column) is Role.PPG for column in empty):
        raise InputError("The file holds no samples for the PPG; check the export and --column.")

    unnamed = _possible_waves(filled)
    cells = [column for column in unnamed if "{" in column.name]  # of a MATLAB cell array
    if len({len(column.values) for column in cells}) > 1:
        raise InputError(
            f"The file holds several recordings; give --column one of {listing(cells, 'or')}."
        )
    if not unnamed:
        raise InputError(
            f"No PPG waveform was found in {describe(filled)}; name it with --column, or "
            "export the raw PPG signal."
        )
    return varying(unnamed)


def _named_as_ppg(columns: list[Column]) -> list[Column]:
    """Columns with a PPG's name, a camera's R, G and B, or the channels beside an ambient one."""
    if named := [column for column in columns if role_of(column) is Role.PPG]:
        return named
    if len({_colour(column) for column in columns} - {""}) > 1:
        return [column for column in columns if _colour(column)]
    if any(words(column.name) == "ambient" for column in columns):
        return [column for column in columns if _NUMBERED_CHANNEL.fullmatch(words(column.name))]
    return []


def _colour(column: Column) -> str:
    found = _COLOUR.fullmatch(words(column.name.rpartition(".")[2]))
    return found[1] if found else ""


def _possible_waves(columns: list[Column]) -> list[Column]:
    """The columns that are neither another signal, nor a time, nor a counter."""
    unnamed = [c for c in columns if role_of(c) in _OPEN_ROLES and not c.is_clock]
    if len(columns) == 1:  # a lone column that rises may be a wave on a steep drift
        return [c for c in unnamed if not (names_time(c.name) and _is_index(c))]
    axes = accel_columns(columns)
    return [c for c in unnamed if not (_is_index(c) or is_counter(c) or c in axes)]


def _channel_order(column: Column) -> tuple[bool, bool, list[str]]:
    """By name, so that the order of the columns does not matter. The weak colours come last."""
    parts = words(column.name).split()
    is_blue = "blue" in parts or _colour(column) == "b"
    is_red = "red" in parts or _colour(column) == "r"
    return is_blue, is_red, [part.zfill(9) if part.isdecimal() else part for part in parts]


def _is_index(column: Column) -> bool:
    return is_time(column) and len(column.values) > 2


def choose_ppg(
    candidates: list[Column], rate_hz: float, notes: list[str], is_named: bool | None = None
) -> list[Column]:
    """Up to three of the candidates, by their content. `is_named` if all are called a PPG."""
    waves = [column for column in candidates if not holds_bpm(column, rate_hz, is_named=False)]
    if not waves:
        raise bpm_error(candidates[0])
    if is_named is None:
        is_named = role_of(waves[0]) is Role.PPG
    if len(waves) == 1:
        chosen = waves
        reason = "by name" if is_named else "the only possible waveform"
    elif is_named:
        chosen = channels.of_named(waves, rate_hz, notes)
        reason = "by name and content"
    else:
        chosen = sorted(channels.of_unnamed(waves, rate_hz), key=_channel_order)
        reason = "by its pulse-like content"
    chosen = [column for column in chosen if column.rate_hz == chosen[0].rate_hz][:MAX_CHANNELS]
    notes.append(f"The PPG is {describe(chosen)}, {reason}; --column overrides it.")
    return chosen


def wave_beside_settings(
    named: list[Column], others: list[Column], rate_hz: float
) -> Column | None:
    """The one unnamed pulse, where names such as 'led_current' belong to a sensor's settings.

    A column that is called just 'ppg' is the PPG even if it is dead.
    """
    if any(words(column.name) in _PLAIN_NAMES or _colour(column) for column in named):
        return None
    if not all(channels.is_setting(column, rate_hz) for column in named):
        return None
    waves = _possible_waves(others)
    pulses = [c for c in waves if content.pulse_score(c.values, rate_hz) > content.PULSE]
    return pulses[0] if len(pulses) == 1 else None


def are_named(candidates: list[Column], columns: list[Column]) -> bool:
    """Whether the candidates among a file's columns were found by their names."""
    return candidates[0] in _named_as_ppg([column for column in columns if column.has_numbers])


def holds_bpm(column: Column, rate_hz: float, is_named: bool) -> bool:
    """Whether a column holds heart rates. One that the user named gets the benefit of doubt."""
    rate_hz = column.rate_hz or rate_hz
    role = role_of(column)
    if _colour(column) or not content.in_bpm_range(column.values):  # colours go from 0 to 255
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
    axes = [column for column in named if re.search(r"[xyz]\b", words(column.name))]
    bare = [column for column in columns if words(column.name) in ("x", "y", "z")]
    found = axes or named or (bare if len(bare) == AXES else [])
    return [column for column in found if not direction(column.values)][:AXES]


def axes_of_accel_file(columns: list[Column]) -> list[Column]:
    """The axes in a file that is known to be an accelerometer's, where they need no names."""
    filled = [column for column in columns if column.has_numbers]
    return accel_columns(filled) or varying(_possible_waves(filled))


def ecg_columns(columns: list[Column]) -> list[Column]:
    """The ECG, lead II if there are several."""
    leads = varying([c for c in columns if role_of(c) is Role.ECG and not _is_index(c)])
    second = [lead for lead in leads if re.search(r"(?<!i)ii\b", words(lead.name))]
    return (second or leads)[:1]


def abp_columns(columns: list[Column]) -> list[Column]:
    return varying([c for c in columns if role_of(c) is Role.ABP and not _is_index(c)])[:1]


def worth_loading(columns: list[Column], needs_ppg: bool) -> list[Column]:
    """The columns that could be chosen, as far as their headings tell."""
    useful = [Role.PPG, Role.ACCEL, Role.ECG, Role.ABP]
    if needs_ppg and not any(role_of(column) is Role.PPG for column in columns):
        useful += _OPEN_ROLES
    return [c for c in columns if role_of(c) in useful or words(c.name) in ("x", "y", "z")]
