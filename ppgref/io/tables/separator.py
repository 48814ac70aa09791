"""Find what separates the cells of a table."""

import csv
import math
import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from common.errors import InputError
from ppgref.io.stamps import direction
from ppgref.io.tables.cells import is_value, to_number
from ppgref.io.tables.lines import ARROW

SPACES = " "
ONE_COLUMN = "\x1f"  # a separator that no line holds
_PREVIEW_CHARACTERS = 20_000
_JUDGED_ROWS = 60
_MOSTLY = 0.9
_NEARLY_ALL_CELLS = 0.95
_NEARLY_ALL_ROWS = 0.97
_LEAST_FRACTIONS = 50
_FRACTIONS_SPAN = (0.1, 0.8)  # those of a wave reach below the one and above the other
_FEW_WHOLES = 3


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, or of the start of a very long one."""
    line = line[:_PREVIEW_CHARACTERS].replace(ARROW, separator)
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def last_rows(lines: list[str]) -> list[str]:
    """Lines that are likely to be data: the last with a digit that are not comments."""
    rows = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")]
    return [row[:_PREVIEW_CHARACTERS] for row in rows[-min(_JUDGED_ROWS, len(rows) // 2 + 1) :]]


def find_separator(lines: list[str], decimal: str | None) -> str:
    """The separator of a table that starts with these lines."""
    rows = last_rows(lines)
    if not rows:
        return ONE_COLUMN
    for separator in "\t;|":
        if sum(len(split(row.replace(ARROW, ""), separator)) > 1 for row in rows) > len(rows) / 2:
            return separator
    if any("," in row for row in rows) and _share_of_numbers(rows) > _MOSTLY:
        return ONE_COLUMN if _commas_are_in_numbers(lines, decimal) else ","
    candidates = [",", ONE_COLUMN, SPACES]
    if any(ARROW in row for row in rows) or not any("," in row for row in rows):
        candidates = [ONE_COLUMN, ",", SPACES]
    return max(candidates, key=lambda separator: _fit(rows, separator))


def _share_of_numbers(rows: list[str]) -> float:
    return sum(not math.isnan(to_number(row)) for row in rows) / len(rows)


def _fit(rows: list[str], separator: str) -> tuple[bool, int]:
    """Whether the rows split into nothing but values, and how many values they give."""
    cells = [cell for row in rows for cell in split(row, separator) if cell]
    values = sum(map(is_value, cells))
    if separator == "," and values >= 2 * len(rows) and not re.search(r"\d +-?\d+,", rows[-1]):
        return True, 2 * values  # spaces within a row of several values belong to its cells
    return values > _NEARLY_ALL_CELLS * len(cells), values


def _are_fractions(wholes: Sequence[str], fractions: Sequence[str]) -> bool:
    """Whether the digits after the commas are spread like the last digits of a wave."""
    if len(wholes) < _LEAST_FRACTIONS or not all(part.isdecimal() for part in fractions):
        return False
    if direction(np.array([to_number(whole) for whole in wholes])):  # a time or a counter
        return False
    values = np.array([float(f"0.{part}") for part in fractions])
    is_padded = len(set(map(len, fractions))) == 1 and values.min() < _FRACTIONS_SPAN[0]
    is_spread = values.max() > _FRACTIONS_SPAN[1] and np.diff(values).std() > values.std()
    return bool(is_padded and is_spread)


def _commas_are_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """Whether lines like 12,5 hold one number or two."""
    rows = [line.strip() for line in lines if is_value(line)]
    if any(row.startswith('"') for row in rows):
        return False
    if decimal:
        return decimal == ","
    above = [line for line in takewhile(lambda line: not is_value(line), lines) if line.strip()]
    if above and len(split(above[-1], ",")) == rows[-1].count(",") + 1 > 1:
        return False
    if any(re.match(r"-?0\d", row) for row in rows):  # zero-padded columns
        return False
    has_comma = [row for row in rows if "," in row]
    if len(has_comma) < _NEARLY_ALL_ROWS * len(rows) or any(
        re.search(r",0\d|^-0,", row) for row in rows
    ):
        return True
    wholes, fractions = zip(*(row.split(",", 1) for row in has_comma), strict=True)
    if _are_fractions(wholes, fractions):
        return True
    if len(set(wholes)) <= _FEW_WHOLES < len(set(fractions)):
        raise InputError(
            f"Lines like {has_comma[-1][:30]} could be one number or two; give `decimal=','` for "
            "one or `decimal='.'` for two."
        )
    return False
