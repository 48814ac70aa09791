"""LabChart's text export. Each start of sampling begins a block, with a header like this:

Interval=       0.001 s
ExcelDateTime=  4.5e+04     03/15/23 12:00:00
ChannelTitle=   Belt        Pulse
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io.formats.decoding import text_blocks
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Column, Request, Source, check_size
from ppgref.io.tables import preamble
from ppgref.io.tables.cells import to_number
from ppgref.io.tables.table import read_table
from ppgref.io.time_columns import wall_start

_HEADER = re.compile(r'^"?Interval=.*\n(?:.*\n){0,9}?"?Channel ?Title=', re.M | re.I)
_BLOCK_START = re.compile(r'^(?="?Interval=)', re.MULTILINE | re.IGNORECASE)
_HEADER_LINE = re.compile(r'^"?(\w[\w ]*)="?(.?)(.*)\n', re.MULTILINE)
_HEADER_CHARACTERS = 20_000
_UNKNOWN_PAUSE_S = 1.0


def matches(file: Glimpse) -> bool:
    return bool(_HEADER.search(file.text))


def read(path: Path, request: Request) -> Source:
    blocks = []
    for number, pieces in groupby(_numbered_pieces(text_blocks(path)), lambda piece: piece[0]):
        if number:  # what comes before the first header is no block
            blocks.append(_read_block((text for _, text in pieces), request.decimal))
    return joined(blocks)


def _numbered_pieces(texts: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Pieces of text, each with the number of its block."""
    number = 0
    for text in texts:
        continued, *started = _BLOCK_START.split(text)
        yield number, continued
        for piece in started:
            number += 1
            yield number, piece


def _read_block(pieces: Iterator[str], decimal: str | None) -> Source:
    text = next(pieces) + next(pieces, "")  # a piece may end within the header
    head, rest = text[:_HEADER_CHARACTERS], text[_HEADER_CHARACTERS:]
    header = {
        key.replace(" ", "").lower(): [cell.strip(' "') for cell in cells.split(separator or "\t")]
        for key, separator, cells in _HEADER_LINE.findall(head)
    }
    source = read_table(chain([_HEADER_LINE.sub("", head) + rest], pieces), decimal)
    rate_hz = preamble.stated_rate_hz([f"Interval= {' '.join(header['interval'])}"])
    days = to_number(header.get("exceldatetime", [""])[0])
    source = replace(source, rate_hz=rate_hz, start=wall_start(Column("", np.empty(0)), days, "d"))

    titles = header["channeltitle"]
    while titles and not titles[-1]:
        titles.pop()
    # The time and the date come before the channels, if they were exported, and comments after.
    filled = [column.index for column in source.columns if column.has_numbers]
    first_channel = max(filled[-1] + 1 - len(titles), int(_starts_with_time(source)))
    names = ["Time", *titles] if first_channel else titles
    pairs = zip(source.columns[max(first_channel - 1, 0) :], names, strict=False)
    return source.with_columns(replace(column, name=name) for column, name in pairs)


def _starts_with_time(source: Source) -> bool:
    first_values = source.columns[0].values[:100]
    return bool(np.all(np.diff(first_values) > 0))


def joined(blocks: list[Source]) -> Source:
    """The blocks' channels on one clock, with the pauses between them as gaps."""
    first = blocks[0]
    if len(blocks) == 1:
        return first
    layouts = [_rates_hz(block) for block in blocks]
    if any(layout != layouts[0] for layout in layouts) or not layouts[0]:
        raise InputError(
            "The LabChart blocks differ in their rate or their channels; export one block a file."
        )
    starts_s = []
    end_s = 0.0
    for block in blocks:
        start_s = end_s + _UNKNOWN_PAUSE_S if end_s else 0
        if block.start.wall_s and first.start.wall_s:
            start_s = max(start_s, block.start.wall_s - first.start.wall_s)
        starts_s.append(start_s)
        end_s = start_s + max(len(block.columns[i]) / hz for (i, _), hz in layouts[0].items())

    columns = [Column(column.name, np.empty(0)) for column in first.columns]
    for (index, _), rate_hz in layouts[0].items():
        parts = [block.columns[index].values for block in blocks]
        first_rows = [round(start_s * rate_hz) for start_s in starts_s]
        check_size(first_rows[-1] + len(parts[-1]), len(layouts[0]))
        values = np.full(first_rows[-1] + len(parts[-1]), np.nan)
        for part, row in zip(parts, first_rows, strict=True):
            values[row : row + len(part)] = part
        columns[index] = replace(first.columns[index], values=values)
    note = f"The file's {len(blocks)} blocks were joined, with a gap for each pause."
    return Source(columns, first.rate_hz, first.start, (note,))


def _rates_hz(block: Source) -> dict[tuple[int, str], float]:
    """The rate of each channel, by its index and its title."""
    channels = [column for column in block.columns if column.name not in ("", "Time")]
    rates_hz = {(c.index, c.name): c.rate_hz or block.rate_hz for c in channels}
    return {channel: rate_hz for channel, rate_hz in rates_hz.items() if rate_hz}
