"""Group files into recordings: a PPG's files, and the companions that hold other signals."""

import os
import tempfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from common.errors import InputError
from ppgref.io.file_names import FileName, of_session, parse_name
from ppgref.io.folders import data_files
from ppgref.io.formats.recognise import is_zipped_folder
from ppgref.io.formats.wfdb_headers import wfdb_parts
from ppgref.io.names import Role
from ppgref.io.source import phrase, plain, quoted_name

Place = str | PathLike[str]


def companions(path: Path, role: Role) -> list[Path]:
    """The files beside one that hold another signal of the same session."""
    return [file for file in of_session(parse_name(path), beside(path, role)) if file.is_file()]


def beside(path: Path, role: Role) -> dict[Path, FileName]:
    """The other files in a file's folder that are named for a signal, of whichever session."""
    try:
        neighbours = sorted(path.parent.iterdir())
    except OSError:
        return {}
    names = {file: parse_name(file) for file in neighbours if not file.name.startswith(".")}
    return {file: name for file, name in names.items() if name.role is role and file != path}


@dataclass(frozen=True)
class Study:
    """Every file that was given, as a recording's, as a companion of one, or as skipped."""

    recordings: list[list[Path]]  # for each, the files of its PPG, which `read_recording` takes
    companions: dict[Path, Path]  # with the first file of the recording that each belongs to
    skipped: dict[Path, str]  # with the reason

    @property
    def notes(self) -> list[str]:
        """A sentence for each reason for which files were skipped."""
        by_reason = defaultdict(list)
        for file, reason in self.skipped.items():
            by_reason[reason].append(plain(file, 200))
        return [f"Skipped {phrase(files)}: {reason}." for reason, files in by_reason.items()]


def survey(paths: Iterable[Place]) -> Study:
    """Account for the given files, and for those under the given folders."""
    return Study(find_recordings(paths), {}, {})


def find_recordings(paths: Iterable[Place]) -> list[list[Path]]:
    """Group files, and the files in folders, into recordings.

    A session's other signals, sidecars, WFDB signal files and documents are not recordings.

    Args:
        paths: Files and folders. A folder is searched with its subfolders, in order of name.

    Returns:
        For each recording the files of its PPG, which `read_recording` takes.

    Example:
        >>> for files in ppgref.find_recordings(["study"]):  # doctest: +SKIP
        ...     recording = ppgref.read_recording(files)
    """
    files: list[Path] = []
    for path in map(Path, paths):
        files += data_files(path) if path.is_dir() else [path]
    by_folder = defaultdict(list)
    for file in dict.fromkeys(files):
        by_folder[file.parent].append(file)
    recordings = [found for group in by_folder.values() for found in _recordings_among(group)]
    order = {file: place for place, file in enumerate(files)}
    return sorted(recordings, key=lambda recording: order[recording[0]])


def _recordings_among(files: list[Path]) -> list[list[Path]]:
    """The recordings among files of one folder."""
    names = {file: parse_name(file) for file in _without_parts(files)}
    with_ppg = {file: name for file, name in names.items() if name.role is Role.PPG}
    sessions = {name.session for name in with_ppg.values()}
    tagged_sessions = {name.session for name in with_ppg.values() if name.signal == "tag"}
    plain_sessions = {name.session for name in names.values() if name.role is Role.UNKNOWN}
    recordings: dict[FileName | Path, list[Path]] = defaultdict(list)
    for file, name in names.items():
        if name.role is Role.PPG:
            recordings[name].append(file)
        elif name.role is Role.UNKNOWN or name.signal == "tag":
            if name.session not in tagged_sessions:  # or else it is the raw log of parsed files
                recordings[file].append(file)
        elif not (name.session in sessions or of_session(name, with_ppg)):
            is_accel_of_plain = name.role is Role.ACCEL and name.session in plain_sessions
            if not is_accel_of_plain:
                recordings[file].append(file)
    return list(recordings.values())


def _without_parts(files: list[Path]) -> list[Path]:
    """A WFDB header stands for its record's other files, and a BIDS table for its sidecar."""
    tables = [file.name.partition(".")[0] for file in files if "_physio.tsv" in file.name]
    sidecars = {f"{table}.json" for table in tables}
    headers = [file for file in files if file.suffix == ".hea"]
    records = {header.stem for header in headers}
    parts = {part for header in headers for part in wfdb_parts(header)}
    kept = []
    for file in files:
        if file.suffix == ".hea":
            is_part = file.stem in parts
        else:
            is_part = file.name in parts or file.stem in records or file.name in sidecars
        if not is_part:
            kept.append(file)
    return kept


@contextmanager
def session_files(path: Place | Sequence[Place]) -> Iterator[list[Path]]:
    """The files of one recording's PPG. A zip is unpacked for as long as they are needed."""
    paths = [Path(path)] if isinstance(path, str | PathLike) else [Path(each) for each in path]
    if len(paths) != 1 or not is_zipped_folder(paths[0]):
        yield _one_recording(paths, phrase([quoted_name(each) for each in paths]))
        return
    name = quoted_name(paths[0])
    with tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(paths[0]) as archive:
                archive.extractall(folder)  # it keeps every member inside the folder
        except (OSError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(
                f"{name} cannot be unpacked ({plain(error)}); unpack it yourself, or copy it again."
            ) from error
        yield _one_recording([Path(folder)], name)


def _one_recording(paths: list[Path], name: str) -> list[Path]:
    recordings = find_recordings(paths)
    # Beside one file that is named as a PPG, the others are the session's odds and ends.
    named = [files for files in recordings if parse_name(files[0]).role is Role.PPG]
    if len(named) == 1:
        return named[0]
    if not recordings:
        raise InputError(f"There is no recording in {name}; give a file or a folder that has one.")
    if len(recordings) > 1:
        folder = os.path.commonpath([files[0].absolute().parent for files in recordings])
        places = [files[0].absolute().relative_to(folder) for files in recordings]
        first_files = phrase([plain(place) for place in places])
        raise InputError(
            f"There are {len(recordings)} recordings in {name} ({first_files}); give one of "
            "them, unpacked if it is in a zip."
        )
    return recordings[0]
