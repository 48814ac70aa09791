"""Decode a text file, gzipped or not, into blocks of whole lines."""

import codecs
import gzip
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from common.errors import InputError
from ppgref.io.source import MAX_SAMPLES, check_size

_BLOCK = 1 << 22  # characters parsed at once
_HEAD_BYTES = 1 << 16
_MAX_LINE = 500_000_000
_GZIP_MARK = b"\x1f\x8b"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a]")
_MOST_CONTROL_SHARE = 0.03


@contextmanager
def _open_bytes(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        is_gzip = file.read(len(_GZIP_MARK)) == _GZIP_MARK
        file.seek(0)
        yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if is_gzip else file


def first_text(path: Path) -> str:
    """The start of a file as text."""
    with _open_bytes(path) as stream:
        head = stream.read(_HEAD_BYTES)
    text = head.decode(encoding_of(head), "replace")
    return re.sub(r"\r\n?", "\n", text)


def is_binary(text: str) -> bool:
    start = text[:4096].rstrip("\0")
    return len(_CONTROL_CHARACTER.findall(start)) > _MOST_CONTROL_SHARE * len(start)


def text_blocks(path: Path) -> Iterator[str]:
    """A file's text in blocks of whole lines, each of which ends in a line break."""
    with _open_bytes(path) as stream:
        encoding = encoding_of(stream.read(_HEAD_BYTES))
        if isinstance(stream, gzip.GzipFile) or path.stat().st_size > MAX_SAMPLES:
            _check_length(stream)
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding, "replace")
        while block := text.read(_BLOCK):
            rest_of_line = text.readline(_MAX_LINE)
            if len(rest_of_line) == _MAX_LINE:
                raise InputError(
                    f"A line is over the limit of {_MAX_LINE:,} characters; write one sample a "
                    "line."
                )
            yield (block + rest_of_line).removesuffix("\n") + "\n"


def encoding_of(head: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can only garble names."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in every second byte being zero.
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) > 0.9 * len(half) and head.count(0) < 0.6 * len(head):
            return encoding
    text = head.decode("utf-8", "replace")
    undecodable = text[:-1].count("\ufffd")
    outside_ascii = len(re.findall(r"[^\0-\x7f]", text))
    if undecodable <= outside_ascii / 2:
        return "utf-8"
    if re.search(rb"[\x80-\xff]{3}", head):  # whole words outside ASCII: not a Western page
        from charset_normalizer import from_bytes

        foreign_lines = [line for line in head.splitlines() if not line.isascii()]
        for match in from_bytes(b"\n".join(foreign_lines)):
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
