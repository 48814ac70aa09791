"""MATLAB v7.3 files and other HDF5 files."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.formats.variables import as_text, flatten, from_variables
from ppgref.io.source import Request, Source, check_size

_MARK = b"\x89HDF\r\n\x1a\n"
_MAT_73_HEADER_BYTES = 512  # such a file is HDF5 behind a header


def matches(file: Glimpse) -> bool:
    return file.head.startswith(_MARK) or file.head.startswith(_MARK, _MAT_73_HEADER_BYTES)


def read(path: Path, request: Request) -> Source:
    import h5py

    with h5py.File(path, "r") as file:
        return from_variables(_walk("", file))


def _walk(name: str, node: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Every array under a node. Links and storage that lead to other files are not followed."""
    import h5py

    yield from _attributes(name, node)
    if isinstance(node, h5py.Group):
        for key in node:
            is_internal = as_text(key).startswith("#")
            if not is_internal and isinstance(node.get(key, getlink=True), h5py.HardLink):
                yield from _walk(f"{name}.{as_text(key)}".lstrip("."), node[key])
    elif isinstance(node, h5py.Dataset) and node.size and not (node.external or node.is_virtual):
        check_size(max(node.shape, default=0), size_bytes=8 * node.size)
        if not {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
            yield from _dataset(name, node)


def _attributes(name: str, node: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The attributes that are one number, however it is wrapped, or that are texts."""
    for key in node.attrs:
        if as_text(key).startswith("MATLAB"):
            continue
        try:
            value = np.asarray(node.attrs[key])
        except (OSError, TypeError):  # a type that NumPy lacks
            continue
        full_name = f"{name}.{as_text(key)}".lstrip(".")
        if value.dtype.kind in "iuf" and value.size == 1:
            yield full_name, value
        elif all(isinstance(item, str | bytes) for item in value.ravel()):
            yield full_name, np.array([as_text(item) for item in value.ravel()], str)


def _dataset(name: str, dataset: Any) -> Iterator[tuple[str, np.ndarray]]:
    import h5py

    if _is_text(dataset):
        yield name, np.array(_strings(dataset))
    elif h5py.check_ref_dtype(dataset.dtype):
        check_size(columns=dataset.size)
        cells = [dataset.file[reference] for reference in np.ravel(dataset[()])]
        if all(map(_is_text, cells)):
            yield name, np.array(["".join(_strings(cell)) for cell in cells])
        else:
            for number, cell in enumerate(cells):
                yield from _walk(f"{name}{{{number}}}", cell)
    else:
        yield from flatten(name, dataset[()])


def _is_text(node: Any) -> bool:
    return node.attrs.get("MATLAB_class") in (b"char", "char")


def _strings(dataset: Any) -> list[str]:
    """The rows of a MATLAB character matrix, which is stored transposed."""
    return ["".join(map(chr, row)) for row in np.atleast_2d(dataset[()].T)]
