"""Open a file by what it holds, whatever its extension. Each format's library loads on use."""

import warnings
import zipfile
from pathlib import Path

from common.errors import InputError
from common.recordings.source import Key, Source, check_size, plain

_HDF5 = b"\x89HDF\r\n\x1a\n"


def load(path: Path, *, decimal: str | None = None, sheet: Key | None = None) -> Source:
    """The columns of a file of any supported format."""
    name, kind = plain(path.name), "recording"
    try:
        header = path.parent / f"{path.name}.hea"
        if not path.exists() and header.is_file():
            path = header
        if not path.is_file():
            raise InputError(f"There is no file '{name}'; check the path.")
        check_size(size_bytes=path.stat().st_size)
        kind = _kind(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read(path, kind, decimal, sheet)
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"'{name}' may not be read; check its permissions.") from error
    except MemoryError as error:
        raise InputError(f"'{name}' does not fit in memory; split it into parts.") from error
    except Exception as error:  # on damaged files the libraries raise errors of every type
        raise InputError(
            f"'{name}' is not a valid {kind} file, or is cut short; export it again or as CSV."
        ) from error


def _kind(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(520)
    suffix = path.suffix.lower()
    if not head:
        raise InputError(f"'{plain(path.name)}' is empty; export the recording again.")
    if head.startswith(b"\x93NUMPY"):
        return "NumPy"
    if head.startswith(b"PK\x03\x04"):
        return _archive_kind(path)
    if _HDF5 in (head[:8], head[512:]):
        return "HDF5"
    if suffix == ".hea" or (suffix == ".dat" and path.with_suffix(".hea").is_file()):
        return "WFDB"
    if suffix == ".mat" or (head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")):
        return "MAT"
    if suffix in (".edf", ".bdf") or (
        head.startswith((b"0       ", b"\xffBIOSEMI")) and head[170:171] == head[178:179] == b"."
    ):
        return "EDF"
    return "text"


def _archive_kind(path: Path) -> str:
    with zipfile.ZipFile(path) as archive:
        check_size(size_bytes=sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
    if "xl/workbook.xml" in names:
        return "xlsx"
    if all(name.endswith(".npy") for name in names):
        return "NumPy"
    raise InputError(
        f"'{plain(path.name)}' is an archive, not an xlsx or npz file; unpack it or save the "
        "recording as CSV."
    )


def _read(path: Path, kind: str, decimal: str | None, sheet: Key | None) -> Source:
    match kind:
        case "NumPy":
            from common.recordings.formats.npy import read_numpy

            return read_numpy(path)
        case "MAT":
            from common.recordings.formats.mat import read_mat

            return read_mat(path)
        case "HDF5":
            from common.recordings.formats.hdf5 import read_hdf5

            return read_hdf5(path)
        case "EDF":
            from common.recordings.formats.edf import read_edf

            return read_edf(path)
        case "WFDB":
            from common.recordings.formats.physionet import read_wfdb

            return read_wfdb(path)
        case "xlsx":
            from common.recordings.formats.xlsx import read_xlsx

            return read_xlsx(path, decimal, sheet)
        case _:
            from common.recordings.formats.text import read_text

            return read_text(path, decimal)
