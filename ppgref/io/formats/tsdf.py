"""TSDF, a JSON description of binary files. It is recognised, so as to be refused by its name."""

import re
from pathlib import Path

from common.errors import InputError
from ppgref.io.formats.decoding import first_text
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role
from ppgref.io.source import Request, Source, quoted_name

_FILE_NAME = re.compile(r'"file_name"\s*:\s*"([^"/\\]+)"')


def matches(file: Glimpse) -> bool:
    has_layout = all(f'"{key}"' in file.text for key in ("channels", "data_type", "bits"))
    return has_layout and bool(_FILE_NAME.search(file.text))


def read(path: Path, request: Request) -> Source:
    raise InputError(
        f"{quoted_name(path)} describes binary files in TSDF, which is not read; load them with "
        "the tsdf package and save them as CSV."
    )


def companions(path: Path) -> dict[Path, Role]:
    return {path.parent / name: Role.OTHER for name in _FILE_NAME.findall(first_text(path))}
