"""LabChart's text export. Each start of sampling begins a block, with a header like this:

Interval=       0.001 s
ExcelDateTime=  4.5e+04     03/15/23 12:00:00
ChannelTitle=   Belt        Pulse
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby
from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io.formats.decoding import text_blocks
from ppgref.io.source import Column, Source, check_size
from ppgref.io.tables import preamble
from ppgref.io.tables.cells import to_number
from ppgref.io.tables.table import read_table
from ppgref.io.time_columns import spreadsheet_date_s

_BLOCK_START = re.compile(r'^(?="?Interval=)', re.MULTILINE | re.IGNORECASE)
_HEADER_LINE = re.compile(r'^"?(\w[\w ]*)="?(.?)(.*)\n', re.MULTILINE)
_HEADER_CHARACTERS = 20_000
_UNKNOWN_PAUSE_S = 1.0


@dataclass
class _Block:
    source: Source
    titles: list[str]

    @property
    def rows(self) -> int:
        return len(self.source.columns[0].values)


def read_labchart(path: Path, decimal: str | None) -> Source:
    blocks = []
    for number, pieces in groupby(_numbered_pieces(text_blocks(path)), lambda piece: piece[0]):
        if number:  # what comes before the first header is no block
            blocks.append(_read_block((text for _, text in pieces), decimal))
    return blocks[0].source if len(blocks) == 1 else _joined(blocks)


def _numbered_pieces(texts: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Pieces of text, each with the number of its block."""
    number = 0
    for text in texts:
        continued, *started = _BLOCK_START.split(text)
        yield number, continued
        for piece in started:
            number += 1
            yield number, piece


def _read_block(pieces: Iterator[str], decimal: str | None) -> _Block:
    text = next(pieces) + next(pieces, "")  # a piece may end within the header
    head, rest = text[:_HEADER_CHARACTERS], text[_HEADER_CHARACTERS:]
    header = {
        key.replace(" ", "").lower(): [cell.strip(' "') for cell in cells.split(separator or "\t")]
        for key, separator, cells in _HEADER_LINE.findall(head)
    }
    source = read_table(chain([_HEADER_LINE.sub("", head) + rest], pieces), decimal)
    source.rate_hz = preamble.stated_rate_hz([f"Interval= {' '.join(header['interval'])}"])
    if "exceldatetime" in header:
        source.start_s = spreadsheet_date_s(to_number(header["exceldatetime"][0]))

    titles = header["channeltitle"]
    while titles and not titles[-1]:
        titles.pop()
    # The time and the date come before the channels, if they were exported, and comments after.
    filled = [column.index for column in source.columns if np.isfinite(column.values).any()]
    first_channel = max(filled[-1] + 1 - len(titles), int(_starts_with_time(source)))
    if first_channel:
        source.columns[first_channel - 1].name = "Time"
    for column, title in zip(source.columns[first_channel:], titles, strict=False):
        column.name = title
    return _Block(source, titles)


def _starts_with_time(source: Source) -> bool:
    first_values = source.columns[0].values[:100]
    return bool(np.all(np.diff(first_values) > 0))


def _joined(blocks: list[_Block]) -> Source:
    """The blocks' channels on one clock, with the pauses between them as gaps."""
    first = blocks[0]
    rate_hz = first.source.rate_hz
    if rate_hz is None or any(
        block.titles != first.titles or block.source.rate_hz != rate_hz for block in blocks
    ):
        raise InputError(
            "The LabChart blocks differ in their rate or their channels; export one block a file."
        )
    first_rows = []
    end = 0
    for block in blocks:
        row = end + round(_UNKNOWN_PAUSE_S * rate_hz) if end else 0
        if block.source.start_s and first.source.start_s:
            row = max(row, round((block.source.start_s - first.source.start_s) * rate_hz))
        first_rows.append(row)
        end = row + block.rows
    check_size(end, len(first.titles))

    columns = []
    for column in first.source.columns:
        if column.name not in first.titles:
            columns.append(Column(column.name, np.empty(0)))
            continue
        values = np.full(end, np.nan)
        for block, row in zip(blocks, first_rows, strict=True):
            values[row : row + block.rows] = block.source.columns[column.index].values
        columns.append(Column(column.name, values))
    note = f"The file's {len(blocks)} blocks were joined, with a gap for each pause."
    return Source(columns, rate_hz, first.source.start_s, [note])
