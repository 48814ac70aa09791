"""Guards on the files that we write. No output replaces a file of another kind.

A guard is called first, so that a refusal costs no training.
"""

import os
from collections.abc import Callable
from pathlib import Path

from common.errors import InputError

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
END_BYTES = 2**16  # of a file's start and of its end, where it says what it is


def check_model(path: Path, kind: str) -> None:
    """Before saving a model of `kind`, such as "cornet", or "pulseid" for an enrolment."""
    name = "enrolment" if kind == "pulseid" else f"{kind} model"
    _check(path, name, "--output", lambda path: _model_kind(path) == kind)


def check_export(folder: Path, kind: str) -> None:
    """Before writing the files of an export of a model of `kind`."""
    _check(folder / f"{kind}.json", "export's description", "--output", _is_description)
    _check(folder / f"{kind}-vectors.json", "export's test vectors", "--output", _is_vectors)
    for precision in ("float", "int8"):
        _check(folder / f"{kind}-{precision}.tflite", "LiteRT model", "--output", _is_litert)


def check_report(path: Path) -> None:
    _check(path, "report of ppgref's", "--output", _is_report)


def check_plot(path: Path, option: str = "--plot") -> None:
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"{path} cannot be written; give {option} a .png, .svg or .pdf.")
    _check(path, "plot", option, _is_plot)


def _check(path: Path, name: str, option: str, is_same_kind: Callable[[Path], bool]) -> None:
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path} cannot be written; give {option} another place.")
    # `realpath` also sees through "new/../keep.csv", where the folder is yet to be made.
    target = Path(os.path.realpath(path))
    if not target.exists():
        return
    is_replaceable = target.is_file() and (target.stat().st_size == 0 or is_same_kind(target))
    if not is_replaceable:
        raise InputError(f"{path} exists and is no {name}; give {option} a new name.")


def _model_kind(path: Path) -> str | None:
    from common.saved import SavedModel

    try:
        return SavedModel.load(path).kind
    except InputError:
        return None


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(END_BYTES)


def _end(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - END_BYTES))
        return file.read()


def _is_description(path: Path) -> bool:
    words = _start(path).split()
    return words[:2] == [b"{", b'"version":'] and words[3:4] == [b'"settings":']


def _is_vectors(path: Path) -> bool:
    return _start(path).startswith(b'{"format": "ppgref test vectors"')


def _is_litert(path: Path) -> bool:
    return _start(path)[4:8] == b"TFL3"


def _is_report(path: Path) -> bool:
    return b"<title>ppgref" in _start(path)


def _is_plot(path: Path) -> bool:
    """Matplotlib signs what it draws, so a photograph or a paper is never taken for a plot."""
    return b"matplotlib.org" in _start(path) + _end(path)
