"""Hashes of values and of code, which key a user's cache."""

import ast
import dataclasses
import functools
import hashlib
import importlib.util
import json
from pathlib import Path
from typing import Any

import numpy as np

# A model's code is hashed. Raise this when a change in `common` alters what a fold computes.
COMMON_VERSION = 2

MODEL_PACKAGES = ("cornet", "ppnet", "pulseid", "lowpower_hr", "hr_tracker")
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
    """Hash the Python files of the package that `module` is in, or the file of a lone module.

    No model imports another. Any other code may import them all, so its hash covers them too.
    """
    package = module.split(".")[0]
    packages = [package] if package in MODEL_PACKAGES else [package, *MODEL_PACKAGES]
    return digest([_package_digest(name) for name in packages])


@functools.cache
def _package_digest(package: str) -> str:
    spec = importlib.util.find_spec(package)
    if spec is None:
        return ""
    if spec.submodule_search_locations is None:
        return digest(without_prose(Path(str(spec.origin))))
    sources = {}
    for folder in spec.submodule_search_locations:
        for path in Path(folder).rglob("*.py"):
            parts = path.relative_to(folder).with_suffix("").parts
            if all(part.isidentifier() for part in parts):  # and not an editor's copy
                sources[".".join(parts)] = without_prose(path)
    return digest(sources)


def without_prose(path: Path) -> str:
    """Code less its comments, docstrings and settings' notes, so that rewording costs no fit."""
    tree = ast.parse(path.read_bytes(), path)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef):
            if ast.get_docstring(node):
                del node.body[0]
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in SETTING_MAKERS:
            del node.args[1:]
    return ast.unparse(tree)
