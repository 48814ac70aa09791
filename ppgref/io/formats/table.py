"""The table of formats. A new format is its module, and one entry here.

`matches` tells a file by its content, and only failing that by its name. `read` imports the
format's library and gives a `Source`. `companions` are the other files that the format puts with
one, by what they hold.
"""

import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from common.errors import InputError
from ppgref.io.errors import NoFormatError
from ppgref.io.formats import (
    avro,
    bids,
    biopac,
    edf,
    emotibit,
    hdf5,
    json_records,
    labchart,
    labchart_mat,
    mat,
    npy,
    parquet,
    physionet,
    siemens,
    text,
    tsdf,
    xlsx,
)
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role
from ppgref.io.source import Request, Source, check_size, plain, quoted_name


class Format(NamedTuple):
    name: str
    matches: Callable[[Glimpse], bool]
    read: Callable[[Path, Request], Source]
    companions: Callable[[Path], dict[Path, Role]] = lambda path: {}
    reads_in_part: bool = False  # whether it heeds `Request.first_rows_only`
    is_extra: bool = False  # whether its library comes with the extra "formats"


# The first that matches reads the file.
FORMATS = (
    Format("WFDB", physionet.matches, physionet.read, physionet.companions),
    Format("NumPy", npy.matches, npy.read),
    Format("xlsx", xlsx.matches, xlsx.read),
    Format("HDF5", hdf5.matches, hdf5.read),
    Format("Parquet", parquet.matches, parquet.read, is_extra=True),
    Format("Avro", avro.matches, avro.read, is_extra=True),
    Format("BIOPAC", biopac.matches, biopac.read, is_extra=True),
    Format("LabChart MAT", labchart_mat.matches, labchart_mat.read),
    Format("MAT", mat.matches, mat.read),
    Format("EDF", edf.matches, edf.read),
    Format("TSDF", tsdf.matches, tsdf.read, tsdf.companions),
    Format("JSON", json_records.matches, json_records.read),
    Format("BIDS", bids.matches, bids.read, bids.companions, reads_in_part=True),
    Format("LabChart", labchart.matches, labchart.read),
    Format("EmotiBit", emotibit.matches, emotibit.read, emotibit.companions),
    Format("Siemens", siemens.matches, siemens.read, siemens.companions),
    Format("text", text.matches, text.read, reads_in_part=True),
)


def load(path: Path, request: Request) -> Source:
    """The columns of a file of any format."""
    found = format_of(path)
    with explained(path, found), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return found.read(path, request)


def format_of(path: Path) -> Format:
    name = quoted_name(path)
    file = Glimpse(path)
    with explained(path, None):
        if path.is_file():
            check_size(size_bytes=path.stat().st_size)
            if not file.head:
                raise NoFormatError(f"{name} is empty; export the recording again.")
        for found in FORMATS:
            if found.matches(file):
                return found
    if file.members:
        raise NoFormatError(
            f"{name} is an archive, not an xlsx or npz file; unpack it or save the recording as "
            "CSV."
        )
    raise NoFormatError(
        f"{name} is in no format that can be read; save it as CSV, xlsx, JSON, Parquet, MAT, EDF, "
        "WFDB or NumPy."
    )


def stated_companions(path: Path) -> dict[Path, Role]:
    """The files that a file's format puts with it. One that cannot be read has none."""
    try:
        return format_of(path).companions(path)
    except (InputError, OSError):
        return {}


def is_zipped_folder(path: Path) -> bool:
    """Whether a path is a zip of files, as opposed to a format that is built on zip."""
    try:
        if path.suffix.lower() == ".zip":
            format_of(path)
    except NoFormatError:
        return bool(Glimpse(path).members)
    return False


@contextmanager
def explained(path: Path, found: Format | None) -> Iterator[None]:
    """Turn whatever goes wrong in reading a file into its cause and a remedy."""
    name = quoted_name(path)
    kind = found.name if found else "recording"
    try:
        yield
    except InputError:
        raise
    except ImportError as error:
        raise _cannot_import(kind, found, error) from error
    except PermissionError as error:
        raise InputError(f"{name} may not be read; check its permissions.") from error
    except MemoryError as error:
        raise InputError(f"{name} does not fit in memory; split it into parts.") from error
    except Exception as error:  # on damaged files the libraries raise errors of every type
        if any(step.name == "<module>" for step in traceback.extract_tb(error.__traceback__)):
            raise _cannot_import(kind, found, error) from error
        if not found and not path.is_file():
            raise InputError(f"There is no file {name}; check the path.") from error
        raise InputError(
            f"{name} is not a valid {kind} file, or is cut short; export it again or as CSV."
        ) from error


def _cannot_import(kind: str, found: Format | None, error: Exception) -> InputError:
    is_extra = found and found.is_extra
    remedy = 'install it with pip install "ppgref[formats]"' if is_extra else "reinstall ppgref"
    return InputError(
        f"The library that reads {kind} files cannot be imported ({plain(error, 120)}); {remedy}."
    )
