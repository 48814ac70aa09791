"""Finding a data set's files however they lie: in folders, flattened, zipped, or online."""

import hashlib
import os
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

import platformdirs

from common.datasets.download import download
from common.datasets.place import ZIP_DAMAGE, Place
from common.errors import InputError

MAX_DEPTH = 6


def data_folder() -> Path:
    """`PPG_DATA`, or else the user's cache folder."""
    return Path(os.environ.get("PPG_DATA") or platformdirs.user_cache_dir("ppgref")).expanduser()


def source_url(name: str, official: str) -> str:
    """Where set `name` is downloaded from: under `PPG_MIRROR` if that is set."""
    mirror = os.environ.get("PPG_MIRROR")
    return f"{mirror.rstrip('/')}/{name}/" if mirror else official


def walk(folder: Path, depth: int = MAX_DEPTH) -> Iterator[Path]:
    """The files under `folder` in order of name, leaving out hidden and closed ones."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        return
    for entry in entries:
        if entry.name.startswith((".", "__MACOSX")):
            continue
        try:
            is_folder = entry.is_dir()
        except OSError:
            continue
        if not is_folder:
            yield entry
        elif depth:
            yield from walk(entry, depth - 1)


def index(folder: Path) -> tuple[dict[str, list[Place]], list[Path]]:
    """Every file and zip member under `folder` by its lower-case name, and the broken zips."""
    places = defaultdict(list)
    broken = []
    for path in [folder] if folder.is_file() else filter(Path.is_file, walk(folder)):
        found = [Place(path)]
        if path.suffix.lower() == ".zip":
            try:
                with zipfile.ZipFile(path) as archive:
                    found += [Place(path, member) for member in archive.namelist()]
            except ZIP_DAMAGE:
                broken.append(path)
        for place in found:
            places[place.name.lower()].append(place)
    return places, broken


def checksums(name: str) -> dict[str, str]:
    """The SHA-256 of each file of a set, by its path at the source."""
    lines = (resources.files("common.datasets") / "checksums" / f"{name}.txt").read_text()
    return {path: digest for digest, path in map(str.split, lines.splitlines())}


def read_set(name: str, url: str, expected: dict[str, str] | None = None) -> dict[str, bytes]:
    """The checked contents of every file of a set, downloading those that are not on disk.

    A file is known by its checksum, so the user's own files of the same name are passed over.
    """
    expected = expected or checksums(name)
    root = data_folder()
    places, broken = index(root)
    contents = {}
    for count, (path, sha256) in enumerate(expected.items(), 1):
        same_name = places.get(Path(path).name.lower(), [])
        place = next((place for place in same_name if _sha256(place) == sha256), None)
        if place is None:
            target = root / name / path
            _refuse_to_replace(target, sha256)
            altered = [place for place in same_name if _sha256(place) not in expected.values()]
            remedy = _remedy(root / name, altered, broken)
            label = f"{name} {count}/{len(expected)}"
            place = Place(download(source_url(name, url) + path, sha256, target, remedy, label))
        contents[path] = place.read()
    return contents


def _sha256(place: Place) -> str | None:
    try:
        with place.open() as file:
            return hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    except ZIP_DAMAGE:
        return None


def _refuse_to_replace(target: Path, sha256: str) -> None:
    if target.exists() and hashlib.sha256(Place(target).read()).hexdigest() != sha256:
        raise InputError(
            f"{target} is cut short or altered, since its checksum is not the publisher's; "
            "replace it, or move or delete it to have it downloaded."
        )


def _remedy(folder: Path, altered: list[Place], broken: list[Path]) -> str:
    """What to do without a download, with any file that the user may have meant for the set."""
    remedy = f"put the {folder.name} files in {folder}"
    if altered:
        remedy += f" ({altered[0]} has this name, but is cut short, altered or something else)"
    elif broken:
        remedy += f" ({broken[0]} is cut short or damaged, in case it holds them)"
    return f"{remedy}, or set PPG_DATA to the folder that has them"
