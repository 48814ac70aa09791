"""Sort files into recordings, their companions, and files that are skipped for a reason."""

import os
import tempfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from common.errors import InputError
from ppgref.io import folders
from ppgref.io.file_names import Sessions, named_for, parse_name
from ppgref.io.formats.table import is_zipped_folder, stated_companions
from ppgref.io.holdings import Holding, are_channels_of_one_ppg, holding_of
from ppgref.io.names import Role
from ppgref.io.options import Options
from ppgref.io.source import phrase, plain, quoted_name

Place = str | PathLike[str]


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


def find_recordings(paths: Iterable[Place]) -> list[list[Path]]:
    """Group files, and the files in folders, into recordings.

    A session's other signals, sidecars, lists of events and documents are not recordings.

    Args:
        paths: Files and folders. A folder is searched with its subfolders, in order of name.

    Returns:
        For each recording the files of its PPG, which `read_recording` takes.

    Example:
        >>> for files in ppgref.find_recordings(["study"]):  # doctest: +SKIP
        ...     recording = ppgref.read_recording(files)
    """
    return survey(paths).recordings


def survey(paths: Iterable[Place], options: Options | None = None) -> Study:
    """Account for the given files, and for those under the given folders.

    A file that is given by name is never skipped, unless it is given twice.
    """
    given = [Path(path) for path in paths]
    if len(given) == 1 and not given[0].is_dir():
        return Study([given], {}, {})
    options = options or Options()
    files, skipped = _distinct_files(given)
    channels, companions = _as_the_formats_state(files)
    holdings = {file: holding_of(file, options) for file in channels}
    wanted = Role.PPG if any(h.role is Role.PPG for h in holdings.values()) else Role.INTERVAL
    recordings = {file: channels[file] for file in channels if holdings[file].role is wanted}
    _join_colours(recordings, options)

    others = {file: holding for file, holding in holdings.items() if holding.role is not wanted}
    companions |= _as_the_names_suggest(others, recordings)
    named = set(given)
    for file in others:
        if file in named and file not in companions:
            recordings[file] = channels[file]
        elif file not in companions:
            skipped[file] = others[file].reason
    in_order = [recordings[file] for file in files if file in recordings]
    return Study(in_order, companions, skipped)


def _distinct_files(given: list[Path]) -> tuple[list[Path], dict[Path, str]]:
    """Each file once, whatever links lead to it, and the reason for passing over the rest."""
    files: dict[object, Path] = {}
    skipped = {}
    entered: set[object] = set()
    for place in given:
        for path in folders.walk(place, entered) if place.is_dir() else [place]:
            identity = folders.identity(path)
            if path != place and path.name.startswith("."):
                skipped[path] = "hidden"
            elif identity in entered or files.setdefault(identity, path) != path:
                skipped[path] = "already found under another name"
    return list(files.values()), skipped


def _as_the_formats_state(files: list[Path]) -> tuple[dict[Path, list[Path]], dict[Path, Path]]:
    """The files that stand for themselves, each with its channels, and the parts of those."""
    present = set(files)
    stated = {file: stated_companions(file) for file in files}
    owners = {
        part: file
        for file in reversed(files)
        for part, role in stated[file].items()
        if part in present and role is not Role.PPG
    }
    channels = {}
    taken = set(owners)
    for file in files:
        if file not in taken:
            further = [part for part, role in stated[file].items() if role is Role.PPG]
            channels[file] = [file, *(part for part in further if part in present)]
            taken.update(further)
    # A segment's signal file belongs to the record that lists the segment.
    return channels, {part: owners.get(owner, owner) for part, owner in owners.items()}


def _join_colours(recordings: dict[Path, list[Path]], options: Options) -> None:
    """Join files such as `ppg_red.csv` and `ppg_ir.csv`, if their content shows one sensor."""
    first_of_session: dict[tuple[Path, str, str], Path] = {}
    for file in list(recordings):
        name = parse_name(file)
        if name.role is Role.PPG and name.channel:
            first = first_of_session.setdefault((file.parent, name.session, name.filler), file)
            if first != file and are_channels_of_one_ppg(first, file, options):
                recordings[first] += recordings.pop(file)


def _as_the_names_suggest(
    others: dict[Path, Holding], recordings: Iterable[Path]
) -> dict[Path, Path]:
    """The recording that each file without a PPG is named like, where there is one."""
    by_folder = defaultdict(list)
    by_stem = {}
    for file in recordings:
        by_folder[file.parent].append(file)
        by_stem[file.parent, file.stem] = [file]
    sessions = {folder: Sessions(files) for folder, files in by_folder.items()}
    found = {}
    for file in others:
        fellows = sessions[file.parent].fellows_of(file) if file.parent in sessions else []
        if fellows := fellows or by_stem.get((file.parent, file.stem), []):
            found[file] = fellows[0]
    return found


def companions(file: Path, role: Role) -> list[Path]:
    """The files beside one that hold its session's PPG, or its accelerometer."""
    if stated := [part for part, its_role in stated_companions(file).items() if its_role is role]:
        return stated
    if role is Role.PPG and parse_name(file).role is Role.UNKNOWN:
        return []
    return [other for other in named_for(file.parent)[role].fellows_of(file) if other != file]


@contextmanager
def one_session(paths: list[Path], options: Options) -> Iterator[tuple[list[Path], Path | None]]:
    """The files of one recording's PPG, and an accelerometer that is listed with them.

    A zip is unpacked for as long as they are needed.
    """
    name = phrase([quoted_name(path) for path in paths])
    if len(paths) != 1 or not is_zipped_folder(paths[0]):
        yield _one_recording(paths, name, options)
        return
    with tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(paths[0]) as archive:
                archive.extractall(folder)  # it keeps every member inside the folder
        except (OSError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(
                f"{name} cannot be unpacked ({plain(error)}); unpack it yourself, or copy it again."
            ) from error
        yield _one_recording([Path(folder)], name, options)


def _one_recording(
    paths: list[Path], name: str, options: Options
) -> tuple[list[Path], Path | None]:
    recordings = survey(paths, options).recordings
    if len(recordings) == 2:
        for ppg_files, (other, *_) in (recordings, recordings[::-1]):
            if holding_of(other, options).role is Role.ACCEL:
                return ppg_files, other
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
    return recordings[0], None
