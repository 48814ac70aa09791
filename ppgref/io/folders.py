"""List the files in a folder that may hold samples."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from common.errors import InputError
from ppgref.io.source import quoted_name

_NOT_DATA = re.compile(
    r".*\.(?:md|rst|pdf|docx?|pptx?|html?|xml|png|jpe?g|gif|svg|tiff?|mp4|mov|avi|py|ipynb|m|r|sh"
    r"|ini|cfg|toml|ya?ml|db|model|enrolment|nii(?:\.gz)?|dcm)"
    r"|(?:readme|licen[cs]e|changes|manifest|metadata|info|records|annotators|sha256sums)(?:\..*)?"
    r"|.*_(?:info|physio)\.json|.*_timesync\w*\.csv|marker_.*",
    re.IGNORECASE,
)
_MAX_DEPTH = 6
_BIDS_FOLDERS = ("func", "anat", "dwi", "beh", "perf")


def data_files(folder: Path) -> list[Path]:
    """The files under a folder in order of name, without documents and sidecars."""
    files = [file for file in _walk(folder, _MAX_DEPTH) if not _NOT_DATA.fullmatch(file.name)]
    in_bids = (folder / "dataset_description.json").exists() or any(
        "_physio.tsv" in file.name and file.parent.name in _BIDS_FOLDERS for file in files
    )
    if in_bids:
        return [file for file in files if "_physio.tsv" in file.name]
    described = {file.with_suffix(".json") for file in files if file.suffix != ".json"}
    return [file for file in files if file not in described]


def _walk(folder: Path, depth: int) -> Iterator[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(
            f"The folder {quoted_name(folder)} cannot be listed; check its permissions."
        ) from error
    for entry in entries:
        if entry.name.startswith((".", "__", "~$")):
            continue
        if not entry.is_dir():
            yield entry
        elif not os.access(entry, os.R_OK | os.X_OK):
            yield entry  # reading it fails, and costs no other recording
        elif depth:
            yield from _walk(entry, depth - 1)
