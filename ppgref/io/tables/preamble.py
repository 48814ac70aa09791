"""What the lines above a table say about it: the rate, the start and the channels."""

import json
import re

from ppgref.io.names import SECONDS_PER_UNIT, time_unit_in
from ppgref.io.source import Start, phrase
from ppgref.io.tables.cells import is_clock, to_number
from ppgref.io.tables.clock import start_in

_NUMBER = r"(?P<number>\d+(?:[.,]\d+)*(?:e[-+]?\d+)?)"
_TIME_UNIT = r"(?P<unit>[muµμ]?s(?:ec(?:ond)?s?)?|milliseconds?)\b"
# From the most explicit form to the least. The first form that occurs gives the rate.
_STATEMENTS = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"(?:sampl\w*[ -]?(?:rate|freq\w*)|samples per second|abtastrate|\b(?:fs|srate|sfreq|fps)"
        rf"|^\W*(?:rate|frequency))(?:\W{{0,3}}(?P<k>k)?hz)?\W{{0,9}}?{_NUMBER} ?(?P<kilo>khz)?",
        rf"(?:sampl\w* ?(?:interval|period)|^\W*(?:interval|dt))\W{{0,9}}?{_NUMBER} ?{_TIME_UNIT}",
        rf"{_NUMBER} ?{_TIME_UNIT} ?(?:/|per) ?sample",
        rf"(?<![\d.,]){_NUMBER} ?(?:(?P<kilo>khz)|hz|sps|samples ?(?:/|per) ?s(?:ec\w*)?)\b",
    )
]
_FILTER = re.compile(r"filter|notch|pass|cut.?off|mains|line freq|bandwidth")
_LONGEST_LINE = 5000
_UNIX_DATES_S = (1e9, 4e9)
_HIGHEST_RATE_HZ = 1e4


def stated_rate_hz(lines: list[str]) -> float | None:
    """The sampling rate in these lines, unless they give none or several."""
    rates_hz = _stated_rates_hz(lines)
    return rates_hz.pop() if len(rates_hz) == 1 else None


def conflict_of_rates(lines: list[str]) -> str:
    """The start of a message if these lines give several rates, and otherwise nothing."""
    rates = [f"{rate_hz:g}" for rate_hz in sorted(filter(None, _stated_rates_hz(lines)))]
    return f"The file states several rates, {phrase(rates)} Hz" if len(rates) > 1 else ""


def _stated_rates_hz(lines: list[str]) -> set[float | None]:
    lines = [line[:_LONGEST_LINE].lower().replace("_", " ") for line in lines]
    for statement in _STATEMENTS:
        is_loose = statement is _STATEMENTS[-1]
        text = "\n".join(line for line in lines if not (is_loose and _FILTER.search(line)))
        if rates_hz := {_rate_hz(match.groupdict()) for match in statement.finditer(text)}:
            return rates_hz
    return set()


def _rate_hz(parts: dict[str, str]) -> float | None:
    # 1,000 is a thousand and 125,000 is 125, since the other readings are no sampling rates.
    is_decimal = re.fullmatch(r"(?:[2-9]\d|\d{3}),\d+", parts["number"])
    number = to_number(parts["number"], "," if is_decimal else ".")
    if not number > 0:
        return None
    if parts.get("unit"):
        return 1 / (number * SECONDS_PER_UNIT[time_unit_in(parts["unit"]) or "s"])
    return number * (1000 if parts.get("k") or parts.get("kilo") else 1)


def start_and_rate(rows: list[list[str]], decimal: str) -> tuple[Start, float] | None:
    """A start time and a rate written as if they were the first two samples (Empatica)."""
    cells = [{cell for cell in row if cell} for row in rows]
    if len(cells) < 3 or len(cells[0]) != 1 or len(cells[1]) != 1:
        return None
    first, second, third = (min(row, default="") for row in cells[:3])
    start = _dated_start(first, decimal)
    rate_hz = to_number(second, decimal)
    is_column_of_dates = to_number(third, decimal) > _UNIX_DATES_S[0] / 10
    if start and 0 < rate_hz <= _HIGHEST_RATE_HZ and not is_column_of_dates:
        return start, rate_hz
    return None


def _dated_start(cell: str, decimal: str) -> Start | None:
    start = start_in(cell) if is_clock(cell) else Start(to_number(cell, decimal), utc_offset_s=0.0)
    return start if _UNIX_DATES_S[0] < (start.wall_s or 0) < _UNIX_DATES_S[1] else None


def start_and_name(rows: list[list[str]]) -> tuple[Start, str, int] | None:
    """The start, the second column's name and the row of a heading like '1700000000, IBI'."""
    for number, row in enumerate(rows):
        if len(row) == 2 and row[1].upper() == "IBI":
            start = _dated_start(row[0], ".")
            return (start, row[1], number) if start else None
    return None


def listed_names(lines: list[str], names: list[str]) -> list[str]:
    """The column names, completed from a list of channels above the table."""
    for number, line in enumerate(lines):
        if listed := _json_names(line):
            return [*listed, *names[len(listed) :]][: len(names)]
        # AcqKnowledge: "2 channels", then a line with the name and one with the unit of each.
        if match := re.fullmatch(r"(\d{1,3}) channels?\W*", line):
            count = int(match[1])
            listed = lines[number + 1 :: 2][:count]
            end = max((i + 1 for i, name in enumerate(names) if name), default=0)
            if len(lines) > number + 2 * count and end >= count:
                return [*names[: end - count], *listed, *names[end:]]
    return names


def _json_names(line: str) -> list[str]:
    """OpenSignals: each device lists its columns, and the sensor on each of the last ones."""
    names = []
    try:
        devices = json.loads(line.lstrip("# ")).values()
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            columns, sensors = device["column"], device.get("sensor", [])
            inputs = len(columns) - len(sensors)
            names += [f"{column}" for column in columns[:inputs]]
            names += [f"{c} ({s})" for c, s in zip(columns[inputs:], sensors, strict=True)]
    except (ValueError, AttributeError, KeyError, TypeError):
        return []
    return names
