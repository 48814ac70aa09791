"""BIDS physio files: a table without a header, whose rate and names are in a JSON sidecar."""

import json
from pathlib import Path
from typing import Any

from common.errors import InputError
from ppgref.io.formats.text import read_text
from ppgref.io.source import Source, plain, quoted_name

_MOST_FOLDERS_UP = 4  # from sub-01/ses-01/func to the top of the data set


def read_bids(path: Path, decimal: str | None) -> Source:
    source = read_text(path, decimal)
    sidecars = _sidecars(path)
    if not sidecars:
        expected = plain(f"{path.name.partition('.')[0]}.json", 120)
        source.why_no_rate = f"The BIDS file lacks its sidecar '{expected}', which holds the rate"
        return source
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
    for column, name in zip(source.columns, names, strict=False):
        column.name = str(name)
    if "SamplingFrequency" in settings:
        source.rate_hz = float(settings["SamplingFrequency"])
    source.why_no_rate = f"The sidecar {used} has no SamplingFrequency"
    source.notes.append(f"The sidecar {used} describes the file.")
    return source


def _sidecars(path: Path) -> list[Path]:
    """The JSON files that apply, the most general first, by BIDS's inheritance principle."""
    entities = _entities(path)
    found: list[Path] = []
    for folder in path.absolute().parents[:_MOST_FOLDERS_UP]:
        applying = [file for file in folder.glob("*physio.json") if _entities(file) <= entities]
        found = sorted(applying, key=lambda file: len(file.name)) + found
        if (folder / "dataset_description.json").exists():
            break
    return found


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
