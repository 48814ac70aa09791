"""The columns that may hold each signal, as far as that shows without the sampling rate."""

import re
from collections.abc import Sequence

import numpy as np

from common.errors import InputError
from ppgref.io.channels import channel_order, colour, varying
from ppgref.io.content import first_finite
from ppgref.io.errors import NoPpgError
from ppgref.io.names import Role, names_time, role_of, words
from ppgref.io.source import Column, describe, listing
from ppgref.io.stamps import direction
from ppgref.io.time_columns import is_counter, is_time

AXES = 3
_OPEN_ROLES = (Role.UNKNOWN, Role.HEART_RATE)  # names that a waveform may have too
_OXIMETER = re.compile(r"s[pa]o2|oxim", re.IGNORECASE)
_SATURATIONS = ((50, 127), (0.5, 1))  # in percent, where 127 is a mark, and as a fraction
_LEAST_CHANGING = 0.2  # of a wave's samples
_JUDGED_ROWS = 100_000
_NUMBERED_CHANNEL = re.compile(r"ch(?:annel)? \d+")


def ppg_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns named as a PPG or, if there are none, those that could be one."""
    if named := named_as_ppg(columns):
        return named
    filled = [column for column in columns if column.has_numbers]
    if any(role_of(column) is Role.PPG for column in columns if column not in filled):
        raise InputError("The file holds no samples for the PPG; check the export and `columns`.")
    if not filled:
        raise NoPpgError("The file holds no samples; export the recording again.")

    unnamed = possible_waves(filled)
    cells = [column for column in unnamed if "{" in column.name]  # of a MATLAB cell array
    if len(set(map(len, cells))) > 1:
        raise InputError(
            f"The file holds several recordings; give `columns` one of {listing(cells, 'or')}."
        )
    if not unnamed:
        raise NoPpgError(
            f"No PPG waveform was found in {describe(filled)}; name it with `columns`, or "
            "export the raw PPG signal."
        )
    return varying(unnamed)


def named_as_ppg(columns: Sequence[Column]) -> list[Column]:
    """Columns with a PPG's name, a camera's R, G and B, or the channels beside an ambient one."""
    filled = [column for column in columns if column.has_numbers]
    named = [column for column in filled if role_of(column) is Role.PPG]
    if not named and len(set(map(colour, filled)) - {""}) > 1:
        return sorted(filter(colour, filled), key=channel_order)
    if not named and any(words(column.name) == "ambient" for column in filled):
        named = [column for column in filled if _NUMBERED_CHANNEL.fullmatch(words(column.name))]
    return sorted((column for column in named if not _is_index(column)), key=channel_order)


def possible_waves(columns: list[Column]) -> list[Column]:
    """The columns that are neither another signal, nor a time, nor a counter."""
    unnamed = [c for c in columns if _is_open(c) and not c.is_clock]
    if len(columns) == 1:  # a lone column that rises may be a wave on a steep drift
        return [c for c in unnamed if not (names_time(c.name) and _is_index(c))]
    axes = accel_columns(columns)
    return [c for c in unnamed if not (_is_index(c) or is_counter(c) or c in axes)]


def _is_open(column: Column) -> bool:
    """Whether its name lets a column be a PPG. An oximeter's wave may bear the probe's name."""
    if role_of(column) in _OPEN_ROLES:
        return True
    if not _OXIMETER.search(column.name):
        return False
    values = first_finite(column.values, _JUDGED_ROWS)
    values = values[values != 0]  # which an oximeter writes while it has no reading
    if len(values) < 2 or np.mean(np.diff(values) != 0) < _LEAST_CHANGING:
        return False
    low, high = np.percentile(values, [5, 95])
    return not any(least <= low and high <= most for least, most in _SATURATIONS)


def _is_index(column: Column) -> bool:
    return is_time(column) and len(column.values) > 2


def accel_columns(columns: list[Column]) -> list[Column]:
    """The first accelerometer's axes: columns named as such, or else x, y and z."""
    named = [column for column in columns if role_of(column) is Role.ACCEL]
    axes = [column for column in named if re.search(r"[xyz]\b", words(column.name))]
    bare = [column for column in columns if words(column.name) in ("x", "y", "z")]
    found = axes or named or (bare if len(bare) == AXES else [])
    return [column for column in found if not direction(column.values)][:AXES]


def axes_of_accel_file(columns: Sequence[Column]) -> list[Column]:
    """The axes in a file that is known to be an accelerometer's, where they need no names."""
    filled = [column for column in columns if column.has_numbers]
    return accel_columns(filled) or varying(possible_waves(filled))


def ecg_columns(columns: list[Column]) -> list[Column]:
    """The ECG, lead II if there are several."""
    leads = varying([c for c in columns if role_of(c) is Role.ECG and not _is_index(c)])
    second = [lead for lead in leads if re.search(r"(?<!i)ii\b", words(lead.name))]
    return (second or leads)[:1]


def abp_columns(columns: list[Column]) -> list[Column]:
    return varying([c for c in columns if role_of(c) is Role.ABP and not _is_index(c)])[:1]


def worth_loading(columns: Sequence[Column], needs_ppg: bool) -> list[Column]:
    """The columns that could be chosen, as far as their headings tell."""
    useful = [Role.PPG, Role.ACCEL, Role.ECG, Role.ABP]
    probes = []
    if needs_ppg and not any(role_of(column) is Role.PPG for column in columns):
        useful += _OPEN_ROLES
        probes = [column for column in columns if _OXIMETER.search(column.name)]
    axes = [column for column in columns if words(column.name) in ("x", "y", "z")]
    return [c for c in columns if role_of(c) in useful or c in axes or c in probes]
