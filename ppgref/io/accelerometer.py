"""Put an accelerometer that was saved in other files on the PPG's grid."""

from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io import grid, rows, time_columns
from ppgref.io.candidates import AXES, axes_of_accel_file
from ppgref.io.clock import Clock, clock_of_rows
from ppgref.io.formats.table import load
from ppgref.io.names import SECONDS_PER_UNIT
from ppgref.io.options import Options
from ppgref.io.roles import LEAST_ACCEL_HZ, Roles
from ppgref.io.source import Column, Request, Source, describe, phrase, quoted_name

_WHOLE_SHARE = 0.95
_LIKELY_HZ = (0.5, 4000)


def read_accelerometer(
    files: list[Path], rate_hz: float | None, samples: int, ppg_clock: Clock, options: Options
) -> tuple[np.ndarray, list[str]]:
    """The axes in these files at the times of the PPG's samples, (samples, 1 to 3), and notes."""
    axes = []
    for file in files:
        roles = _roles(load(file, Request(options.decimal)), ppg_clock, options)
        clock = _clock(roles, rate_hz, samples, ppg_clock)
        lag_s = time_columns.lag_s(clock.start, ppg_clock.start)
        step = ppg_clock.period_s / clock.period_s
        for axis in grid.placed(roles.ppg, clock).T:
            axes.append(grid.resampled(axis, samples, step, first=-(lag_s or 0) / clock.period_s))
        if np.isnan(axes[-1]).all():
            raise InputError(
                f"It starts {lag_s or 0:,.0f} s from the PPG's start, and they do not overlap; "
                "give the accelerometer of the same session."
            )
    if len(axes) > AXES:
        raise InputError(f"It could be any of {len(axes)} columns; give its file as `accel_file`.")

    accel = np.column_stack(axes)
    names = phrase([quoted_name(file) for file in files])
    how = "taken to start with the PPG" if lag_s is None else "aligned by time"
    notes = [
        f"The accelerometer is {names}, at {clock.rate_hz:.4g} Hz, {how}; `accel='none'` leaves "
        "it out."
    ]
    covered = np.mean(np.isfinite(accel).all(axis=1))
    if covered < _WHOLE_SHARE:
        notes.append(f"The accelerometer covers only {covered:.0%} of the PPG.")
    return accel, notes


def _roles(source: Source, ppg_clock: Clock, options: Options) -> Roles:
    """The axes in the place of a PPG, with the same column of times as the PPG if there is one."""
    axes = options.given(source, "accel") or axes_of_accel_file(source.columns)
    if not 1 <= len(axes) <= AXES:
        raise InputError(
            f"Its axes are not plain among {describe(source.columns)}; name them with `accel`, "
            "and the file with `accel_file`."
        )
    beside = [column for column in source.beside(axes[0]) if column not in axes]
    shared = [column for column in beside if column.name == ppg_clock.start.timer]
    stamps = time_columns.best_time(shared) or time_columns.best_time(beside)
    if stamps:
        source = rows.without_untimed_rows(source, stamps, axes[0])
        stamps = source.columns[stamps.index]
    axes = [source.columns[axis.index] for axis in axes]
    beside = [source.columns[column.index] for column in beside]
    return Roles(source, axes[0], axes, stamps, time_columns.counter_among(beside), beside)


def _clock(roles: Roles, rate_hz: float | None, samples: int, ppg_clock: Clock) -> Clock:
    if not (rate_hz or roles.stamps or time_columns.stated_rate_hz(roles.lead, roles.source)):
        if len(roles.lead) != samples:
            raise InputError(
                "It has neither times nor a rate, and is not as long as the PPG; give `rate_hz`."
            )
        rate_hz = ppg_clock.rate_hz
    unit = _unit_beside(roles.stamps, ppg_clock, samples) if roles.stamps else None
    clock = clock_of_rows(roles, rate_hz, unit)
    if clock.rate_hz < LEAST_ACCEL_HZ:
        raise InputError(f"At {clock.rate_hz:.3g} Hz it cannot show steps; record it faster.")
    return clock


def _unit_beside(stamps: Column, ppg_clock: Clock, samples: int) -> str | None:
    """The unit of times that are named like the PPG's, and yet may be in another."""
    is_shared = stamps.name == ppg_clock.start.timer
    if not is_shared or ppg_clock.unit is None or time_columns.known_unit(stamps):
        return None
    span = np.nanmax(stamps.values) - np.nanmin(stamps.values)
    rate_hz = len(stamps) / (span * SECONDS_PER_UNIT[ppg_clock.unit])
    if _LIKELY_HZ[0] <= rate_hz <= _LIKELY_HZ[1]:
        return ppg_clock.unit
    return time_columns.unit_for_duration(stamps, samples / ppg_clock.rate_hz)
