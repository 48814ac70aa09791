"""Read a column of dates and times of day as seconds."""

import math
import re
from array import array
from itertools import pairwise

import numpy as np
import pandas as pd

from ppgref.io.source import Column, Start
from ppgref.io.tables.cells import COMPACT_CLOCK, is_clock

_TIME = re.compile(
    r"T?(\d+):(\d\d?)(?::(\d\d?))?(?:([.,:])(\d+))? ?([AP]M)? ?(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?"
)
_LONGEST_CELL = 64
_JUDGED_CELLS = 20
_ZONE = re.compile(
    r":\d[\d.,]* ?(?:[AP]M)? ?(?:Z|UTC|GMT)? ?(?:([-+])(\d\d):?(\d\d)?|(?<=[ZCT]))\b"
)


class ClockColumn:
    """Collects a column block by block, since only all its dates show the order of their parts.

    Times without a zone count as UTC, and times without a date from midnight.
    """

    def __init__(self) -> None:
        self._seconds = array("d")  # it grows in place, where joining parts would copy
        self._code_of_date = {"": 0}
        self._date_runs: list[tuple[int, int, int]] = []  # first row, end, and the date's code
        self._first_cell = ""

    def add(self, cells: pd.Series) -> None:
        cells = cells.fillna("").astype(str)
        if not self._first_cell:
            self._first_cell = next(filter(is_clock, cells[:_JUDGED_CELLS]), "")
        every_so_often = slice(None, None, len(cells) // _JUDGED_CELLS + 1)
        if any(map(COMPACT_CLOCK.match, cells[every_so_often])):
            cells = cells.str.replace(COMPACT_CLOCK, r"\1-\2-\3 \4:\5:\6.\g<7>0", regex=True)
        if _iso(cells[every_so_often]).notna().mean() > 0.8:
            elapsed = _iso(cells).dt.tz_localize(None).to_numpy() - np.datetime64(0, "s")
            self._seconds.frombytes((elapsed / np.timedelta64(1, "s")).tobytes())
        elif len(cells):
            seconds, date_codes = self._split(cells)
            self._note_dates(date_codes)
            self._seconds.frombytes(seconds.tobytes())

    def _split(self, cells: pd.Series) -> tuple[np.ndarray, np.ndarray]:
        """Seconds of the day and date codes. A run of one whole second is parsed once."""
        objects = cells.to_numpy()
        text = objects.astype(f"U{min(max(map(len, objects)) + 1, _LONGEST_CELL)}")
        whole, _, digits = np.strings.rpartition(text, np.array("."))
        ends_in_seconds = np.strings.rfind(whole, ":") == np.strings.str_len(whole) - len(":00")
        has_fraction = np.strings.isdecimal(digits) & ends_in_seconds

        keys = np.where(has_fraction, whole, text)
        changes = (keys[1:] != keys[:-1]) | (has_fraction[1:] != has_fraction[:-1])
        starts_run = np.append(True, changes)
        run_of_row = starts_run.cumsum() - 1
        run_texts = np.strings.add(keys[starts_run], np.where(has_fraction[starts_run], ".0", ""))
        run_seconds, run_dates = zip(*map(_time_and_date, run_texts.tolist()), strict=True)
        codes = [self._code_of_date.setdefault(date, len(self._code_of_date)) for date in run_dates]

        seconds = np.array(run_seconds)[run_of_row] + has_fraction * _as_fraction(digits)
        return seconds, np.array(codes)[run_of_row]

    def _note_dates(self, codes: np.ndarray) -> None:
        edges = [0, *(np.flatnonzero(np.diff(codes)) + 1), len(codes)]
        earlier_rows = len(self._seconds)
        for first, end in pairwise(edges):
            self._date_runs.append((earlier_rows + first, earlier_rows + end, codes[first]))

    def finish(self, name: str, notes: list[str]) -> Column:
        """The whole column. Of two ways to read the dates, the shorter span wins."""
        dates = list(self._code_of_date)[1:]
        day_first = [_midnight_s(date, day_first=True) for date in dates]
        month_first = [_midnight_s(date, day_first=False) for date in dates]
        is_tie = _span_s(day_first) == _span_s(month_first)
        if is_tie and not np.array_equal(day_first, month_first, equal_nan=True):
            notes.append("The dates were read day first, which affects only the start time.")
        midnights_s = [0.0, *min(day_first, month_first, key=_span_s)]
        seconds = np.frombuffer(self._seconds)
        for first, end, code in self._date_runs:
            seconds[first:end] += midnights_s[code]
        offset_s = _utc_offset_s(self._first_cell)
        return Column(name, seconds, "s", is_clock=True, utc_offset_s=offset_s)


def _as_fraction(digits: np.ndarray) -> np.ndarray:
    """The digits after a point as numbers, from the code points of the first nine."""
    figures = digits.astype("U9").view(np.int32).reshape(-1, 9) - ord("0")
    return (figures.clip(0) * 0.1 ** np.arange(1, 10)).sum(axis=1)


def _span_s(midnights_s: list[float]) -> float:
    return float(np.ptp(np.nan_to_num(midnights_s))) if midnights_s else 0


def start_in(cell: str) -> Start:
    """One date and time as a start, which is NaN if the cell holds none."""
    seconds, date = _time_and_date(cell)
    return Start(seconds + (_midnight_s(date, True) if date else 0), _utc_offset_s(cell))


def _utc_offset_s(cell: str) -> float | None:
    zone = _ZONE.search(cell.upper())
    if not zone:
        return 0.0 if cell.upper().endswith("Z") else None
    sign, hours, minutes = zone.groups()
    return float(f"{sign or '+'}{3600 * int(hours or 0) + 60 * int(minutes or 0)}")


def _iso(cells: pd.Series) -> pd.Series:
    return pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce", cache=False)


def _time_and_date(cell: str) -> tuple[float, str]:
    match = _TIME.search(cell.upper())
    if not match:
        return math.nan, ""
    first, second, third, mark, fraction, half, sign, zone_h, zone_min = match.groups()
    date = f"{cell[: match.start()]} {cell[match.end() :]}".strip(" '\"[],_")
    if third or ((date or half) and not fraction):
        hours, minutes, seconds = int(first), int(second), float(third or 0)
    else:  # a stopwatch's minutes and seconds
        hours, minutes, seconds = 0, int(first), float(second)
    if fraction:  # after a colon it is a count of milliseconds
        seconds += float(f"0.{fraction.zfill(3) if mark == ':' else fraction}")
    if half:
        hours = hours % 12 + 12 * (half == "PM")
    if sign:
        minutes -= int(f"{sign}1") * (60 * int(zone_h) + int(zone_min or 0))
    return 3600 * hours + 60 * minutes + seconds, date


def _midnight_s(date: str, day_first: bool) -> float:
    if elapsed := re.fullmatch(r"(\d+) days?", date):
        return 86_400.0 * int(elapsed[1])
    day_first = (day_first or "." in date) and not re.match(r"\d{4}", date)
    day = pd.to_datetime(date, format="mixed", dayfirst=day_first, utc=True, errors="coerce")
    if pd.isna(day):
        return 0.0 if date.isalpha() else math.nan  # the name of a zone or of a weekday
    return max(day.timestamp(), 0.0) if day.year > 1 else 86_400.0 * (day.dayofyear - 1)
