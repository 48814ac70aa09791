"""Finding a data set's files however they lie: in folders, flattened, zipped, or online."""

import hashlib
import os
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import pooch

from common.datasets.download import download
from common.errors import InputError

MAX_DEPTH = 6


class Place(NamedTuple):
    """A file on disk, or a member of the zip archive at `path`."""

    path: Path
    member: str = ""

    def __str__(self) -> str:
        return f"{self.member} in {self.path}" if self.member else str(self.path)

    def read(self) -> bytes:
        try:
            if not self.member:
                return self.path.read_bytes()
            with zipfile.ZipFile(self.path) as archive:
                return archive.read(self.member)
        except (OSError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
            raise InputError(f"{self} cannot be read ({error}); replace or delete it.") from error


def data_folder() -> Path:
    """`PPG_DATA`, or else the user's cache folder."""
    return Path(os.environ.get("PPG_DATA") or pooch.os_cache("ppgref")).expanduser()


def source_url(name: str, official: str) -> str:
    """Where set `name` is downloaded from: under `PPG_MIRROR` if that is set."""
    mirror = os.environ.get("PPG_MIRROR")
    return f"{mirror.rstrip('/')}/{name}/" if mirror else official


def walk(folder: Path, depth: int = MAX_DEPTH) -> Iterator[Path]:
    """The files under `folder` in order of name, leaving out hidden ones."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        return
    for entry in entries:
        if entry.name.startswith((".", "__MACOSX")):
            continue
        if not entry.is_dir():
            yield entry
        elif depth:
            yield from walk(entry, depth - 1)


def index(folder: Path) -> tuple[dict[str, list[Place]], list[Path]]:
    """Every file and zip member under `folder` by its lower-case name, and the broken zips."""
    places, broken = defaultdict(list), []
    for path in [folder] if folder.is_file() else walk(folder):
        places[path.name.lower()].append(Place(path))
        if path.suffix.lower() == ".zip":
            try:
                with zipfile.ZipFile(path) as archive:
                    for member in archive.namelist():
                        name = member.replace("\\", "/").rsplit("/")[-1]
                        places[name.lower()].append(Place(path, member))
            except (OSError, zipfile.BadZipFile):
                broken.append(path)
    return places, broken


def checksums(name: str) -> dict[str, str]:
    """The SHA-256 of each file of a set, by its path at the source."""
    lines = (resources.files("common.datasets") / "checksums" / f"{name}.txt").read_text()
    return {path: digest for digest, path in map(str.split, lines.splitlines())}


def read_set(name: str, url: str, expected: dict[str, str] | None = None) -> dict[str, bytes]:
    """The checked contents of every file of a set, downloading those that are not on disk."""
    expected = expected or checksums(name)
    root = data_folder()
    places, broken = index(root)
    found = {path: _find(path, expected, places) for path in expected}
    remedy = f"put the {name} files in {root / name}, or set PPG_DATA to the folder that has them"
    if broken:
        remedy = f"{broken[0]} is cut short or damaged, so replace it, or {remedy}"
    contents = {}
    for count, (path, content) in enumerate(found.items(), 1):
        if content is None:
            origin, label = source_url(name, url) + path, f"{name} {count}/{len(found)}"
            target = download(origin, expected[path], root / name / path, remedy, label)
            content = target.read_bytes()
        contents[path] = content
    return contents


def _find(path: str, expected: dict[str, str], places: dict[str, list[Place]]) -> bytes | None:
    wrong = []
    for place in places.get(Path(path).name.lower(), []):
        content = place.read()
        digest = hashlib.sha256(content).hexdigest()
        if digest == expected[path]:
            return content
        if digest not in expected.values():  # sets may reuse a name in several folders
            wrong.append(place)
    if wrong:
        raise InputError(
            f"{wrong[0]} is cut short or altered, since its checksum is not the publisher's; "
            "replace it, or delete it to have it downloaded."
        )
    return None
