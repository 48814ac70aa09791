"""Open a file by what it holds, whatever its extension. Each format's library loads on use."""

import importlib
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from common.errors import InputError
from ppgref.io.formats.recognise import format_of
from ppgref.io.formats.wfdb_headers import wfdb_header_of
from ppgref.io.source import Key, Source, Wanted, check_size, plain, quoted_name


class Format(NamedTuple):
    """Where in this package a format's reader is, and which options of `load` it takes."""

    module: str
    function: str
    options: tuple[str, ...] = ()
    remedy: str = "reinstall ppgref"  # if its library cannot be imported


_INSTALL_EXTRA = 'install it with pip install "ppgref[formats]"'
FORMATS = {
    "text": Format("text", "read_text", ("decimal",)),
    "xlsx": Format("xlsx", "read_xlsx", ("decimal", "sheet")),
    "JSON": Format("json_records", "read_json"),
    "Parquet": Format("parquet", "read_parquet", remedy=_INSTALL_EXTRA),
    "NumPy": Format("npy", "read_numpy"),
    "MAT": Format("mat", "read_mat"),
    "HDF5": Format("hdf5", "read_hdf5"),
    "EDF": Format("edf", "read_edf", ("wanted",)),
    "WFDB": Format("physionet", "read_wfdb"),
    "BIOPAC": Format("biopac", "read_acq", remedy=_INSTALL_EXTRA),
    "BIDS": Format("bids", "read_bids", ("decimal",)),
    "LabChart": Format("labchart", "read_labchart", ("decimal",)),
    "EmotiBit": Format("emotibit", "read_emotibit", ("decimal",)),
    "Siemens": Format("siemens", "read_siemens"),
}


def load(
    path: Path,
    *,
    decimal: str | None = None,
    sheet: Key | None = None,
    wanted: Wanted | None = None,
) -> Source:
    """The columns of a file of any supported format.

    A format that can load its channels singly leaves those empty that are not `wanted`.
    """
    with _explained(path, "recording"):
        path = wfdb_header_of(path) or path
        if not path.is_file():
            raise InputError(f"There is no file {quoted_name(path)}; check the path.")
        check_size(size_bytes=path.stat().st_size)
        format_name = format_of(path)
    read = _import_reader(format_name)
    options = {"decimal": decimal, "sheet": sheet, "wanted": wanted}
    with _explained(path, format_name), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read(path, *(options[name] for name in FORMATS[format_name].options))


def _import_reader(format_name: str) -> Callable[..., Source]:
    found = FORMATS[format_name]
    try:
        module = importlib.import_module(f"{__name__}.{found.module}")
    except Exception as error:  # a broken installation raises more than ImportError
        raise _library_error(format_name, error) from error
    return getattr(module, found.function)


def _library_error(format_name: str, error: Exception) -> InputError:
    remedy = FORMATS.get(format_name, FORMATS["text"]).remedy
    return InputError(
        f"The library that reads {format_name} files cannot be imported ({plain(error, 120)}); "
        f"{remedy}."
    )


@contextmanager
def _explained(path: Path, format_name: str) -> Iterator[None]:
    """Turn whatever goes wrong in reading a file into its cause and a remedy."""
    name = plain(path.name)
    try:
        yield
    except InputError:
        raise
    except ImportError as error:  # libraries import some of their parts only on use
        raise _library_error(format_name, error) from error
    except PermissionError as error:
        raise InputError(f"'{name}' may not be read; check its permissions.") from error
    except MemoryError as error:
        raise InputError(f"'{name}' does not fit in memory; split it into parts.") from error
    except Exception as error:  # on damaged files the libraries raise errors of every type
        raise InputError(
            f"'{name}' is not a valid {format_name} file, or is cut short; export it again or "
            "as CSV."
        ) from error
