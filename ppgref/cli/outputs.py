"""Guards on the files that commands write."""

import os
from pathlib import Path

from common.errors import InputError


def check_output(path: Path) -> None:
    """Refuse before training, and never write over a file that is no model."""
    from common.saved import SavedModel

    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path} cannot be written; give --output another place.")
    if path.exists():
        try:
            SavedModel.load(path)
        except InputError:
            raise InputError(f"{path} exists and is no model; give --output a new name.") from None
