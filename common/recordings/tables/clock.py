"""Read a column of dates and times of day as seconds."""

import math
import re
from datetime import UTC, datetime

import numpy as np
import pandas as pd
from dateutil import parser

from common.recordings.tables.cells import COMPACT_CLOCK

_TIME = re.compile(
    r"T?(\d+):(\d\d?)(?::(\d\d?))?(?:([.,:])(\d+))? ?([AP]M)? ?(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?"
)
_LONGEST_CELL = 64
_EPOCH = datetime(1970, 1, 1)


class ClockColumn:
    """Collects a column block by block, since only all its dates show the order of their parts.

    Times without a zone count as UTC, and times without a date from midnight.
    """

    def __init__(self) -> None:
        self._dates = {"": 0}
        self._blocks: list[tuple[np.ndarray, np.ndarray | None]] = []

    def add(self, cells: pd.Series) -> None:
        cells = cells.fillna("").astype(str)
        if any(map(COMPACT_CLOCK.match, cells[:: len(cells) // 20 + 1])):
            cells = cells.str.replace(COMPACT_CLOCK, r"\1-\2-\3 \4:\5:\6.\g<7>0", regex=True)
        if _iso(cells[:: len(cells) // 20 + 1]).notna().mean() > 0.8:
            elapsed = _iso(cells).dt.tz_localize(None).to_numpy() - np.datetime64(0, "s")
            self._blocks.append((elapsed / np.timedelta64(1, "s"), None))
        elif len(cells):
            self._blocks.append(self._split(cells))

    def _split(self, cells: pd.Series) -> tuple[np.ndarray, np.ndarray]:
        """Seconds of the day and date codes. A run of one whole second is parsed once."""
        objects = cells.to_numpy()
        text = objects.astype(f"U{min(max(map(len, objects)) + 1, _LONGEST_CELL)}")
        whole, _, digits = np.strings.rpartition(text, np.array("."))
        has_fraction = np.strings.isdecimal(digits) & (
            np.strings.rfind(whole, ":") == np.strings.str_len(whole) - 3
        )
        keys = np.where(has_fraction, whole, text)
        is_new = np.append(True, (keys[1:] != keys[:-1]) | (has_fraction[1:] != has_fraction[:-1]))
        codes = is_new.cumsum() - 1
        distinct = np.strings.add(keys[is_new], np.where(has_fraction[is_new], ".0", ""))
        seconds, dates = zip(*map(_time_and_date, distinct.tolist()), strict=True)
        date_codes = [self._dates.setdefault(date, len(self._dates)) for date in dates]
        figures = digits.astype("U9").view(np.int32).reshape(-1, 9) - ord("0")
        fraction_s = has_fraction * (figures.clip(0) * 0.1 ** np.arange(1, 10)).sum(axis=1)
        return np.array(seconds)[codes] + fraction_s, np.array(date_codes, np.int32)[codes]

    def finish(self, notes: list[str]) -> np.ndarray:
        """The whole column, (rows,)."""
        dates = list(self._dates)[1:]
        readings = [[_midnight_s(date, first) for date in dates] for first in (True, False)]
        costs = [np.ptp(np.nan_to_num(reading)) if dates else 0 for reading in readings]
        midnights_s = np.array([0.0, *readings[int(np.argmin(costs))]])
        if costs[0] == costs[1] and not np.array_equal(readings[0], readings[1], equal_nan=True):
            notes.append("The dates were read day first, which affects only the start time.")
        blocks = [s if codes is None else s + midnights_s[codes] for s, codes in self._blocks]
        self._blocks.clear()
        return np.concatenate(blocks)


def clock_s(cell: str) -> float:
    """One date and time in seconds, or NaN."""
    seconds, date = _time_and_date(cell)
    return seconds + (_midnight_s(date, True) if date else 0)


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
    else:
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
    try:
        day = parser.parse(date, dayfirst=day_first, default=_EPOCH, ignoretz=True)
    except (ValueError, OverflowError):
        return math.nan
    return day.replace(tzinfo=UTC).timestamp()
