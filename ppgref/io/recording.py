"""Read a recording: find its files, take the three steps, and add the accelerometer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta, timezone
from os import PathLike
from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io import candidates, file_names
from ppgref.io.accelerometer import read_accelerometer
from ppgref.io.beats import refuse_beat_list
from ppgref.io.clock import Clock, fit_clock
from ppgref.io.errors import NoPpgError
from ppgref.io.formats.table import load
from ppgref.io.grid import Signals, put_on_grid
from ppgref.io.holdings import holding_of
from ppgref.io.names import Role
from ppgref.io.options import Options
from ppgref.io.roles import find_roles, with_pulse_channels
from ppgref.io.sessions import Place, companions, one_session
from ppgref.io.source import Key, Request, Source, Start, describe, quoted_name
from ppgref.io.time_columns import DAY_S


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
    timer: tuple[str, float] | None = None  # the name of the file's timer, and its first reading

    @property
    def start(self) -> datetime | time | None:
        """The first sample's time as the file's clock shows it, with a zone if that has one."""
        if self.start_s is None:
            return None
        zone = timezone(timedelta(seconds=self.utc_offset_s or 0))
        start = datetime.fromtimestamp(self.start_s, zone)
        if self.utc_offset_s is None:
            start = start.replace(tzinfo=None)
        return start if self.start_s > 2 * DAY_S else start.timetz()

    @property
    def clocks(self) -> Start:
        """The start in the form in which another file's is compared with it."""
        return Start(self.start_s, self.utc_offset_s, *self.timer or (None, 0.0))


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
    if accel_rate_hz is not None and not 0 < accel_rate_hz < np.inf:
        raise InputError(f"{accel_rate_hz:g} Hz is no rate; give `accel_rate_hz` a positive one.")
    paths = [Path(path)] if isinstance(path, str | PathLike) else [Path(each) for each in path]
    # Flat and empty signals are valid input, and NumPy would warn of them.
    with one_session(paths, options) as (files, listed_accel), np.errstate(all="ignore"):
        accel_path = Path(accel_file) if accel_file else listed_accel
        in_file = replace(options, accel=["none"]) if accel_path else options
        signals, clock = signals_of(_source_of(files, in_file), in_file)
        if signals.accel is None and not options.is_off("accel"):
            signals = _with_accel(signals, clock, files[0], accel_path, accel_rate_hz, options)
    which = [] if files[0] in paths else [f"The recording is {quoted_name(files[0])}."]
    return Recording(
        ppg=signals.ppg,
        rate_hz=float(clock.rate_hz),
        accel=signals.accel,
        ecg=None if signals.ecg is None else signals.ecg[:, 0],
        abp=None if signals.abp is None else signals.abp[:, 0],
        start_s=clock.start.wall_s,
        notes=(*which, *signals.notes),
        utc_offset_s=clock.start.utc_offset_s,
        timer=None if clock.start.timer is None else (clock.start.timer, clock.start.timer_s),
    )


def signals_of(source: Source, options: Options) -> tuple[Signals, Clock]:
    """The three steps, with the notes of all of them."""
    roles = find_roles(source, options)
    clock = fit_clock(roles, options)
    roles = with_pulse_channels(roles, clock.rate_hz, options)
    signals = put_on_grid(roles, clock)
    notes = (*roles.source.notes, *clock.notes, *roles.notes, *signals.notes)
    return signals._replace(notes=notes), clock


def _source_of(files: list[Path], options: Options) -> Source:
    """The first file's columns, and the channels of the others."""
    source = load(files[0], options.request)
    if not options.keys("columns") and not candidates.named_as_ppg(source.columns):
        refuse_beat_list(source, files[0], options.rate_hz)
        _refuse_other_signal(source, files[0])
    for file in files[1:]:
        added = candidates.ppg_columns(load(file, Request(options.decimal, options.sheet)).columns)
        if len(added[0]) == max(map(len, source.columns)):
            source = replace(source, columns=[*source.columns, *added])
            note = f"adds {describe(source.columns[-len(added) :])}"
        else:
            note = "differs in length from the first channel, and is unused"
        source = source.with_notes(f"{quoted_name(file)} {note}.")
    return source


def _refuse_other_signal(source: Source, file: Path) -> None:
    """The steps in a session's ACC.csv would pass for a pulse."""
    role = file_names.parse_name(file).role
    if role is Role.PPG:
        return
    ppg_files = companions(file, Role.PPG)
    if ppg_files and holding_of(file, Options()).role is not Role.PPG:
        raise NoPpgError(
            f"{quoted_name(file)} is not its session's PPG; give {quoted_name(ppg_files[0])} or "
            "the folder, or name a column with `columns`."
        )
    if role is Role.ACCEL and len(candidates.axes_of_accel_file(source.columns)) == candidates.AXES:
        raise NoPpgError(
            f"{quoted_name(file)} holds an accelerometer; give the PPG's file, and this one as "
            "`accel_file`, or name a column with `columns`."
        )


def _with_accel(
    signals: Signals,
    clock: Clock,
    ppg_file: Path,
    given_file: Path | None,
    rate_hz: float | None,
    options: Options,
) -> Signals:
    """A file that the user names must work. One that was only found beside the PPG need not."""
    files = [given_file] if given_file else companions(ppg_file, Role.ACCEL)
    accel = None
    notes: Sequence[str] = []
    if files:
        try:
            accel, notes = read_accelerometer(files, rate_hz, len(signals.ppg), clock, options)
        except InputError as error:
            cause = str(error.renamed({"rate_hz": "accel_rate_hz"}))
            problem = f"The accelerometer in {quoted_name(files[0])} cannot be used. {cause}"
            if given_file:
                raise InputError(problem) from error
            notes = [problem]
    elif unmatched := file_names.unmatched_accelerometer(ppg_file):
        notes = [
            f"{quoted_name(unmatched)} was not used; give it as `accel_file` if it is of this "
            "session, or steps may pass for the pulse."
        ]
    return signals._replace(accel=accel, notes=(*signals.notes, *notes))
