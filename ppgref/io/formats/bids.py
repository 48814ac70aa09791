"""BIDS physio files: a table without a header, whose rate and names are in a JSON sidecar."""

import json
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from common.errors import InputError
from ppgref.io.folders import per_folder
from ppgref.io.formats import text
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role
from ppgref.io.source import Request, Source, Start, plain, quoted_name

_NAME = re.compile(r".*_physio\.tsv(?:\.gz)?", re.IGNORECASE)
_MOST_FOLDERS_UP = 4  # from sub-01/ses-01/func to the top of the data set


def matches(file: Glimpse) -> bool:
    return bool(_NAME.fullmatch(file.path.name))


def read(path: Path, request: Request) -> Source:
    source = text.read(path, request)
    sidecars = _sidecars(path)
    if not sidecars:
        expected = plain(f"{path.name.partition('.')[0]}.json", 120)
        why_no_rate = f"The BIDS file lacks its sidecar '{expected}', which holds the rate"
        return replace(source, why_no_rate=why_no_rate)
    settings: dict[str, Any] = {}
    for sidecar in sidecars:
        settings |= _settings_in(sidecar)
    names = settings.get("Columns", [])
    used = quoted_name(sidecars[-1])
    if len(names) > len(source.columns):
        raise InputError(
            f"{used} names {len(names)} columns, and the table has {len(source.columns)}; "
            "correct its Columns."
        )
    pairs = zip(source.columns, names, strict=False)
    source = source.with_columns(replace(column, name=str(name)) for column, name in pairs)
    if "SamplingFrequency" in settings:
        source = replace(source, rate_hz=float(settings["SamplingFrequency"]))
    if isinstance(settings.get("StartTime"), int | float):  # from the start of the run's scan
        source = replace(source, start=Start(timer="StartTime", timer_s=settings["StartTime"]))
    source = replace(source, why_no_rate=f"The sidecar {used} has no SamplingFrequency")
    return source.with_notes(f"The sidecar {used} describes the file.")


def companions(path: Path) -> dict[Path, Role]:
    return dict.fromkeys(_sidecars(path), Role.OTHER)


def _sidecars(path: Path) -> list[Path]:
    """The JSON files that apply, the most general first, by BIDS's inheritance principle."""
    entities = _entities(path)
    found: list[Path] = []
    for folder in path.absolute().parents[:_MOST_FOLDERS_UP]:
        if not path.is_absolute() and folder.is_relative_to(Path.cwd()):
            folder = folder.relative_to(Path.cwd())  # as the other files of a study are spelled
        by_entity = _sidecars_in(folder)
        near = [file for entity in entities for file in by_entity.get(entity, [])]
        applying = [file for file in near if _entities(file) <= entities]
        found = sorted(applying, key=lambda file: (len(file.name), file)) + found
        if (folder / "dataset_description.json").exists():
            break
    return found


@per_folder
def _sidecars_in(files: list[Path]) -> dict[str, list[Path]]:
    """A folder's sidecars by the first part of their names."""
    by_entity = defaultdict(list)
    for file in files:
        if file.name.endswith("physio.json"):
            by_entity[file.stem.partition("_")[0]].append(file)
    return by_entity


def _entities(path: Path) -> set[str]:
    """The parts of a name, such as 'sub-01' and 'task-rest'."""
    return set(path.name.partition(".")[0].split("_"))


def _settings_in(sidecar: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(sidecar.read_bytes()))
    except (ValueError, TypeError) as error:
        raise InputError(
            f"The sidecar {quoted_name(sidecar)} is not valid JSON; correct it."
        ) from error
