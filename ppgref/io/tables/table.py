"""Read delimited text into columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

from ppgref.io.source import Source, Start, check_size
from ppgref.io.tables import hexadecimal, preamble, sideways, tagged
from ppgref.io.tables.body import read_body, trimmed, without_totals
from ppgref.io.tables.cells import find_decimal_mark, is_clock, unit_of
from ppgref.io.tables.layout import Row, find_layout
from ppgref.io.tables.lines import log_labels, mend, tabulate_log
from ppgref.io.tables.separator import find_separator, last_rows, split

_HEAD_LINES = 2000
_CLOCK_CELLS = 50  # that are looked at to tell whether a column holds times of day


@dataclass(frozen=True)
class Table:
    """A table whose style is known from its first lines, and whose rows are yet to be parsed."""

    body: Iterator[str]  # blocks of whole lines
    separator: str
    decimal: str
    names: list[str]
    units: list[str]
    clocks: list[bool]  # whether each column holds dates or times of day
    tag_index: int | None  # the column that says which signal a row belongs to
    rate_hz: float | None
    start: Start
    why_no_rate: str
    notes: tuple[str, ...]

    def parse(self, blocks: Iterator[str], tags: dict[str, int] | None = None) -> Source:
        """Some blocks of the body. `tags` collects the tags, and their codes."""
        coded = {} if tags is None or self.tag_index is None else {self.tag_index: tags}
        notes = list(self.notes)
        unnamed = read_body(blocks, self.separator, self.decimal, self.clocks, notes, coded)
        columns = [
            replace(column, name=name, unit=unit)
            for column, name, unit in zip(unnamed, self.names, self.units, strict=True)
        ]
        return Source(columns, self.rate_hz, self.start, tuple(notes), self.why_no_rate)


def read_table(blocks: Iterator[str], decimal: str | None, separator: str | None = None) -> Source:
    """The table in blocks of whole lines. Its style is judged from its first lines."""
    table = open_table(blocks, decimal, separator)
    if isinstance(table, Source):
        return table
    tags: dict[str, int] = {}
    source = table.parse(table.body, tags)
    source = source.with_columns(trimmed(source.columns))
    if table.tag_index is None:
        return source
    return tagged.by_signal(source, table.tag_index, list(tags))


def open_table(
    blocks: Iterator[str], decimal: str | None, separator: str | None = None
) -> Table | Source:
    """Judge a table by its first block. One that has a signal on each row is read whole."""
    blocks = map(without_totals, map(mend, blocks))
    *lines, rest_of_block = next(blocks, "").split("\n", _HEAD_LINES)
    if labels := log_labels(last_rows(lines)):
        first_block = "\n".join([*lines, rest_of_block])
        return open_table(tabulate_log(chain([first_block], blocks), labels), ".", "\t")
    separator = separator or find_separator(lines, decimal)
    rows = [split(line, separator) for line in lines]
    if sideways.runs_along_rows(rows):
        return sideways.read_rows(lines, chain([rest_of_block], blocks), separator, decimal)

    notes: list[str] = []
    if in_hexadecimal := hexadecimal.hexadecimal_columns(rows):
        first_block = "\n".join([*lines, rest_of_block])
        blocks = hexadecimal.in_decimal(chain([first_block], blocks), separator, in_hexadecimal)
        *lines, rest_of_block = next(blocks).split("\n", _HEAD_LINES)
        rows = [split(line, separator) for line in lines]
        notes += [f"Column {index} was read as hexadecimal." for index in in_hexadecimal]

    layout = find_layout(rows)
    check_size(columns=len(layout.names))
    first_row = layout.first
    lines_above = lines[:first_row]
    cells_by_column = _cells_by_column(rows[first_row:], len(layout.names))
    tag_indexes = (n for n, cells in enumerate(cells_by_column) if tagged.names_signals(cells))
    tag_index = next(tag_indexes, None)
    if tag_index is not None:  # the rows of one signal may be longer than the others
        layout.widen(max(map(len, rows[first_row:])))
        cells_by_column = _cells_by_column(rows[first_row:], len(layout.names))
    decimal = decimal or _decimal_mark(cells_by_column, notes)

    headings = [f"{name} {unit}" for name, unit in zip(layout.names, layout.units, strict=True)]
    statements = lines_above if separator == "," else [" ".join(row) for row in rows[:first_row]]
    rate_hz = preamble.stated_rate_hz(statements + headings)
    start = Start()
    filled_rows = list(islice((n for n in range(first_row, len(rows)) if any(rows[n])), 3))
    if stated := preamble.start_and_rate([rows[n] for n in filled_rows], decimal):
        start, rate_hz = stated
        first_row = filled_rows[1] + 1
    elif heading := preamble.start_and_name(rows[: first_row + 1]):
        start, layout.names[1], row_of_heading = heading
        layout.names[0] = "time_s"
        first_row = max(first_row, row_of_heading + 1)

    clocks = [_holds_clock_times(cells) for cells in cells_by_column]
    units = [
        "s" if clock else unit or unit_of(cells[0] if cells else "")
        for clock, unit, cells in zip(clocks, layout.units, cells_by_column, strict=True)
    ]
    return Table(
        body=chain(["\n".join([*lines[first_row:], rest_of_block])], blocks),
        separator=separator,
        decimal=decimal,
        names=preamble.listed_names(lines_above, layout.names),
        units=units,
        clocks=clocks,
        tag_index=tag_index,
        rate_hz=rate_hz,
        start=start,
        why_no_rate=preamble.conflict_of_rates(statements + headings),
        notes=tuple(notes),
    )


def _cells_by_column(rows: list[Row], width: int) -> list[list[str]]:
    """The cells of each column that are not empty."""
    return [
        [row[index] for row in rows if index < len(row) and row[index]] for index in range(width)
    ]


def _holds_clock_times(cells: list[str]) -> bool:
    last_cells = cells[-_CLOCK_CELLS:]
    return sum(map(is_clock, last_cells)) > len(last_cells) / 2


def _decimal_mark(columns: list[list[str]], notes: list[str]) -> str:
    if mark := find_decimal_mark(columns):
        return mark
    if any(re.fullmatch(r"-?\d+,\d+", cell) for cells in columns for cell in cells):
        notes.append("Commas in numbers were read as decimal marks; `decimal='.'` changes that.")
        return ","
    return "."
