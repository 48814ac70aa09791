"""MATLAB files up to version 7. Version 7.3 is HDF5."""

import math
from pathlib import Path

from scipy.io import loadmat, whosmat

from ppgref.io.formats.variables import flatten, from_variables
from ppgref.io.source import Source, check_size


def read_mat(path: Path) -> Source:
    with path.open("rb") as file:
        for _, shape, _ in whosmat(file):
            check_size(max(shape, default=0), size_bytes=8 * math.prod(shape))
        content = loadmat(file, simplify_cells=True)
    variables = {name: value for name, value in content.items() if not name.startswith("__")}
    return from_variables(flatten("", variables))
