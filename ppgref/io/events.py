"""Read a study's events, and put them on a recording's clock."""

import io
import re
from itertools import dropwhile
from pathlib import Path

import numpy as np
import pandas as pd

from common.errors import InputError
from ppgref.io import time_columns
from ppgref.io.errors import MisalignedError
from ppgref.io.formats import xlsx
from ppgref.io.formats.decoding import text_blocks
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.formats.table import explained
from ppgref.io.names import SECONDS_PER_UNIT, time_unit_in, words
from ppgref.io.recording import Recording
from ppgref.io.source import Start, quoted_name
from ppgref.io.tables.cells import is_clock, to_number
from ppgref.io.tables.clock import ClockColumn

SEPARATORS = "\t;,|"
NAMES = ("event", "trial type", "session", "label", "name", "condition")  # of the events' column
STARTS = ("start", "onset", "begin")  # the first word of a heading, as are the next two
ENDS = ("end", "stop")
DURATIONS = ("duration",)
ZONES_S = 3600 * np.r_[-12:0, 1:15]


def read_events(path: Path, recording: Recording) -> pd.DataFrame:
    """`start_s`, `end_s` and `event`, in seconds from the recording's first sample.

    The file has the columns start, end and event; or BIDS's onset and duration; or a row for
    each ENTER and each EXIT, as GalaxyPPG's has.
    """
    cells = _with_units_in_headings(_cells(path))
    if "status" in cells and "timestamp" in cells:
        cells = _entries_with_exits(cells)
    starts = _column(cells, STARTS)
    ends = _column(cells, ENDS)
    durations = _column(cells, DURATIONS)
    if starts is not None and ends is not None:
        if time_unit_in(str(ends.name)) is None:
            ends = ends.rename(starts.name)  # and so in the starts' unit
        start_s, end_s = np.split(_seconds_into(recording, starts, ends), 2)
    elif starts is not None and durations is not None:
        start_s = _seconds_into(recording, starts)
        end_s = start_s + np.nan_to_num(_numbers_s(durations))
    else:
        raise _no_list(path)
    if wrong := np.flatnonzero(~(end_s >= start_s)).tolist():
        raise InputError(
            f"Event {wrong[0] + 1} in {quoted_name(path)} lacks a time, or ends before it starts; "
            "correct it."
        )
    names = next((cells[name] for name in NAMES if name in cells), [""] * len(cells))
    return pd.DataFrame({"start_s": start_s, "end_s": end_s, "event": list(names)})


def _no_list(path: Path) -> InputError:
    return InputError(
        f"{quoted_name(path)} is no list of events; give it the columns start, end and event."
    )


def _cells(path: Path) -> pd.DataFrame:
    """The table's cells as text, under its headings as plain words. Titles are passed over."""
    with explained(path, None):
        is_workbook = xlsx.matches(Glimpse(path))
        text = xlsx.first_sheet_as_text(path) if is_workbook else "".join(text_blocks(path))
        lines = [line for line in text.split("\n") if not line.startswith("```")]
        table = list(dropwhile(lambda line: not _is_heading(line), lines))
        if not table:
            raise _no_list(path)
        cells = pd.read_csv(
            io.StringIO("\n".join(table)),
            sep=max(SEPARATORS, key=table[0].count),
            dtype=str,
            keep_default_na=False,
            index_col=False,
        )
    cells = cells.rename(columns=words).map(str.strip)
    return cells[(cells != "").any(axis=1)]


def _is_heading(line: str) -> bool:
    firsts = {words(cell).partition(" ")[0] for cell in re.split(f"[{SEPARATORS}]", line)}
    has_spans = not firsts.isdisjoint(STARTS) and not firsts.isdisjoint(ENDS + DURATIONS)
    return has_spans or firsts >= {"timestamp", "status"}


def _with_units_in_headings(cells: pd.DataFrame) -> pd.DataFrame:
    """A first row such as 'min, min' or 'hh:mm:ss' is no event, and gives the times' units."""
    timed = [name for name in cells if name.partition(" ")[0] in STARTS + ENDS + DURATIONS]
    if cells.empty or not timed:
        return cells
    units = cells.iloc[0][timed]
    if not all(map(_is_unit, units)):
        return cells
    headings = {name: f"{name} {words(unit)}" for name, unit in units.items() if ":" not in unit}
    return cells.iloc[1:].rename(columns=headings)


def _is_unit(cell: str) -> bool:
    has_digits = any(map(str.isdigit, cell))
    return not has_digits and (":" in cell or time_unit_in(cell) is not None)


def _column(cells: pd.DataFrame, first_words: tuple[str, ...]) -> pd.Series | None:
    """The column whose heading begins so, as 'start (s)' and 'start_time' do."""
    return next((cells[name] for name in cells if name.partition(" ")[0] in first_words), None)


def _entries_with_exits(cells: pd.DataFrame) -> pd.DataFrame:
    entered = {}
    events = []
    name_column = next((name for name in NAMES if name in cells), "status")
    for stamp, name, status in cells[["timestamp", name_column, "status"]].to_numpy():
        if status.upper() == "ENTER":
            entered[name] = stamp
        elif name in entered:
            events.append([entered.pop(name), stamp, name])
    return pd.DataFrame(events, columns=["start", "end", "event"])


def _numbers_s(cells: pd.Series) -> np.ndarray:
    unit = time_unit_in(str(cells.name)) or "s"
    numbers = [to_number(cell.replace(",", ".")) for cell in cells]
    return np.array(numbers, float) * SECONDS_PER_UNIT[unit]


def _seconds_into(recording: Recording, *columns: pd.Series) -> np.ndarray:
    """Dates, times of day, Unix times, a spreadsheet's days or seconds, from the first sample.

    The columns are of one kind, and come back end to end. Elapsed times have each its own unit.
    """
    cells = pd.concat(columns)
    if any(map(is_clock, cells)):
        collected = ClockColumn()
        has_clock = recording.start_s is not None
        if has_clock:  # 10:30 is then a time of day, and not a stopwatch's
            cells = cells.str.replace(r"^(\d\d?:\d\d)$", r"\1:00", regex=True)
        collected.add(cells)
        column = collected.finish("", [])
        if not has_clock and np.nanmin(column.values) < len(recording.ppg) / recording.rate_hz:
            return column.values
        return _on_the_clock(recording, column.values, column.utc_offset_s)
    numbers = _numbers_s(cells.rename("")) if len(cells) else np.empty(0)
    if len(numbers) and (unit := time_columns.epoch_unit(numbers)):
        return _on_the_clock(recording, numbers * SECONDS_PER_UNIT[unit], 0.0)
    as_dates_s = (numbers - time_columns.SPREADSHEET_EPOCH_DAYS) * time_columns.DAY_S
    if len(numbers) and _are_near(recording, as_dates_s):
        return _on_the_clock(recording, as_dates_s.round(3), None)
    timer, first_reading_s = recording.timer or ("", 0.0)
    elapsed_s = np.concatenate([_numbers_s(column) for column in columns])
    return elapsed_s - (first_reading_s if timer == "StartTime" else 0)


def _are_near(recording: Recording, wall_s: np.ndarray) -> bool:
    """Whether all lie within a day of the recording."""
    if recording.start_s is None:
        return False
    end_s = recording.start_s + len(recording.ppg) / recording.rate_hz
    outside_s = np.maximum(recording.start_s - wall_s, wall_s - end_s)
    return bool(np.all(outside_s < time_columns.DAY_S))


def _on_the_clock(recording: Recording, wall_s: np.ndarray, offset_s: float | None) -> np.ndarray:
    if recording.start_s is None:
        raise InputError("The recording has no clock; give the events in seconds from its start.")
    is_zone_open = (offset_s is None) != (recording.utc_offset_s is None)
    if offset_s is None:  # they are taken to be in the recording's zone
        wall_s = wall_s - (recording.utc_offset_s or 0)
    elif recording.utc_offset_s is None:  # and it in theirs
        wall_s = wall_s + offset_s
    time_s = np.array([time_columns.lag_s(Start(each), recording.clocks) for each in wall_s])
    if is_zone_open and not (offset_s or recording.utc_offset_s):
        _refuse_open_zone(time_s, len(recording.ppg) / recording.rate_hz)
    return time_s


def _refuse_open_zone(time_s: np.ndarray, duration_s: float) -> None:
    """One clock is in UTC and the other names no zone. Another zone must fit less well."""

    def inside(zone_s: float) -> int:
        return int(np.sum((time_s - zone_s >= 0) & (time_s - zone_s <= duration_s)))

    zone_s = max(ZONES_S, key=inside)
    if inside(zone_s) >= max(inside(0), 1):
        raise MisalignedError(
            f"One clock names no time zone, and the events fit {abs(zone_s) / 3600:g} h away from "
            "UTC at least as well; give their times with a zone, such as +01:00, or in seconds."
        )
