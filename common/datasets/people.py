"""Anyone's own cohort: a folder for each person, and a file for each acquisition."""

from pathlib import Path

from common.datasets.locate import walk
from common.datasets.record import Record
from common.errors import InputError

_NOT_RECORDINGS = (".md", ".json", ".pdf", ".png", ".dat", ".ini", ".db")


def load(folder: Path, fallback_hz: float | None = None) -> list[Record]:
    """Read every file in order of name. `fallback_hz` is for files that hold no rate."""
    from common.recordings import read_recording

    if not folder.is_dir():
        raise InputError(f"{folder} is no folder; give one that has a folder for each person.")
    records = []
    for path in walk(folder):
        if path.parent == folder or path.suffix.lower() in _NOT_RECORDINGS:
            continue
        try:
            try:
                read = read_recording(path)
            except InputError as error:
                if not fallback_hz or "--rate" not in str(error):
                    raise
                read = read_recording(path, rate_hz=fallback_hz)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        name = path.relative_to(folder)
        records.append(Record(str(name), name.parts[0], read.rate_hz, read.ppg))
    if not records:
        raise InputError(f"{folder} has no recordings; put each person's in a folder of their own.")
    return records
