"""How much memory is left for workers, on a machine of its own or in a container."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import psutil

WORKER_BYTES = 2e9  # the backend and its compiled models, without the fold's data
MEMBERSHIPS = Path("/proc/self/cgroup")
CGROUPS = Path("/sys/fs/cgroup")


class _Files(NamedTuple):
    """Where a version of Linux's control groups keeps its figures."""

    folder: str
    limit: str
    usage: str
    cached: str  # the entry of memory.stat for file pages, which the kernel gives back


_BY_CONTROLLER = {
    "": _Files("", "memory.max", "memory.current", "inactive_file"),
    "memory": _Files(
        "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"
    ),
}


def available_bytes() -> int:
    """The least of the machine's available memory, and of what each control group has left."""
    return min([psutil.virtual_memory().available, *_left_in_cgroups()])


def _left_in_cgroups() -> Iterator[int]:
    """A limit may be on this process's group, or on any group above it."""
    lines = MEMBERSHIPS.read_text().splitlines() if MEMBERSHIPS.exists() else []
    for line in lines:
        _, controller, name = line.split(":", 2)
        if controller not in _BY_CONTROLLER:
            continue
        files = _BY_CONTROLLER[controller]
        group = Path(name.lstrip("/"))
        for level in (group, *group.parents):
            folder = CGROUPS / files.folder / level
            try:
                limit = int((folder / files.limit).read_text())
                usage = int((folder / files.usage).read_text())
                statistics = (folder / "memory.stat").read_text().splitlines()
            except (OSError, ValueError):  # not visible from here, or the limit is "max"
                continue
            cached = int(dict(map(str.split, statistics)).get(files.cached, 0))
            yield limit - usage + cached
