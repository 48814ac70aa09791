"""Decode a text file, gzipped or not, into blocks of whole lines."""

import gzip
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

import charset_normalizer

from common.errors import InputError
from ppgref.io.source import check_size

MAX_LINE_VALUES = 25_000_000
MAX_LINE_BYTES = 250_000_000
_BLOCK = 1 << 22  # characters parsed at once
_HEAD_BYTES = 1 << 16
_GZIP_MARK = b"\x1f\x8b"
# A table has too few letters to tell code pages apart, and its digits are the same in all of them.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def encoding_of(head: bytes) -> str:
    fitting = [
        each.encoding for each in charset_normalizer.from_bytes(head, cp_isolation=_ENCODINGS)
    ]
    return fitting[0] if fitting and "utf_8" not in fitting else "utf_8"


@contextmanager
def _open_bytes(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        is_gzip = file.read(len(_GZIP_MARK)) == _GZIP_MARK
        file.seek(0)
        yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if is_gzip else file


def _head(stream: IO[bytes]) -> bytes:
    """The first bytes, without cutting a character in two."""
    head = stream.read(_HEAD_BYTES)
    while not head[-1:].isascii() and len(head) < 2 * _HEAD_BYTES and (more := stream.read(4)):
        head += more
    return head


def first_text(path: Path) -> str:
    """The start of a file as text."""
    with _open_bytes(path) as stream:
        head = _head(stream)
    text = head.decode(encoding_of(head), "replace").removeprefix("\ufeff")
    return re.sub(r"\r\n?", "\n", text)


def text_blocks(path: Path) -> Iterator[str]:
    """A file's text in blocks of whole lines, each of which ends in a line break."""
    with _open_bytes(path) as stream:
        encoding = encoding_of(_head(stream))
        if isinstance(stream, gzip.GzipFile) or path.stat().st_size > MAX_LINE_VALUES:
            _check_length(stream)
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding, "replace")
        while block := text.read(_BLOCK):
            yield (block + text.readline()).removeprefix("\ufeff").removesuffix("\n") + "\n"


def _check_length(stream: IO[bytes]) -> None:
    """Count lines and their cells first, in a small part of the time that parsing would take."""
    lines = size_bytes = line_bytes = line_values = 0
    while chunk := stream.read(_BLOCK):
        line_breaks = chunk.count(b"\n") or chunk.count(b"\r")
        lines += line_breaks
        size_bytes += len(chunk)
        check_size(lines, size_bytes=size_bytes)
        if line_breaks:
            line_bytes = line_values = 0
            continue
        line_bytes += len(chunk)
        line_values += max(map(chunk.count, b",;|\t "))
        if line_values > MAX_LINE_VALUES or line_bytes > MAX_LINE_BYTES:
            raise InputError(
                f"A line is over the limit of {MAX_LINE_VALUES:,} values or {MAX_LINE_BYTES:,} "
                "bytes; write one sample a line."
            )
