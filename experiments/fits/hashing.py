"""Hashes of values and of code, which key a user's cache."""

import ast
import dataclasses
import functools
import hashlib
import importlib.util
import json
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

import numpy as np

# A model's code is hashed. Raise this when a change in `common` alters what a fold computes.
COMMON_VERSION = 2

HASHED_PACKAGES = {"cornet", "ppnet", "pulseid", "lowpower_hr", "hr_tracker", "experiments"}
LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
SETTING_MAKERS = {"stated", "inferred", "chosen"}  # each takes a value, and then a note in prose


def digest(value: Any) -> str:
    """A hash of nested plain values, dataclasses and arrays that is the same on any machine."""
    text = json.dumps(value, default=_as_json, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _as_json(item: Any) -> Any:
    if isinstance(item, np.ndarray):
        content = np.ascontiguousarray(item).reshape(-1).view("uint8")
        return [item.dtype.str, item.shape, hashlib.sha256(content.data).hexdigest()]
    if isinstance(item, np.generic):
        return item.item()
    return dataclasses.asdict(item)


@functools.cache
def code_digest(module: str) -> str:
    """Hash a module and all that it imports, apart from `common` and installed libraries.

    Comments, docstrings and the notes of settings are left out, so better wording costs no fit.
    """
    packages = HASHED_PACKAGES | {module.split(".")[0]}
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        spec = _find(name, packages)
        if name in sources or spec is None or not str(spec.origin).endswith(".py"):
            continue
        tree = ast.parse(Path(str(spec.origin)).read_bytes())
        waiting += _imported(tree, spec.parent or "", packages)
        sources[name] = _without_prose(tree)
    return digest(sources)


def _find(name: str, packages: set[str]) -> ModuleSpec | None:
    """Where a module is, if it belongs to `packages` or is a user's own code."""
    package = name.split(".")[0]
    if package not in packages and not _is_users_code(package):
        return None
    try:
        return importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return None


def _is_users_code(package: str) -> bool:
    if package in ("common", "__main__") or package in sys.stdlib_module_names:
        return False
    spec = importlib.util.find_spec(package)
    if spec is None:
        return False
    places = spec.submodule_search_locations or [spec.origin or ""]
    return all(LIBRARY_FOLDERS.isdisjoint(Path(place).parts) for place in places)


def _imported(tree: ast.Module, parent: str, packages: set[str]) -> Iterator[str]:
    """The full name of each module that `tree`, a module of the package `parent`, imports."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                parts = alias.name.split(".")  # `import a.b` gives the names of both a and a.b
                yield from (".".join(parts[: depth + 1]) for depth in range(len(parts)))
        elif isinstance(node, ast.ImportFrom) and (parent or not node.level):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), parent)
            spec = _find(source, packages)
            is_package = spec is not None and spec.submodule_search_locations is not None
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                yield submodule if is_package and _find(submodule, packages) else source


def _without_prose(tree: ast.Module) -> str:
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef):
            if ast.get_docstring(node):
                del node.body[0]
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in SETTING_MAKERS:
            del node.args[1:]
    return ast.unparse(tree)
