"""Read a recording: find its files, load them, settle the timing and choose the signals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta, timezone
from os import PathLike
from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io import accel_files, beats, roles, sessions
from ppgref.io.assemble import assemble
from ppgref.io.errors import BeatListError
from ppgref.io.file_names import parse_name
from ppgref.io.formats import load
from ppgref.io.names import Role, role_of, time_unit_in
from ppgref.io.options import Options
from ppgref.io.sessions import Place, session_files
from ppgref.io.source import Key, Source, describe, plain, quoted_name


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
    utc_offset_s: float | None = None  # of the file's clock: 0 for Unix time, None if unstated

    @property
    def start(self) -> datetime | time | None:
        """The first sample's time as the file's clock shows it, with a zone if that has one."""
        if self.start_s is None:
            return None
        zone = timezone(timedelta(seconds=self.utc_offset_s or 0))
        start = datetime.fromtimestamp(self.start_s, zone)
        if self.utc_offset_s is None:
            start = start.replace(tzinfo=None)
        return start if self.start_s > 2 * 86_400 else start.timetz()


def read_recording(
    path: Place | Sequence[Place],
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
    accel_file: Place | None = None,
    accel_rate_hz: float | None = None,
) -> Recording:
    """Read a PPG and the signals beside it, as a device saved them.

    Each keyword overrides one choice that is otherwise made from the file. A column is given by
    its name or its index from 0, and "none" switches off `accel`, `ecg`, `abp` or `time`.

    Args:
        path: A file, or one session as its folder, its zip or a list of its files.
        rate_hz: Samples a second.
        columns: One to three channels of the PPG.
        accel: The accelerometer's axes.
        ecg: The ECG's column.
        abp: The column of arterial pressure.
        time: The column of times.
        time_unit: Their unit, such as "s" or "ms".
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of a workbook.
        accel_file: The accelerometer's file, if it is not beside the PPG's under a like name.
        accel_rate_hz: The rate of that file, if it gives none.

    Returns:
        The signals on one even grid, with a note of each choice.

    Raises:
        InputError: If the file is malformed, ambiguous or not a waveform.

    Example:
        >>> recording = ppgref.read_recording("watch.csv", columns=["green"])  # doctest: +SKIP
        >>> recording.ppg.shape, recording.rate_hz  # doctest: +SKIP
        ((17000, 1), 100.0)
    """
    options = Options(rate_hz, columns, accel, ecg, abp, time, time_unit, decimal, sheet)
    if not isinstance(path, str | PathLike):
        path, accel_apart = accel_files.set_apart([Path(each) for each in path])
        accel_file = accel_file or accel_apart
    # Flat and empty signals are valid input, and NumPy would warn of them.
    with session_files(path) as files, np.errstate(all="ignore"):
        recording = _read(files, options, accel_file, accel_rate_hz)
    if isinstance(path, str | PathLike) and Path(path) != files[0]:
        which = f"The recording is {quoted_name(files[0])}."
        return replace(recording, notes=(which, *recording.notes))
    return recording


def _read(
    files: list[Path], options: Options, accel_file: Place | None, accel_rate_hz: float | None
) -> Recording:
    in_file = options.without_accel() if accel_file else options
    source = load(files[0], decimal=options.decimal, sheet=options.sheet, wanted=in_file.wanted)
    if not options.columns:
        _refuse_other_signal(files[0], source)
        if not options.rate_hz and beats.is_interval_list(source):
            raise BeatListError("The file holds beat intervals and no PPG; give the PPG's file.")
    for file in files[1:]:
        _add_channels(source, file, options)

    unit = time_unit_in(options.time_unit or "")
    signals, clock = assemble(source, in_file.choices(source), options.rate_hz, unit)
    ppg = signals["--column"]
    accel = signals.get("--accel")
    if accel is None and not options.is_off("--accel"):
        given_file = Path(accel_file) if accel_file else None
        accel = accel_files.accel_of(
            files[0], given_file, accel_rate_hz, len(ppg), clock, options, source.notes
        )
    return Recording(
        ppg=ppg,
        rate_hz=float(clock.rate_hz),
        accel=accel,
        ecg=signals["--ecg"][:, 0] if "--ecg" in signals else None,
        abp=signals["--abp"][:, 0] if "--abp" in signals else None,
        start_s=clock.start_s,
        notes=tuple(source.notes),
    )


def _refuse_other_signal(file: Path, source: Source) -> None:
    """The steps in a session's ACC.csv would pass for a pulse."""
    name = parse_name(file)
    if name.role not in (Role.ACCEL, Role.OTHER):
        return
    if any(role_of(column) is Role.PPG for column in source.columns):
        return
    if ppg_files := sessions.companions(file, Role.PPG):
        raise InputError(
            f"{quoted_name(file)} is not its session's PPG; give {quoted_name(ppg_files[0])} or "
            "the folder, or name a column with --column."
        )
    if name.role is Role.ACCEL and len(roles.axes_of_accel_file(source.columns)) == roles.AXES:
        raise InputError(
            f"{quoted_name(file)} holds an accelerometer; give the PPG's file, and this one as "
            "--accel-file, or name a column with --column."
        )


def _add_channels(source: Source, file: Path, options: Options) -> None:
    """Add the channels of a file that has a row for each of the source's."""
    name = plain(file.name, 120)
    other = load(file, decimal=options.decimal, sheet=options.sheet)
    channels = roles.ppg_candidates(other.columns)
    rows = max(len(column.values) for column in source.columns)
    if len(channels[0].values) != rows:
        source.notes.append(f"'{name}' differs in length from the first channel, and is unused.")
        return
    for channel in channels:
        channel.index = len(source.columns)
        source.columns.append(channel)
    source.notes.append(f"'{name}' adds {describe(channels)}.")
