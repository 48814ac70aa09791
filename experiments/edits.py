"""Notice that a paper's code is no longer that which the recorded fits stand for."""

import ast
import functools
import json
from importlib.resources import files
from pathlib import Path

from experiments.fits.hashing import digest, without_prose
from experiments.fits.machine import RESULTS
from experiments.registry import PAPERS

FILE = "code.json"  # in `results`; `make results` writes it
NO_TABLE_RUNS = ("kind.py",)


@functools.cache
def edited_files(package: str) -> tuple[str, ...]:
    """A paper's files that differ from the record in more than their prose."""
    if package not in PAPERS:
        return ()
    recorded = json.loads((RESULTS / FILE).read_text(encoding="utf-8"))
    now = fingerprints(package)
    return tuple(name for name in now if name in recorded and now[name] != recorded[name])


def write(results: Path) -> None:
    """Say that today's code is the papers' method."""
    everything = {name: mark for paper in PAPERS for name, mark in fingerprints(paper).items()}
    (results / FILE).write_text(json.dumps(everything, indent=1) + "\n", encoding="utf-8")


def fingerprints(package: str) -> dict[str, str]:
    folder = Path(str(files(package)))
    paths = [path for path in sorted(folder.rglob("*.py")) if path.name not in NO_TABLE_RUNS]
    return {path.relative_to(folder.parent).as_posix(): fingerprint(path) for path in paths}


def fingerprint(path: Path) -> str:
    """A hash of the syntax tree. Python's own dumps of one differ from version to version."""
    return digest(_outline(ast.parse(without_prose(path))))[:16]


def _outline(node: object) -> object:
    if isinstance(node, ast.JoinedStr):  # 3.12 cuts these up anew
        return [_outline(part) for part in node.values if getattr(part, "value", None) != ""]
    if isinstance(node, ast.AST):
        fields = {name: _outline(x) for name, x in ast.iter_fields(node) if x not in (None, [])}
        return [type(node).__name__, fields]
    if isinstance(node, list):
        return [_outline(part) for part in node]
    return repr(node)
