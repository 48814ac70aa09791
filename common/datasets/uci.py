"""UCI Cuff-Less Blood Pressure Estimation (Kachuee et al., ISCAS 2015), a record at a time.

Reads the official MATLAB v7.3 parts, the older MAT files of the Kaggle copy, and MIMIC records
in WFDB format.
"""

import zlib
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from common.datasets import uci_parts
from common.datasets.download import download
from common.datasets.locate import data_folder, source_url, walk
from common.datasets.record import Record
from common.errors import InputError
from common.filters import bridge_gaps, resample

NAME = "uci_cuffless"
URL = "https://archive.ics.uci.edu/static/public/340/"
ARCHIVE = "cuff+less+blood+pressure+estimation.zip"
KAGGLE_URL = "https://www.kaggle.com/datasets/mkachuee/BloodPressureDataset"
RATE_HZ = 125.0
RECORDS = 12_000
_CHANNELS = ("PLETH", "ABP", "II")
_DAMAGE = (OSError, LookupError, ValueError, TypeError, RuntimeError, MatReadError, zlib.error)


def files() -> list[Path]:
    """The parts in order, unzipped or downloaded if need be, or else the WFDB headers."""
    root = data_folder()
    folder = root / NAME
    if parts := uci_parts.find(root, folder):
        return parts
    if headers := [path for path in walk(folder) if path.suffix == ".hea"]:
        return headers
    archive = folder / ARCHIVE
    if archive.exists():
        raise InputError(
            f"{archive} is cut short or has no parts; move or delete it to have it downloaded."
        )
    remedy = (
        f"put Part_1.mat to Part_4.mat in {folder}, or part_1.mat to part_12.mat from Kaggle's "
        f"copy ({KAGGLE_URL}), or set PPG_DATA to their folder"
    )
    download(source_url(NAME, URL) + ARCHIVE, None, archive, remedy)
    return files()


def records(paths: list[Path]) -> Iterator[Record]:
    """Every record in the order of the files. The set names no patients."""
    for path in paths:
        try:
            for number, signals in enumerate(_signals(path), 1):
                ppg, abp, ecg = signals.T
                yield Record(f"{path.stem}/{number}", "", RATE_HZ, ppg[:, None], ecg=ecg, abp=abp)
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(
                f"{path} is cut short or does not hold PPG, pressure and ECG; replace it."
            ) from error


def _signals(path: Path) -> Iterator[np.ndarray]:
    """Each record of one file, as (samples, 3)."""
    if path.suffix == ".hea":
        return _wfdb(path)
    return _official(path) if h5py.is_hdf5(path) else _kaggle(path)


def _official(path: Path) -> Iterator[np.ndarray]:
    with h5py.File(path) as file:
        (cell,) = (name for name in file if not name.startswith("#"))
        for reference in file[cell][()].ravel():
            yield file[reference][()]


def _kaggle(path: Path) -> Iterator[np.ndarray]:
    for signals in loadmat(path)["p"].ravel():
        yield signals.T


def _wfdb(path: Path) -> Iterator[np.ndarray]:
    try:
        import wfdb
    except Exception as error:  # a broken installation raises more than ImportError
        raise InputError(
            f"The library that reads WFDB files cannot be imported ({error}); reinstall ppgref."
        ) from error

    record_name = str(path.with_suffix(""))
    header = wfdb.rdheader(record_name)
    # A multi-segment header only lists segments, and each of those has a header of its own.
    if isinstance(header, wfdb.MultiRecord) or not header.sig_len:
        return
    names = [name.upper() for name in header.sig_name or []]
    if set(_CHANNELS) <= set(names):
        channels = [names.index(name) for name in _CHANNELS]
        signals = wfdb.rdrecord(record_name, channels=channels).p_signal
        yield signals if header.fs == RATE_HZ else _resampled(signals, header.fs)


def _resampled(signals: np.ndarray, rate_hz: float) -> np.ndarray:
    """At the set's rate, with the gaps where they were."""
    resampled = resample(bridge_gaps(signals), rate_hz, RATE_HZ)
    source_rows = (np.arange(len(resampled)) * rate_hz / RATE_HZ).astype(int)
    resampled[np.isnan(signals)[source_rows]] = np.nan
    return resampled
