"""Named arrays and a JSON header in one file, which is never unpickled and appears whole."""

import json
import os
import uuid
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from common.errors import InputError

Arrays = dict[str, np.ndarray]
_HEADER = "__header__"


def write(path: Path, kind: str, version: int, header: dict[str, Any], arrays: Arrays) -> None:
    """Write a NumPy zip to a temporary name, then rename it."""
    text = json.dumps({"format": kind, "version": version, **header})
    members: dict[str, Any] = {_HEADER: np.frombuffer(text.encode(), "uint8"), **arrays}
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            np.savez(file, **members)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}); give another.") from error
    finally:
        if partial.exists():
            partial.unlink()


def read(path: Path, kind: str, newest: int) -> tuple[dict[str, Any], Arrays]:
    """Read what `write` wrote with a version up to `newest`."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as members:
            arrays = dict(members)
        header = json.loads(arrays.pop(_HEADER).tobytes())
        found, version = header["format"], int(header["version"])
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check the path.") from error
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        found, version = None, 0
    if found != kind:
        raise InputError(f"{path} is damaged or is no {kind}; give a file that ppgref wrote.")
    if version > newest:
        raise InputError(f"{path} has format version {version}; upgrade ppgref to open it.")
    return header, arrays
