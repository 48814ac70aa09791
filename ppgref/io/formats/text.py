"""Delimited text, such as CSV."""

from dataclasses import replace
from pathlib import Path

from ppgref.io.formats import siemens
from ppgref.io.formats.decoding import first_text, text_blocks
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Request, Source
from ppgref.io.tables.table import read_table

INSERTED_MARKERS = siemens.TRIGGERS  # people save a scanner's log as a bare column
_FIRST_ROWS = 300


def matches(file: Glimpse) -> bool:
    return bool(file.text)


def read(path: Path, request: Request) -> Source:
    blocks = text_blocks(path)
    if request.first_rows_only:
        *lines, _rest = first_text(path).split("\n", _FIRST_ROWS)
        if len(lines) == _FIRST_ROWS:
            blocks = iter(["\n".join([*lines, ""])])
    return replace(read_table(blocks, request.decimal), inserted_markers=INSERTED_MARKERS)
