"""Anyone's own cohort: a folder for each person, and a recording for each acquisition."""

from pathlib import Path

from common.datasets.record import Record
from common.errors import InputError
from ppgref.io import Recording, find_recordings, read_recording

_MAY_BE_NOTES = (".json", ".dat")  # such a file is passed over if it is no recording


def read_cohort(folder: Path, fallback_hz: float | None = None) -> list[Record]:
    """Read every recording in order of name. `fallback_hz` is for files that hold no rate."""
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder; give one that has a folder for each person.")
    records = []
    for files in find_recordings([folder]):
        path = files[0]
        if path.parent == folder:
            continue
        try:
            recording = _read(files, fallback_hz)
        except InputError as error:
            if path.suffix.lower() in _MAY_BE_NOTES and "--rate" not in str(error):
                continue
            raise InputError(f"{path}: {error}") from error
        name = path.relative_to(folder)
        person = name.parts[0]
        records.append(Record(str(name), person, recording.rate_hz, recording.ppg))
    if not records:
        raise InputError(f"{folder} has no recordings; put each person's in a folder of their own.")
    return records


def _read(files: list[Path], fallback_hz: float | None) -> Recording:
    try:
        return read_recording(files, accel=["none"])
    except InputError as error:
        if not fallback_hz or "--rate" not in str(error):
            raise
    return read_recording(files, accel=["none"], rate_hz=fallback_hz)
