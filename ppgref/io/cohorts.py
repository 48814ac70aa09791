"""Anyone's own cohort: a folder for each person, and a recording for each acquisition."""

from pathlib import Path

from common.datasets.record import Record
from common.errors import InputError
from ppgref.io.errors import NoRateError
from ppgref.io.recording import Recording, read_recording
from ppgref.io.sessions import find_recordings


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
    except NoRateError:
        if not fallback_hz:
            raise
    return read_recording(files, accel=["none"], rate_hz=fallback_hz)
