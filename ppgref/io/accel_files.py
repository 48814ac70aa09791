"""Put an accelerometer that was saved in other files on the PPG's grid."""

from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io import align, assemble, roles, sessions, time_columns, timing
from ppgref.io.choosing import LEAST_ACCEL_HZ
from ppgref.io.file_names import parse_name
from ppgref.io.formats import load
from ppgref.io.names import SECONDS_PER_UNIT, Role
from ppgref.io.options import Options
from ppgref.io.source import Column, Key, Source, describe, phrase, quoted_name
from ppgref.io.timing import Timing

_CLOCKS_AGREE_S = 2.0  # a phone stamps what a sensor sends within this
_WHOLE_SHARE = 0.95
_LIKELY_HZ = (0.5, 4000)


def set_apart(session: list[Path]) -> tuple[list[Path], Path | None]:
    """The files listed as one session, and an accelerometer among them that is named unlike it."""
    first_files = [files[0] for files in sessions.find_recordings(session)]
    named = [file for file in first_files if parse_name(file).role is Role.ACCEL]
    if len(named) != 1 or len(first_files) == 1:
        return session, None
    return [file for file in session if file != named[0]], named[0]


def accel_of(
    ppg_file: Path,
    given_file: Path | None,
    rate_hz: float | None,
    samples: int,
    ppg_clock: Timing,
    options: Options,
    notes: list[str],
) -> np.ndarray | None:
    """A file that the user names must work. One that was only found beside the PPG need not."""
    files = [given_file] if given_file else sessions.companions(ppg_file, Role.ACCEL)
    if not files:
        _point_to_unmatched(ppg_file, notes)
        return None
    if rate_hz is not None and not 0 < rate_hz < np.inf:
        raise InputError(f"{rate_hz:g} Hz is no rate; give --accel-rate in samples a second.")
    try:
        return _read(files, rate_hz, samples, ppg_clock, options, notes)
    except InputError as error:
        cause = str(error)[0].lower() + str(error)[1:]
        problem = f"The accelerometer in {quoted_name(files[0])} cannot be used: {cause}"
        if given_file:
            raise InputError(problem) from error
        notes.append(problem)
        return None


def _point_to_unmatched(ppg_file: Path, notes: list[str]) -> None:
    """Mention an accelerometer whose name does not match, unless it may be another PPG's."""
    unmatched = [file for file in sessions.beside(ppg_file, Role.ACCEL) if file.is_file()]
    if len(unmatched) == 1 and not sessions.beside(ppg_file, Role.PPG):
        notes.append(
            f"{quoted_name(unmatched[0])} was not used; give it as --accel-file if it is "
            "of this session, or steps may pass for the pulse."
        )


def _read(
    files: list[Path],
    rate_hz: float | None,
    samples: int,
    ppg_clock: Timing,
    options: Options,
    notes: list[str],
) -> np.ndarray:
    """The axes in these files at the times of the PPG's samples, (samples, 1 to 3)."""
    axes = []
    remarks = []
    for file in files:
        source = load(file, decimal=options.decimal)
        columns = _axes(source, options.keys("--accel"))
        clock = _timing(source, columns, samples, ppg_clock, rate_hz)
        lag_s, how = _lag_s(clock, ppg_clock)
        assemble.mend_holes({"--column": columns}, clock.rate_hz)
        for axis in assemble.on_grid({"--accel": columns}, clock)["--accel"].T:
            step = ppg_clock.period_s / clock.period_s
            axes.append(align.resampled(axis, samples, step, first=-lag_s / clock.period_s))
        if np.isnan(axes[-1]).all():
            raise InputError(
                f"It starts {lag_s:,.0f} s from the PPG's start, and they do not overlap; give "
                "the accelerometer of the same session."
            )
        remarks.append(f"at {clock.rate_hz:.4g} Hz, {how}")
    if len(axes) > roles.AXES:
        raise InputError(
            f"It could be any of {len(axes)} columns; name its file with --accel-file."
        )

    accel = np.column_stack(axes)
    names = phrase([quoted_name(file) for file in files])
    notes.append(f"The accelerometer is {names}, {remarks[0]}; --accel none leaves it out.")
    covered = np.mean(np.isfinite(accel).all(axis=1))
    if covered < _WHOLE_SHARE:
        notes.append(f"The accelerometer covers only {covered:.0%} of the PPG.")
    return accel


def _axes(source: Source, keys: list[Key]) -> list[Column]:
    if keys:
        return [column for key in keys for column in source.find(key, "--accel")]
    columns = roles.axes_of_accel_file(source.columns)
    if not 1 <= len(columns) <= roles.AXES:
        raise InputError(
            f"Its axes are not plain among {describe(source.columns)}; name them with --accel, "
            "and the file with --accel-file."
        )
    return columns


def _timing(
    source: Source, axes: list[Column], samples: int, ppg_clock: Timing, rate_hz: float | None
) -> Timing:
    """The accelerometer's timing, from the same column of times as the PPG's if it has that."""
    lead = axes[0]
    beside = [c for c in source.columns if c not in axes and len(c.values) == len(lead.values)]
    times = [column for column in beside if time_columns.is_time(column)]
    shared = [column for column in times if column.name == ppg_clock.time_name][:1]
    stated_hz = lead.rate_hz or timing.stated_rate_hz(source)
    if not (rate_hz or stated_hz or times):
        if len(lead.values) != samples:
            raise InputError(
                "It has neither times nor a rate, and is not as long as the PPG; give --accel-rate."
            )
        rate_hz = ppg_clock.rate_hz

    stamps = shared[0] if shared else time_columns.best_time(times)
    if stamps:
        align.drop_untimed_rows(source.columns, stamps, lead)
        unit = _unit_beside(stamps, ppg_clock, samples) if shared else None
        clock = timing.from_stamps(stamps, axes, unit, rate_hz, stated_hz, [])
    else:
        clock = timing.from_rate(beside, rate_hz, stated_hz, [])
    if clock.rate_hz < LEAST_ACCEL_HZ:
        raise InputError(f"At {clock.rate_hz:.3g} Hz it cannot show steps; record it faster.")
    clock.start_s = clock.start_s or time_columns.wall_clock_start_s(times) or source.start_s
    return clock


def _unit_beside(stamps: Column, ppg_clock: Timing, samples: int) -> str | None:
    """The unit of times that are named like the PPG's, and yet may be in another."""
    if ppg_clock.time_unit is None or time_columns.known_unit(stamps):
        return None
    span = np.nanmax(stamps.values) - np.nanmin(stamps.values)
    rate_hz = len(stamps.values) / (span * SECONDS_PER_UNIT[ppg_clock.time_unit])
    if _LIKELY_HZ[0] <= rate_hz <= _LIKELY_HZ[1]:
        return ppg_clock.time_unit
    return time_columns.unit_for_duration(stamps, samples / ppg_clock.rate_hz)


def _lag_s(clock: Timing, ppg_clock: Timing) -> tuple[float, str]:
    """How long after the PPG the accelerometer starts, and how that is known.

    A timer that both files share is finer than a wall clock, unless each file has restarted it.
    """
    by_timer_s = by_wall_s = None
    if clock.time_name is not None and clock.time_name == ppg_clock.time_name:
        by_timer_s = clock.first_stamp_s - ppg_clock.first_stamp_s
    if clock.start_s is not None and ppg_clock.start_s is not None:
        by_wall_s = time_columns.seconds_after(clock.start_s, ppg_clock.start_s)
    if by_timer_s is not None and (
        by_wall_s is None or abs(by_timer_s - by_wall_s) < _CLOCKS_AGREE_S
    ):
        return by_timer_s, "aligned by time"
    if by_wall_s is not None:
        return by_wall_s, "aligned by time"
    return 0.0, "taken to start with the PPG"
