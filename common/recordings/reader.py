"""Read a recording: load the file, settle its timing and choose its signals."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from common.errors import InputError
from common.recordings.assemble import RATE_LIMITS_HZ, assemble
from common.recordings.formats import load
from common.recordings.names import SECONDS_PER_UNIT, time_unit_in
from common.recordings.roles import MAX_CHANNELS
from common.recordings.source import Column, Key, Source, plain


@dataclass(frozen=True)
class Recording:
    """Float64 signals on one even grid that starts at the first sample, NaN where missing."""

    ppg: np.ndarray  # (samples, channels), 1 to 3 channels
    rate_hz: float
    accel: np.ndarray | None = None  # (samples, axes)
    ecg: np.ndarray | None = None  # (samples,)
    abp: np.ndarray | None = None  # (samples,)
    start_s: float | None = None  # Unix time, or time of day where the file has no date
    notes: tuple[str, ...] = ()  # what was chosen or assumed, a sentence each


def read_recording(
    path: str | PathLike[str],
    *,
    rate_hz: float | None = None,
    columns: Sequence[Key] | None = None,
    accel: Sequence[Key] | None = None,
    ecg: Key | None = None,
    abp: Key | None = None,
    time: Key | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    sheet: Key | None = None,
) -> Recording:
    """Read delimited text, xlsx, MAT, EDF, WFDB or NumPy. Each keyword overrides one choice.

    Columns are given by name or 0-based index, and "none" switches off `accel`, `ecg`, `abp` or
    `time`. Raises `InputError` for a file that is malformed, ambiguous or not a waveform.
    """
    _check_options(rate_hz, time_unit, decimal)
    source = load(Path(path), decimal=decimal, sheet=sheet)
    given = {
        option: _look_up(source, keys, option)
        for option, keys in (
            ("--column", columns),
            ("--accel", accel),
            ("--ecg", ecg),
            ("--abp", abp),
            ("--time", time),
        )
    }
    with np.errstate(all="ignore"):  # flat and empty signals are valid input
        signals, clock = assemble(source, given, rate_hz, time_unit and time_unit_in(time_unit))
    ecg_values, abp_values = (signals.get(option) for option in ("--ecg", "--abp"))
    return Recording(
        ppg=signals["--column"],
        rate_hz=float(clock.rate_hz),
        accel=signals.get("--accel"),
        ecg=None if ecg_values is None else ecg_values[:, 0],
        abp=None if abp_values is None else abp_values[:, 0],
        start_s=clock.start_s,
        notes=tuple(source.notes),
    )


def _check_options(rate_hz: float | None, time_unit: str | None, decimal: str | None) -> None:
    low_hz, high_hz = RATE_LIMITS_HZ
    if rate_hz is not None and not low_hz <= rate_hz <= high_hz:
        raise InputError(
            f"A PPG waveform cannot be sampled at {rate_hz:g} Hz; give --rate in samples a "
            f"second, from {low_hz} to {high_hz:,}, for a raw signal and not for bpm values."
        )
    if time_unit is not None and not time_unit_in(time_unit):
        raise InputError(
            f"'{plain(time_unit)}' is no unit of time; give --time-unit one of "
            f"{', '.join(SECONDS_PER_UNIT)}."
        )
    if decimal not in (None, ".", ","):
        raise InputError(f"'{plain(decimal)}' is no decimal mark; give --decimal . or a comma.")


def _look_up(source: Source, keys: Sequence[Key] | Key | None, option: str) -> list[Column] | None:
    """The columns that an option names: None leaves the choice open, and [] is 'none'."""
    keys = [keys] if isinstance(keys, str | int | np.integer) else keys
    if keys is None or not len(keys):
        return None
    if option != "--column" and [str(key).strip().lower() for key in keys] == ["none"]:
        return []
    if option in ("--column", "--accel"):
        found = list(dict.fromkeys(c for key in keys for c in source.find(key, option)))
    else:
        found = [source.find_one(keys[0], option)]
    if option == "--column" and len(found) > MAX_CHANNELS:
        raise InputError(f"A PPG has at most 3 channels, not {len(found)}; give --column fewer.")
    for column in found:
        if not np.isfinite(column.values).any():
            raise InputError(f"Column {column.label} holds no numbers; give {option} another.")
    return found
