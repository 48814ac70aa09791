"""Parse the rows of a table, a block at a time so that memory stays near the result's size."""

import io
import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ppgref.io.errors import NoPpgError
from ppgref.io.source import Column, check_size
from ppgref.io.tables.cells import to_number
from ppgref.io.tables.clock import ClockColumn
from ppgref.io.tables.lines import ARROW
from ppgref.io.tables.separator import SPACES

_COMMENT = re.compile(r"\n#(?![A-Z/0]+[!?]|N/A).*")
_TOTAL = r"(?:grand )?totals?|sum|mean|average|avg|median|min(?:imum)?|max(?:imum)?|sd|std\w*|count"
_TOTALS = re.compile(rf"(?:\n[\"' ,;\t]*(?:{_TOTAL})\b.*(?:\n[ \t,;]*$)*){{1,12}}\Z", re.I | re.M)
_BLANK_RUN = re.compile(r"\n\n\n\n+")
_FOOTER_CHARACTERS = 2000
_LEAST_COUNTED_ROWS = 100  # in a shorter table, a first sample may equal the count by chance


def read_body(
    blocks: Iterable[str],
    separator: str,
    decimal: str,
    clocks: list[bool],
    notes: list[str],
    tags: dict[int, dict[str, int]] | None = None,
) -> list[Column]:
    """The columns, still unnamed. `clocks` tells which hold dates or times of day.

    A column whose index is in `tags` gives a code for each word, and the codes are added there.
    """
    width = len(clocks)
    clock_columns = {index: ClockColumn() for index in range(width) if clocks[index]}
    numbers = [array("d") for _ in clocks]  # these grow in place, where joining parts would copy
    rows = 0
    for block in blocks:
        frame = _parse(_rows_only(block, separator, width), separator, decimal, clocks)
        rows += len(frame)
        check_size(rows, width)
        for index, (_, cells) in enumerate(frame.items()):
            if clocks[index]:
                clock_columns[index].add(cells)
            elif tags and index in tags:
                numbers[index].frombytes(_codes(cells, tags[index]).tobytes())
            else:
                numbers[index].frombytes(_numbers(cells, decimal).tobytes())
    return [
        clock_columns[index].finish("", notes) if is_clock else Column("", np.frombuffer(values))
        for index, (is_clock, values) in enumerate(zip(clocks, numbers, strict=True))
    ]


def trimmed(columns: Sequence[Column]) -> list[Column]:
    """Without the empty rows below the table, or a first row that gives the sample count."""
    has_value = np.zeros(len(columns[0]), bool)
    for column in columns:
        has_value |= np.isfinite(column.values)
    if not has_value.any():
        raise NoPpgError("The file holds no samples; export the recording again.")
    end = len(has_value) - int(has_value[::-1].argmax())
    first_row = {column.values[0] for column in columns if np.isfinite(column.values[0])}
    is_count = first_row == {end - 1} and end > _LEAST_COUNTED_ROWS
    start = 1 if is_count else 0
    return [replace(column, values=column.values[start:end]) for column in columns]


def without_totals(block: str) -> str:
    """Without the rows of sums and means that a spreadsheet has below a table."""
    footer = block[-_FOOTER_CHARACTERS:]
    totals = _TOTALS.search(footer)
    # A log may name a value so on every line, or on every few.
    if not totals or totals[0][:4] in footer[: totals.start()]:
        return block
    return block[: len(block) - len(totals[0])] + "\n"


def _rows_only(block: str, separator: str, width: int) -> str:
    """Drop comments. In a lone column, a run of blank lines is a gap."""
    block = "\n" + block
    if "#" in block:
        block = _COMMENT.sub("", block)
    if ">" in block:
        block = block.replace(ARROW, separator)
    if width > 1:
        return block
    return _BLANK_RUN.sub(lambda run: "\n" + "nan\n" * (len(run[0]) - 1), block)


def _parse(block: str, separator: str, decimal: str, clocks: list[bool]) -> pd.DataFrame:
    names = [f"c{index}" for index in range(len(clocks))]
    return pd.read_csv(
        io.BytesIO((separator.join(names) + block).encode(errors="replace")),
        sep=r"\s+" if separator == SPACES else separator,
        usecols=names,  # with it, rows may have more cells than the table has columns
        index_col=False,
        dtype={name: object for name, is_clock in zip(names, clocks, strict=True) if is_clock},
        decimal=decimal,
        skipinitialspace=True,
        low_memory=False,
    )


def _numbers(cells: pd.Series, decimal: str) -> np.ndarray:
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64)
    codes, distinct = pd.factorize(cells)
    values = [_number(cell, decimal) for cell in distinct.tolist()]
    return np.array([*values, np.nan])[codes]  # an empty cell has the code -1


def _codes(cells: pd.Series, code_of: dict[str, int]) -> np.ndarray:
    places, distinct = pd.factorize(cells)
    codes = [code_of.setdefault(str(tag).strip(), len(code_of)) for tag in distinct]
    return np.array([*codes, np.nan])[places]


def _number(cell: object, decimal: str) -> float:
    text = str(cell)
    if decimal == "." or "." not in text:
        try:
            return float(text.replace(decimal, "."))
        except ValueError:
            pass
    return to_number(text, decimal)
