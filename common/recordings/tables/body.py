"""Parse the rows of a table, a block at a time so that memory stays near the result's size."""

import io
import re
from array import array
from collections.abc import Iterable

import numpy as np
import pandas as pd

from common.recordings.source import check_size
from common.recordings.tables.cells import to_number
from common.recordings.tables.clock import ClockColumn
from common.recordings.tables.lines import ARROW
from common.recordings.tables.separator import SPACES

_COMMENT = re.compile(r"\n#(?![A-Z/0]+[!?]|N/A).*")
_SUMMARY = re.compile(r"\n\W*(?:totals?|sum|mean|average)\b.*[\s,;`]*\Z", re.IGNORECASE)
_BLANK_RUN = re.compile(r"\n\n\n\n+")


def read_body(
    blocks: Iterable[str], separator: str, decimal: str, clocks: list[bool], notes: list[str]
) -> list[np.ndarray]:
    """One float64 (rows,) array a column. `clocks` tells which hold dates or times of day."""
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
            else:
                numbers[index].frombytes(_numbers(cells, decimal).tobytes())
    return [
        clock_columns[index].finish(notes) if clocks[index] else np.frombuffer(numbers[index])
        for index in range(width)
    ]


def _rows_only(block: str, separator: str, width: int) -> str:
    """Drop comments and a totals row. In a lone column, a run of blank lines is a gap."""
    block = "\n" + block
    if "#" in block:
        block = _COMMENT.sub("", block)
    if ">" in block:
        block = block.replace(ARROW, separator)
    block = block[:-2000] + _SUMMARY.sub("\n", block[-2000:])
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


def _number(cell: object, decimal: str) -> float:
    text = str(cell)
    if decimal == "." or "." not in text:
        try:
            return float(text.replace(decimal, "."))
        except ValueError:
            pass
    return to_number(text, decimal)
