"""Put a file's chosen columns on one grid, with their small holes mended."""

import numpy as np

from common.errors import InputError
from ppgref.io import align, channels, holes
from ppgref.io.choosing import RATE_LIMITS_HZ as RATE_LIMITS_HZ  # its place in release 0.1
from ppgref.io.choosing import Choices, choose
from ppgref.io.source import Column, Source
from ppgref.io.timing import Timing


def assemble(
    source: Source, given: Choices, rate_hz: float | None, time_unit: str | None
) -> tuple[dict[str, np.ndarray], Timing]:
    """The signals (samples, channels) by option, and their timing.

    It adds to the source's notes, and empties its columns to make room for the result.
    """
    chosen, lead, clock = choose(source, given, rate_hz, time_unit)
    for column in set(source.columns).difference([lead], *chosen.values()):
        column.values = np.empty(0)
    file_hz = lead.rate_hz or source.rate_hz or clock.rate_hz
    for option, columns in chosen.items():
        for column in columns:
            _put_on_rows_of(lead, column, option, file_hz, source.notes)
    for column in channels.upside_down(chosen["--column"], clock.rate_hz, source.notes):
        column.values = -column.values
    mended = mend_holes(chosen, clock.rate_hz)
    signals = on_grid(chosen, clock)

    ppg = signals["--column"]
    if mended:
        source.notes.append(f"Small holes were interpolated, at {mended:,} of the PPG's samples.")
    if missing := np.count_nonzero(np.isnan(ppg).any(axis=1)):
        source.notes.append(f"The PPG lacks {missing:,} of its {len(ppg):,} samples.")
    return signals, clock


def _put_on_rows_of(
    lead: Column, column: Column, option: str, file_hz: float, notes: list[str]
) -> None:
    if not align.can_align(column, lead):
        raise InputError(
            f"Column {column.label} differs in length from the PPG and has no rate of its "
            f"own; give {option} another."
        )
    column.values[np.isinf(column.values)] = np.nan
    align.fill_interleaved(column, notes)
    if column.rate_hz is not None and column.rate_hz != file_hz:
        notes.append(f"Column {column.label} was resampled from {column.rate_hz:.6g} Hz.")
        holes.mend(column.values, column.rate_hz)  # resampling would widen them
    column.values = align.on_rows_of(column, lead, file_hz)
    column.rate_hz = lead.rate_hz


def mend_holes(chosen: dict[str, list[Column]], rate_hz: float) -> int:
    """Mend the small holes of every signal. Returns the most that one channel of the PPG had."""
    filled = {
        column: holes.mend(column.values, rate_hz)
        for columns in chosen.values()
        for column in columns
    }
    return max(filled[column] for column in chosen["--column"])


def on_grid(chosen: dict[str, list[Column]], clock: Timing) -> dict[str, np.ndarray]:
    """Each signal as (samples, columns). A column is emptied as soon as it has been copied."""
    still_needed = [column for columns in chosen.values() for column in columns]
    signals = {}
    for option, columns in chosen.items():
        for number, column in enumerate(columns):
            placed = clock.place(column.values)
            still_needed.remove(column)
            if column not in still_needed:
                column.values = np.empty(0)
            holes.mend(placed, clock.rate_hz)
            if len(columns) == 1:
                signals[option] = placed[:, None]
                continue
            if number == 0:  # in this order, memory is taken only as each column is written
                signals[option] = np.empty((len(placed), len(columns)), order="F")
            signals[option][:, number] = placed
            del placed
    return signals
