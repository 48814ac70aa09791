"""The third step: put the chosen columns on even samples, with their small holes mended."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ppgref.io import channels, holes
from ppgref.io.clock import Clock
from ppgref.io.roles import Roles
from ppgref.io.source import Column

_CHUNK = 1 << 20


class Signals(NamedTuple):
    """Each is (samples, columns), NaN in the gaps."""

    ppg: np.ndarray
    accel: np.ndarray | None
    ecg: np.ndarray | None
    abp: np.ndarray | None
    notes: tuple[str, ...]


def put_on_grid(roles: Roles, clock: Clock) -> Signals:
    notes: list[str] = []
    file_hz = roles.lead.rate_hz or roles.source.rate_hz or clock.rate_hz

    def on_rows(columns: list[Column]) -> list[Column]:
        return [_on_rows_of(roles.lead, column, file_hz, notes) for column in columns]

    def beside(columns: list[Column]) -> np.ndarray | None:
        return placed(on_rows(columns), clock) if columns else None

    waves = on_rows(roles.ppg)
    ppg = placed(waves, clock)
    if opposite := channels.upside_down(waves, clock.rate_hz):
        ppg *= [-1 if wave in opposite else 1 for wave in waves]
        notes.append(channels.turned_over(opposite, waves[0]))
    if mended := max(_count_mended(wave.values, clock.rate_hz) for wave in waves):
        notes.append(f"Small holes were interpolated, at {mended:,} of the PPG's samples.")
    if missing := np.count_nonzero(np.isnan(ppg).any(axis=1)):
        notes.append(f"The PPG lacks {missing:,} of its {len(ppg):,} samples.")
    accel, ecg, abp = beside(roles.accel), beside(roles.ecg), beside(roles.abp)
    return Signals(ppg, accel, ecg, abp, tuple(notes))


def placed(columns: list[Column], clock: Clock) -> np.ndarray:
    """Columns that have the clock's rows, as (samples, columns)."""

    def samples_of(column: Column) -> np.ndarray:
        on_grid = clock.place(holes.mended(column.values, clock.rate_hz))
        return holes.mended(on_grid, clock.rate_hz)

    first = samples_of(columns[0])
    if len(columns) == 1:
        return first[:, None]
    signal = np.empty((len(first), len(columns)), order="F")
    signal[:, 0] = first
    for number, column in enumerate(columns[1:], start=1):
        signal[:, number] = samples_of(column)
    return signal


def _count_mended(values: np.ndarray, rate_hz: float) -> int:
    return int(np.isfinite(holes.mended(values, rate_hz)).sum() - np.isfinite(values).sum())


def _on_rows_of(lead: Column, column: Column, file_hz: float, notes: list[str]) -> Column:
    """The column at the rows of the PPG, whose rate in the file is `file_hz`."""
    column = holes.interleaved_filled(column, notes)
    column_hz = column.rate_hz or file_hz
    lag_s = column.lag_s - lead.lag_s
    if column_hz == file_hz and len(column) == len(lead) and not lag_s:
        return column
    if column_hz != file_hz:
        notes.append(f"Column {column.label} was resampled from {column_hz:.6g} Hz.")
    values = holes.mended(column.values, column_hz)  # resampling would widen the holes
    values = resampled(values, len(lead), column_hz / file_hz, first=-lag_s * column_hz)
    return replace(column, values=values)


def resampled(values: np.ndarray, count: int, step: float, first: float) -> np.ndarray:
    """`count` values from position `first` on, `step` samples apart. NaN beyond either end."""
    # A moving mean against aliasing, since a longer filter would spread missing samples.
    odd_width = int(step) | 1
    if 1 < odd_width < len(values):
        padded = np.pad(values, odd_width // 2, "edge")
        values = np.convolve(padded, np.ones(odd_width) / odd_width, "valid")
    rows = np.arange(len(values), dtype=np.float64)
    result = np.empty(count)
    for start in range(0, count, _CHUNK):
        positions = first + step * np.arange(start, min(start + _CHUNK, count))
        is_inside = (positions > -1) & (positions < len(values))
        result[start : start + _CHUNK] = np.where(
            is_inside, np.interp(positions, rows, values), np.nan
        )
    return result
