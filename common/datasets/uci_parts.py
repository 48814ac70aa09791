"""Finding the parts of the UCI set. They have no checksums, so they are known by their layout."""

import contextlib
import re
import shutil
import uuid
from collections import defaultdict
from enum import Enum, auto
from pathlib import Path
from typing import IO

import h5py
from scipy.io import whosmat

from common.datasets.locate import index
from common.datasets.place import ZIP_DAMAGE, Place
from common.errors import NO_SPACE, InputError, cannot_write

PART_NAME = re.compile(r"part_(\d+)\.mat", re.IGNORECASE)
SIGNALS = 3  # PPG, pressure and ECG
MATLAB_MARK = b"MATLAB"
HDF5_MARK = b"\x89HDF"
HEADER_BYTES = 520  # MATLAB puts 512 bytes of its own before HDF5's mark


class _Layout(Enum):
    PART = auto()
    DAMAGED = auto()  # a MAT file that cannot be opened, which may be anyone's
    OTHER = auto()


def find(root: Path, folder: Path) -> list[Path]:
    """The parts anywhere under `root`, in order. Zipped ones are unzipped into `folder`."""
    parts = sorted(
        _candidates(root, folder), key=lambda place: (_number(place), bool(place.member))
    )
    by_number: dict[int, Place] = {}
    for place in parts:
        # The official Part_n and Kaggle's part_n divide the records differently, so read one kind.
        if place.name[0] == parts[0].name[0]:
            by_number.setdefault(_number(place), place)
    return [_on_disk(place, folder) for place in by_number.values()]


def _number(place: Place) -> int:
    return int(re.findall(PART_NAME, place.name)[0])


def _candidates(root: Path, folder: Path) -> list[Place]:
    """Parts, and damaged files beside them, which must be reported. A user's own are left out."""
    neighbours = defaultdict(list)  # by whether they are zipped, where they lie, and their kind
    for name, places in index(root)[0].items():
        if not PART_NAME.fullmatch(name):
            continue
        for place in places:
            home = place.path if place.member else place.path.parent
            neighbours[bool(place.member), home, place.name[0]].append(place)

    found: list[Place] = []
    damaged: list[Place] = []
    for (zipped, _, _), places in sorted(neighbours.items()):
        if zipped and {place.name for place in places} <= {place.name for place in found}:
            continue  # unzipped before, and slow to look into
        if any(_layout_of(place) is _Layout.PART for place in places):
            found += places
        else:
            damaged += [place for place in places if _layout_of(place) is _Layout.DAMAGED]
    return found + [place for place in damaged if place.path.parent in (root, folder)]


def _layout_of(place: Place) -> _Layout:
    header = b""
    try:
        with place.open() as file:
            header = file.read(HEADER_BYTES)
            file.seek(0)
            is_part = _is_official_part(file) if HDF5_MARK in header else _is_kaggle_part(file)
    except Exception:  # on a damaged file, h5py, SciPy and zipfile raise a dozen kinds
        is_mat = header.startswith(MATLAB_MARK) or HDF5_MARK in header
        return _Layout.DAMAGED if is_mat else _Layout.OTHER
    return _Layout.PART if is_part else _Layout.OTHER


def _is_official_part(file: IO[bytes]) -> bool:
    with h5py.File(file) as mat:
        variables = [mat[name] for name in mat if not name.startswith("#")]
        if len(variables) != 1 or getattr(variables[0], "dtype", None) != h5py.ref_dtype:
            return False
        references = variables[0][()].ravel()
        return len(references) > 0 and getattr(mat[references[0]], "shape", ())[1:] == (SIGNALS,)


def _is_kaggle_part(file: IO[bytes]) -> bool:
    return any((name, kind) == ("p", "cell") for name, _, kind in whosmat(file))


def _on_disk(place: Place, folder: Path) -> Path:
    if not place.member:
        return place.path
    target = folder / place.name
    if target.exists():
        raise InputError(f"{target} is no part of the set, and is in the way of {place}; move it.")
    partial = folder / f".{uuid.uuid4().hex}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with place.open() as zipped, partial.open("wb") as file:
            shutil.copyfileobj(zipped, file)
        return partial.replace(target)
    except ZIP_DAMAGE as error:
        if isinstance(error, OSError) and error.errno in NO_SPACE:
            raise cannot_write(target, error) from error
        raise InputError(f"{place} cannot be unzipped ({error}); unzip it by hand.") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
