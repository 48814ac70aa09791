"""MATLAB files up to version 7. Version 7.3 is HDF5."""

import math
from pathlib import Path

from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.formats.variables import flatten, from_variables
from ppgref.io.source import Request, Source, check_size


def matches(file: Glimpse) -> bool:
    has_byte_order = file.head[126:128] in (b"IM", b"MI")
    return file.suffix == ".mat" or (file.head.startswith(b"MATLAB") and has_byte_order)


def read(path: Path, request: Request) -> Source:
    from scipy.io import loadmat

    names = variable_names(path)
    with path.open("rb") as file:
        content = loadmat(file, simplify_cells=True)
    return from_variables(flatten("", {name: content[name] for name in names if name in content}))


def variable_names(path: Path) -> list[str]:
    """The names in a file, which is refused if an array is too large to load."""
    from scipy.io import whosmat

    with path.open("rb") as file:
        variables = whosmat(file)
    for _, shape, _ in variables:
        check_size(max(shape, default=0), size_bytes=8 * math.prod(shape))
    return [name for name, _, _ in variables if not name.startswith("__")]
