"""UCI Cuff-Less Blood Pressure Estimation (Kachuee et al., ISCAS 2015), a record at a time.

Reads the official MATLAB v7.3 parts, the older MAT files of the Kaggle copy, and MIMIC records
in WFDB format.
"""

import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from common.datasets.download import download
from common.datasets.locate import Place, data_folder, index, source_url, walk
from common.datasets.record import Record
from common.errors import InputError
from common.filters import bridge_gaps, resample

NAME = "uci_cuffless"
URL = "https://archive.ics.uci.edu/static/public/340/"
ARCHIVE = "cuff+less+blood+pressure+estimation.zip"
RATE_HZ = 125.0
RECORDS = 12_000
_CHANNELS = ("PLETH", "ABP", "II")
_DAMAGE = (OSError, KeyError, ValueError, IndexError, TypeError, MatReadError, zlib.error)


def files() -> list[Path]:
    """The parts in order, unzipped or downloaded if need be, or else the WFDB headers."""
    root = data_folder()
    places, broken = index(root)
    numbered = {
        int(match[1]): sorted(found, key=lambda place: bool(place.member))
        for name, found in places.items()
        if (match := re.fullmatch(r"part_(\d+)\.mat", name))
    }
    if numbered:
        # The two copies number their parts differently, so only the first one found is read.
        first = numbered[min(numbered)][0]
        parts = [found[0] for _, found in sorted(numbered.items())]
        capital = Path(first.member or first.path).name[0]
        return [
            _on_disk(part, root / NAME)
            for part in parts
            if Path(part.member or part.path).name[0] == capital
        ]
    if headers := [path for path in walk(root / NAME) if path.suffix == ".hea"]:
        return headers
    remedy = f"put Part_1.mat to Part_4.mat in {root / NAME}, or set PPG_DATA to their folder"
    target = root / NAME / ARCHIVE
    if target.exists() or any(path.name == ARCHIVE for path in broken):
        raise InputError(f"{ARCHIVE} under {root} is cut short or has no parts; delete it.")
    download(source_url(NAME, URL) + ARCHIVE, None, target, remedy)
    return files()


def _on_disk(place: Place, folder: Path) -> Path:
    if not place.member:
        return place.path
    target = folder / Path(place.member).name
    partial = target.with_suffix(".part")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(place.path) as archive, partial.open("wb") as file:
            shutil.copyfileobj(archive.open(place.member), file)
    except (OSError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{place} cannot be unzipped ({error}); unzip it by hand.") from error
    return partial.replace(target)


def records(paths: list[Path]) -> Iterator[Record]:
    """Every record in the order of the files. The set names no patients."""
    for path in paths:
        reader = _wfdb if path.suffix == ".hea" else _official if h5py.is_hdf5(path) else _kaggle
        try:
            for number, signals in enumerate(reader(path), 1):
                ppg, abp, ecg = signals.T
                yield Record(f"{path.stem}/{number}", "", RATE_HZ, ppg[:, None], ecg=ecg, abp=abp)
        except _DAMAGE as error:
            raise InputError(
                f"{path} is cut short or does not hold PPG, pressure and ECG; replace it."
            ) from error


def _official(path: Path) -> Iterator[np.ndarray]:
    with h5py.File(path) as file:
        (cell,) = (name for name in file if not name.startswith("#"))
        for reference in file[cell][()].ravel():
            yield file[reference][()]


def _kaggle(path: Path) -> Iterator[np.ndarray]:
    for signals in loadmat(path)["p"].ravel():
        yield signals.T


def _wfdb(path: Path) -> Iterator[np.ndarray]:
    import wfdb

    header = wfdb.rdheader(str(path.with_suffix("")))
    # A multi-segment header only lists segments, and each of those has a header of its own.
    names = [] if isinstance(header, wfdb.MultiRecord) else header.sig_name or []
    names = [name.upper() for name in names]
    if header.sig_len and set(_CHANNELS) <= set(names):
        channels = [names.index(name) for name in _CHANNELS]
        signals = wfdb.rdrecord(str(path.with_suffix("")), channels=channels).p_signal
        if header.fs != RATE_HZ:
            gaps = np.isnan(signals)
            signals = resample(bridge_gaps(signals), header.fs, RATE_HZ)
            signals[gaps[(np.arange(len(signals)) * header.fs / RATE_HZ).astype(int)]] = np.nan
        yield signals
