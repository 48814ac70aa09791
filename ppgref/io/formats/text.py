"""Delimited text, such as CSV."""

from pathlib import Path

from ppgref.io.formats.decoding import text_blocks
from ppgref.io.source import Source
from ppgref.io.tables.table import read_table


def read_text(path: Path, decimal: str | None) -> Source:
    return read_table(text_blocks(path), decimal)
