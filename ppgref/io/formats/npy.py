"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from common.errors import InputError
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.formats.variables import flatten, from_variables
from ppgref.io.source import Request, Source, check_size


def matches(file: Glimpse) -> bool:
    is_npz = bool(file.members) and all(name.endswith(".npy") for name in file.members)
    return is_npz or file.head.startswith(b"\x93NUMPY")


def read(path: Path, request: Request) -> Source:
    arrays = {}
    with path.open("rb") as file:
        if file.read(2) == b"PK":
            with zipfile.ZipFile(file) as archive:
                for member in archive.namelist():
                    with archive.open(member) as stream:
                        arrays[member.removesuffix(".npy")] = _read_array(stream)
        else:
            arrays[""] = _read_array(file)
    readable = {name: array for name, array in arrays.items() if array is not None}
    if not readable:
        raise InputError(
            "The file holds pickled Python objects, which are unsafe to load; save the samples "
            "as a numeric array."
        )
    source = from_variables(flatten("", readable))
    if len(readable) < len(arrays):
        return source.with_notes("The pickled objects in the file were not loaded.")
    return source


def _read_array(stream: IO[bytes]) -> np.ndarray | None:
    """The array, or None if it is pickled."""
    stream.seek(0)
    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        return None
    check_size(max(shape, default=0), size_bytes=math.prod(shape) * dtype.itemsize)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
