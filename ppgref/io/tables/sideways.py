"""Tables that run from left to right, with one signal on each row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from common.errors import InputError
from ppgref.io.source import Column, Source, check_size
from ppgref.io.tables import preamble
from ppgref.io.tables.body import read_body, trimmed
from ppgref.io.tables.cells import find_decimal_mark, is_clock, is_missing, is_value
from ppgref.io.tables.layout import Row
from ppgref.io.tables.separator import ONE_COLUMN, SPACES, split

_MOST_SIGNALS = 32
_JUDGED_ROWS = 100
_JUDGED_CELLS = 200
_LEAST_SAMPLES = 3
_WHOLE_LINES = re.compile(r"(?s).{1,4000000}(?<=\n)")


def runs_along_rows(rows: list[Row]) -> bool:
    """Whether each row is a signal: the only row of numbers, or one of a few long ones."""
    counts = [count for row in rows[-_JUDGED_ROWS:] if (count := _count_values(row)) > 1]
    is_long = max(counts, default=0) > 2 * _MOST_SIGNALS
    is_alone = len(counts) == 1 == sum(map(any, rows)) and counts[0] >= _LEAST_SAMPLES
    if is_long and len(counts) > _MOST_SIGNALS and not _has_header(rows):
        raise InputError(
            "The table has many unnamed rows and columns, so it may hold many recordings; save "
            "one recording with one sample a row."
        )
    return is_alone or (is_long and len(counts) <= _MOST_SIGNALS)


def _count_values(row: Row) -> int:
    return sum(map(is_value, row[:_JUDGED_CELLS]))


def _is_word(cell: str) -> bool:
    return not is_value(cell) and not is_missing(cell)


def _has_header(rows: list[Row]) -> bool:
    return any(sum(map(_is_word, row)) > _MOST_SIGNALS for row in rows[:_JUDGED_ROWS])


def read_rows(
    lines: list[str], blocks: Iterator[str], separator: str, decimal: str | None
) -> Source:
    """One column from each long row, whose first cell may be its name."""
    columns: list[Column] = []
    statements = []
    notes = ["Each row of the file was read as one signal."]
    later_lines = chain.from_iterable(block.split("\n") for block in blocks)
    for line in chain(lines, later_lines):
        cells = split(line, separator)
        if _count_values(cells) < _LEAST_SAMPLES:
            statements.append(" ".join(cells))
            continue
        name = cells[0] if _is_word(cells[0]) else ""
        text = _one_cell_a_line(line, separator)
        if name:
            text = text.partition("\n")[2]
        decimal = decimal or find_decimal_mark([cells])
        clock = is_clock(cells[1])
        parts = (part[0] for part in _WHOLE_LINES.finditer(text))
        (column,) = trimmed(read_body(parts, ONE_COLUMN, decimal or ".", [clock], notes))
        columns.append(replace(column, name=name))
        check_size(len(column), len(columns))
    return Source(columns, preamble.stated_rate_hz(statements), notes=tuple(notes))


def _one_cell_a_line(line: str, separator: str) -> str:
    if separator == SPACES:
        line = re.sub(r"\s+", separator, line.strip())
    # A NUL stands in for a separator within quotes, which does not end its cell.
    line = re.sub(r'"[^"]*"', lambda cell: cell[0].replace(separator, "\0"), line)
    text = line.replace(separator, "\n").replace("\0", separator) + "\n"
    return re.sub(r"\n(?=\n)", "\nnan", text)
