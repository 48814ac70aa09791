"""List folders, each once however many of its files are read."""

import functools
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

Index = TypeVar("Index")

_SETTLED_S = 2  # a folder that changed more lately may change again under the same timestamp


def per_folder(make_index: Callable[[list[Path]], Index]) -> Callable[[Path], Index]:
    """Turn a function of a folder's files into one of the folder, kept until that changes."""

    @functools.lru_cache(maxsize=16)
    def kept(folder: Path, _version: tuple[int, ...]) -> Index:
        return make_index(_files_in(folder))

    def index_of(folder: Path) -> Index:
        try:
            status = folder.stat()
        except OSError:
            return make_index([])
        if abs(time.time() - status.st_mtime) < _SETTLED_S:
            return make_index(_files_in(folder))
        return kept(folder, (status.st_dev, status.st_ino, status.st_mtime_ns))

    return index_of


def _files_in(folder: Path) -> list[Path]:
    try:
        names = [entry.name for entry in os.scandir(folder) if entry.is_file()]
    except OSError:
        return []
    return [folder / name for name in sorted(names) if not name.startswith(".")]


def identity(path: Path) -> object:
    """What all links to one file have in common."""
    try:
        status = path.stat()
    except OSError:
        return path
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


def walk(folder: Path, entered: set[object]) -> Iterator[Path]:
    """Everything under a folder in order of name, with links last. It adds to `entered`.

    A folder that is hidden, was entered before or cannot be listed is given in place of its files.
    """
    waiting = [folder]
    links: list[Path] = []
    while waiting or links:
        path = waiting.pop() if waiting else links.pop(0)
        is_hidden = path.name.startswith(".") and path != folder
        may_list = os.access(path, os.R_OK | os.X_OK) and path.is_dir()
        if is_hidden or not may_list or identity(path) in entered:
            yield path
            continue
        entered.add(identity(path))
        entries = sorted(os.scandir(path), key=lambda entry: entry.name)
        links += [path / entry.name for entry in entries if entry.is_symlink()]
        waiting += [path / entry.name for entry in reversed(entries) if not entry.is_symlink()]
