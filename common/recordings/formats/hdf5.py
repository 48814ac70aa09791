"""MATLAB v7.3 files and other HDF5 files."""

from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from common.recordings.formats.variables import flatten, from_variables
from common.recordings.source import Source, check_size


def read_hdf5(path: Path) -> Source:
    with h5py.File(path, "r") as file:
        return from_variables(_walk("", file))


def _walk(name: str, node: h5py.HLObject) -> Iterator[tuple[str, np.ndarray]]:
    """Every array under a node. Links and storage that lead to other files are not followed."""
    for key, value in node.attrs.items():
        if isinstance(value, np.number) and not key.startswith("MATLAB"):
            yield f"{name}.{key}".lstrip("."), np.asarray(value)
    if isinstance(node, h5py.Group):
        for key in node:
            if not key.startswith("#") and isinstance(node.get(key, getlink=True), h5py.HardLink):
                yield from _walk(f"{name}.{key}".lstrip("."), node[key])
    elif isinstance(node, h5py.Dataset) and node.size and not (node.external or node.is_virtual):
        check_size(max(node.shape, default=0), size_bytes=8 * node.size)
        if not {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
            yield from _dataset(name, node)


def _dataset(name: str, dataset: h5py.Dataset) -> Iterator[tuple[str, np.ndarray]]:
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


def _is_text(node: h5py.HLObject) -> bool:
    return node.attrs.get("MATLAB_class") in (b"char", "char")


def _strings(dataset: h5py.Dataset) -> list[str]:
    """The rows of a MATLAB character matrix, which is stored transposed."""
    return ["".join(map(chr, row)) for row in np.atleast_2d(dataset[()].T)]
