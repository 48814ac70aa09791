"""What a format may look at to tell whether a file is its own."""

import re
import zipfile
from functools import cached_property
from pathlib import Path

from ppgref.io.formats.decoding import first_text
from ppgref.io.source import check_size

_HEAD_BYTES = 1024
_JUDGED_CHARACTERS = 4096
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1a]")
_MOST_CONTROL_SHARE = 0.03
_MARKUP = re.compile(r"\s*<[?!]|%PDF")


class Glimpse:
    """The start of a file. Each part is read when it is first asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.suffix = path.suffix.lower()

    @cached_property
    def head(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(_HEAD_BYTES)

    @cached_property
    def text(self) -> str:
        """The first lines, or nothing if the file is binary or a marked-up document."""
        text = first_text(self.path)
        start = text[:_JUDGED_CHARACTERS].rstrip("\0")
        is_binary = len(_NOT_TEXT.findall(start)) > _MOST_CONTROL_SHARE * len(start)
        return "" if is_binary or _MARKUP.match(text) else text

    @cached_property
    def members(self) -> list[str]:
        """The names in the file, if it is a zip."""
        if not self.head.startswith(b"PK\x03\x04"):
            return []
        with zipfile.ZipFile(self.path) as archive:
            check_size(size_bytes=sum(member.file_size for member in archive.infolist()))
            return archive.namelist()
