"""Decode a text file, gzipped or not, into blocks of whole lines."""

import codecs
import gzip
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

from common.errors import InputError
from common.recordings.source import MAX_SAMPLES, Source, check_size, plain
from common.recordings.tables.table import read_table

_BLOCK = 1 << 22
_MAX_LINE = 500_000_000
_MARKUP = re.compile(r'\s*(?:\[\s*)?\{\s*"[^\n]*(?:\n\s*["{\[\]}]|\s*\Z)|\s*<[?!]|%PDF')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, decimal: str | None) -> Source:
    with path.open("rb") as file:
        is_gzip = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if is_gzip else file
        head = stream.read(1 << 16)
        encoding = _encoding(head)
        start = head.decode(encoding, "replace")[:4096].rstrip("\0")
        is_binary = len(re.findall(r"[\x00-\x08\x0e-\x1a]", start)) > 0.03 * len(start)
        if is_binary or _MARKUP.match(start):
            raise InputError(
                f"'{plain(path.name)}' is in no format that can be read; save it as CSV, xlsx, "
                "MAT, EDF, WFDB or NumPy."
            )
        if is_gzip or path.stat().st_size > MAX_SAMPLES:
            _check_length(stream)
        stream.seek(0)
        return read_table(_blocks(io.TextIOWrapper(stream, encoding, "replace")), decimal)


def _encoding(head: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can only garble names."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) > 0.9 * len(half) and head.count(0) < 0.6 * len(head):
            return encoding
    text = head.decode("utf-8", "replace")
    if 2 * text[:-1].count("\ufffd") <= len(re.findall(r"[^\0-\x7f]", text)):
        return "utf-8"
    if re.search(rb"[\x80-\xff]{3}", head):  # whole words outside ASCII: not a Western page
        from charset_normalizer import from_bytes

        guess = from_bytes(b"\n".join(line for line in head.splitlines() if not line.isascii()))
        for match in guess:
            if b"0,1;\t\n".decode(match.encoding, "replace") == "0,1;\t\n":
                return match.encoding
    return "cp1252"


def _check_length(stream: IO[bytes]) -> None:
    """Count lines first, which takes a small part of the time that parsing them would."""
    lines = size_bytes = 0
    while chunk := stream.read(_BLOCK):
        lines += chunk.count(b"\n") or chunk.count(b"\r")
        size_bytes += len(chunk)
        check_size(lines, size_bytes=size_bytes)


def _blocks(text: IO[str]) -> Iterator[str]:
    while block := text.read(_BLOCK):
        rest = text.readline(_MAX_LINE)
        if len(rest) == _MAX_LINE:
            raise InputError(
                f"A line is over the limit of {_MAX_LINE:,} characters; write one sample a line."
            )
        yield (block + rest).removesuffix("\n") + "\n"
