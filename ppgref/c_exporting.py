"""The tracker as C files."""

from os import PathLike
from pathlib import Path

from common.errors import InputError
from common.exporting import write_files
from common.saved import SavedModel
from hr_tracker import c_export
from ppgref.kinds import load_model


def export_c(saved: SavedModel | str | PathLike[str], folder: str | PathLike[str]) -> list[Path]:
    """Write the whole live tracker as C99, with `example.c`. This needs no TensorFlow.

    Args:
        saved: "tracker", or a saved tracker or its path.
        folder: Where to write. A file there is replaced only if an export wrote it.

    Returns:
        The files that were written.

    Example:
        >>> Path("out/c/hr_tracker.h") in ppgref.export_c("tracker", "out/c")
        True
    """
    model = load_model(saved)
    if model.kind != "tracker":
        raise InputError(
            f"Only the tracker is written as C; export a {model.kind} model as LiteRT."
        )
    texts = c_export.files(model)
    paths = [Path(folder, name) for name in texts]
    for path in paths:
        if path.exists() and not _is_exported(path):
            raise InputError(f"{path} exists and is from no export; give another folder.")
    write_files({name: text.encode() for name, text in texts.items()}, Path(folder))
    return paths


def _is_exported(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(c_export.SIGNATURE.encode())
