"""Read delimited text into columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from common.errors import InputError
from common.recordings.names import Role, role_of_name
from common.recordings.source import Column, Source, check_size, plain
from common.recordings.tables import preamble
from common.recordings.tables.body import read_body
from common.recordings.tables.cells import (
    find_decimal_mark,
    is_clock,
    is_missing,
    is_value,
    unit_of,
)
from common.recordings.tables.layout import Row, find_layout
from common.recordings.tables.lines import log_labels, mend, tabulate_log
from common.recordings.tables.separator import (
    ONE_COLUMN,
    SPACES,
    find_separator,
    last_rows,
    split,
)

_HEAD_LINES = 2000
_MAX_SIGNAL_ROWS = 32


def read_table(blocks: Iterator[str], decimal: str | None, separator: str | None = None) -> Source:
    """The table in blocks of whole lines. Its style is judged from its first lines."""
    blocks = map(mend, blocks)
    *lines, rest = next(blocks, "").split("\n", _HEAD_LINES)
    blocks = chain([rest], blocks)
    if labels := log_labels(last_rows(lines)):
        log = tabulate_log(chain(["\n".join(lines)], blocks), labels)
        return read_table(iter(["".join(log)]), ".", "\t")
    separator = separator or find_separator(lines, decimal)
    rows = [split(line, separator) for line in lines]
    if _runs_along_rows(rows):
        return _read_rows(lines, blocks, separator, decimal)

    layout = find_layout(rows)
    check_size(columns=len(layout.names))
    first, above = layout.first, lines[: layout.first]
    sample = _columns_of(rows[first:], len(layout.names))
    _check_wide(sample)
    notes: list[str] = []
    decimal = decimal or _decimal_mark(sample, notes)
    headings = [f"{name} {unit}" for name, unit in zip(layout.names, layout.units, strict=True)]
    statements = [" ".join(row) for row in rows[:first]] if separator != "," else above
    start_s, rate_hz = None, preamble.stated_rate_hz(statements + headings)
    filled = list(islice((n for n in range(first, len(rows)) if any(rows[n])), 3))
    if stated := preamble.start_and_rate([rows[n] for n in filled], decimal):
        (start_s, rate_hz), first = stated, filled[1] + 1

    clocks = [2 * sum(map(is_clock, cells[-50:])) > len(cells[-50:]) for cells in sample]
    body = chain(["\n".join([*lines[first:], next(blocks)])], blocks)
    arrays = _trimmed(read_body(body, separator, decimal, clocks, notes))
    columns = [
        Column(name, values, "s" if clock else unit or unit_of("".join(cells[:1])), None, clock)
        for name, values, unit, cells, clock in zip(
            preamble.listed_names(above, layout.names),
            *(arrays, layout.units, sample, clocks),
            strict=True,
        )
    ]
    return Source(columns, rate_hz, start_s, notes)


def _columns_of(rows: list[Row], width: int) -> list[list[str]]:
    return [[row[index] for row in rows if any(row[index : index + 1])] for index in range(width)]


def _check_wide(columns: list[list[str]]) -> None:
    """Refuse a table in which a column of words says which signal each row belongs to."""
    for cells in columns:
        roles = {tag: role_of_name(tag) for tag, n in Counter(cells).most_common(16) if n > 20}
        if len(roles) > 1 and Role.PPG in roles.values():
            raise InputError(
                f"The rows belong to several signals ({plain(', '.join(roles))}); keep only the "
                "PPG's rows, or save each signal as a column of its own."
            )


def _decimal_mark(columns: list[list[str]], notes: list[str]) -> str:
    mark = find_decimal_mark(columns)
    if not mark and any(re.fullmatch(r"-?\d+,\d+", c) for cells in columns for c in cells):
        notes.append("Commas in numbers were read as decimal marks; --decimal . changes that.")
        return ","
    return mark or "."


def _trimmed(arrays: list[np.ndarray]) -> list[np.ndarray]:
    """Without the empty rows below the table, or a first row that gives the sample count."""
    has_value = np.zeros(len(arrays[0]), bool)
    for values in arrays:
        has_value |= np.isfinite(values)
    if not has_value.any():
        raise InputError("The file holds no samples; export the recording again.")
    end = len(has_value) - int(has_value[::-1].argmax())
    opening = {values[0] for values in arrays if np.isfinite(values[0])}
    return [values[int(opening == {end - 1} and end > 100) : end] for values in arrays]


def _runs_along_rows(rows: list[Row]) -> bool:
    """Whether each row is a signal: the only row of numbers, or one of a few long ones."""
    counts = [count for row in rows[-100:] if (count := sum(map(is_value, row[:200]))) > 1]
    is_long = max(counts, default=0) > 2 * _MAX_SIGNAL_ROWS
    is_alone = len(counts) == 1 == sum(map(any, rows)) and counts[0] > 2
    if is_long and len(counts) > _MAX_SIGNAL_ROWS and not _has_header(rows):
        raise InputError(
            "The table has many unnamed rows and columns, so it may hold many recordings; save "
            "one recording with one sample a row."
        )
    return is_alone or (is_long and len(counts) <= _MAX_SIGNAL_ROWS)


def _has_header(rows: list[Row]) -> bool:
    return any(sum(not is_value(c) and not is_missing(c) for c in row) > 32 for row in rows[:100])


def _read_rows(
    lines: list[str], blocks: Iterator[str], separator: str, decimal: str | None
) -> Source:
    """One column from each long row, whose first cell may be its name."""
    columns: list[Column] = []
    above, notes = [], ["Each row of the file was read as one signal."]
    for line in chain(lines, chain.from_iterable(block.split("\n") for block in blocks)):
        cells = split(line, separator)
        if sum(map(is_value, cells[:200])) < 3:
            above.append(" ".join(cells))
            continue
        if separator == SPACES:
            line = re.sub(r"\s+", separator, line.strip())
        if '"' in line:
            line = re.sub(r'"[^"]*"', lambda cell: cell[0].replace(separator, "\0"), line)
        text = line.replace(separator, "\n").replace("\0", separator) + "\n"
        name = "" if is_value(cells[0]) or is_missing(cells[0]) else cells[0]
        text = re.sub(r"\n(?=\n)", "\nnan", text.partition("\n")[2] if name else text)
        decimal = decimal or find_decimal_mark([cells])
        parts = (part[0] for part in re.finditer(r"(?s).{1,4000000}(?<=\n)", text))
        clock = is_clock(cells[1])
        (values,) = _trimmed(read_body(parts, ONE_COLUMN, decimal or ".", [clock], notes))
        columns.append(Column(name, values, "s" if clock else "", is_clock=clock))
        check_size(len(values), len(columns))
    return Source(columns, preamble.stated_rate_hz(above), notes=notes)
