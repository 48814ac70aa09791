"""Tell what a file in a folder holds: by its headings, then by its values, and last by its name."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from common.errors import InputError
from common.windows import WINDOW_S
from ppgref.io import candidates, content
from ppgref.io.beats import refuse_beat_list
from ppgref.io.channels import MAX_CHANNELS
from ppgref.io.clock import fit_clock
from ppgref.io.errors import BeatListError, NoColumnError, NoFormatError, NoPpgError, NoRateError
from ppgref.io.file_names import parse_name
from ppgref.io.formats.table import format_of, load
from ppgref.io.names import Role
from ppgref.io.options import RATE_LIMITS_HZ, Options
from ppgref.io.roles import find_roles, with_pulse_channels
from ppgref.io.source import Column, Source

_SMALL_BYTES = 200_000  # such a file is quickly read whole
_LEAST_ROWS = WINDOW_S * RATE_LIMITS_HZ[0]
_TABLE_NAME = re.compile(r".*\.(?:csv|tsv|xls)(?:\.gz)?", re.IGNORECASE)
_DOCUMENT_NAME = re.compile(
    r".*\.(?:md|rst|tex|py|ipynb|m|r|sh|ini|cfg|toml|ya?ml|model|enrolment)"
    r"|(?:readme|licen[cs]e|changes|manifest|metadata|records|annotators|sha256sums)(?:\..*)?",
    re.IGNORECASE,
)


class Holding(NamedTuple):
    role: Role  # PPG, ACCEL, INTERVAL or OTHER
    reason: str = ""  # why it is no recording


_RECORDING = Holding(Role.PPG)
_ACCELEROMETER = Holding(Role.ACCEL, "an accelerometer, named like no recording beside it")
_NO_PPG = Holding(Role.OTHER, "no PPG waveform")


@np.errstate(all="ignore")
def holding_of(file: Path, options: Options) -> Holding:
    """In doubt a file is a recording, so that reading it either works or names the cause."""
    is_named_otherwise = parse_name(file).role in (Role.ACCEL, Role.OTHER)
    is_document = bool(_DOCUMENT_NAME.fullmatch(file.name))
    is_suspect = is_named_otherwise or is_document
    try:
        found = format_of(file)
        is_quick = found.reads_in_part or file.stat().st_size < _SMALL_BYTES
        if not is_suspect and (found.companions(file) or not is_quick):
            return _RECORDING
        head = load(file, options.request._replace(first_rows_only=True))
        holding = _holding(head, file, options, is_suspect)
        if holding.role is Role.OTHER and found.reads_in_part:  # a sensor may be put on late
            holding = _holding(load(file, options.request), file, options, is_suspect)
        return holding
    except NoFormatError:
        is_lost_table = _TABLE_NAME.fullmatch(file.name) and not is_suspect
        return _RECORDING if is_lost_table else Holding(Role.OTHER, "no format that is read")
    except NoPpgError:
        is_lost_ppg = parse_name(file).role is Role.PPG and _TABLE_NAME.fullmatch(file.name)
        return _RECORDING if is_lost_ppg else _NO_PPG
    except NoColumnError:
        return holding_of(file, Options(options.rate_hz))
    except (InputError, OSError):
        return _NO_PPG if is_document else _RECORDING


def _holding(source: Source, file: Path, options: Options, is_suspect: bool) -> Holding:
    if candidates.named_as_ppg(source.columns) or _has_given_column(source, options):
        return _RECORDING
    name_role = parse_name(file).role
    axes = candidates.axes_of_accel_file(source.columns)
    if name_role is Role.ACCEL and len(axes) == candidates.AXES:
        return _ACCELEROMETER
    try:
        refuse_beat_list(source, file, options.rate_hz)
        waves, rate_hz = _waves_and_rate(source, Options(options.rate_hz, time=options.time))
    except BeatListError:
        return Holding(Role.INTERVAL, "beat intervals and no PPG")
    except NoPpgError:
        is_accel = name_role is Role.ACCEL or candidates.accel_columns(list(source.columns))
        return _ACCELEROMETER if is_accel else _NO_PPG

    if name_role is Role.PPG:
        return _RECORDING
    if len(waves[0]) < _LEAST_ROWS:
        return _NO_PPG
    could_be_bpm = not rate_hz and content.in_bpm_range(waves[0].values)
    could_be_anything = not rate_hz and len(waves) > MAX_CHANNELS
    if not (is_suspect or could_be_bpm or could_be_anything):
        return _RECORDING
    could_be_axes = is_suspect and len(waves) >= candidates.AXES  # steps pass for a pulse
    if not could_be_axes and any(content.shows_a_pulse(wave.values, rate_hz) for wave in waves):
        return _RECORDING
    return _ACCELEROMETER if name_role is Role.ACCEL else _NO_PPG


def _has_given_column(source: Source, options: Options) -> bool:
    """An index is no sign of a PPG, since every table has one."""
    names = [key for key in options.keys("columns") if not str(key).isdecimal()]
    return bool(names and options.given(source, "columns"))


def _waves_and_rate(source: Source, options: Options) -> tuple[list[Column], float | None]:
    """The columns that may be the PPG, and their rate. Raises NoPpgError if there are none."""
    roles = find_roles(source, options)
    try:
        clock = fit_clock(roles, options)
        if (clock.stamped_hz or clock.rate_hz) < RATE_LIMITS_HZ[0] and not any(
            content.shows_a_pulse(wave.values, clock.rate_hz) for wave in roles.ppg
        ):
            raise NoPpgError("The rows are too far apart; export the raw signal.")
    except NoRateError:
        return roles.ppg, None
    try:
        return with_pulse_channels(roles, clock.rate_hz, options).ppg, clock.rate_hz
    except NoPpgError:
        raise
    except InputError:  # which of the waves is the PPG can be left open here
        return roles.ppg, clock.rate_hz


@np.errstate(all="ignore")
def are_channels_of_one_ppg(first: Path, second: Path, options: Options) -> bool:
    """Whether two files have the same rows and times, and their waves move together."""
    try:
        one, other = (find_roles(load(file, options.request), options) for file in (first, second))
        rate_hz = fit_clock(one, options).rate_hz
    except InputError:
        return False
    times = [roles.stamps.values if roles.stamps else np.empty(0) for roles in (one, other)]
    if len(one.lead) != len(other.lead) or not np.array_equal(times[0], times[1], equal_nan=True):
        return False
    return content.move_together(one.lead.values, other.lead.values, rate_hz)
