"""JSON and JSON Lines: a list of records, or named arrays."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from common.errors import InputError
from ppgref.io.errors import NoPpgError
from ppgref.io.formats.decoding import text_blocks
from ppgref.io.formats.frames import from_frame, holds_records
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.formats.variables import from_variables
from ppgref.io.source import Request, Source

_SUFFIXES = {".json", ".jsonl", ".ndjson"}
# A line of JSON above a table is no JSON file, so the second line must be JSON too.
_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^\n]*(?:\n\s*["{\[\]}]|\s*\Z|(?<=\[)\n)')
_LEAST_KEYED_ROWS = 20


def matches(file: Glimpse) -> bool:
    is_named = any(suffix.lower() in _SUFFIXES for suffix in file.path.suffixes)
    return bool(_START.match(file.text) or (is_named and re.search(r"(?m)^\s*[\[{]", file.text)))


def read(path: Path, request: Request) -> Source:
    notes: list[str] = []
    content = _parse("".join(text_blocks(path)), notes)
    if isinstance(content, list) and holds_records(content):
        source = from_frame(pd.json_normalize([item for item in content if isinstance(item, dict)]))
    elif isinstance(content, list):
        source = from_variables([("", _as_array(content))])
    else:
        source = _from_object(content)
    if not any(column.has_numbers for column in source.columns):
        raise NoPpgError("The JSON holds no samples; give the file that has the recording.")
    return source.with_notes(*notes)


def _parse(text: str, notes: list[str]) -> Any:
    """One JSON value, or the list of those on the lines of JSON Lines."""
    try:
        return json.loads(text, object_hook=_list_if_keyed_rows)
    except json.JSONDecodeError as error:
        fault = f"line {error.lineno:,}, column {error.colno:,}"
    lines = [line.strip().removesuffix(",") for line in text.split("\n") if line.strip()]
    records = [record for record in map(_line_as_json, lines) if record is not None]
    damaged = len(lines) - len(records)
    # A document that is spread over lines has some that are values, such as the items of a list.
    if damaged >= len(records) or any(line.endswith(("[", "{")) for line in lines[:-1]):
        raise InputError(f"The JSON is malformed or cut short at {fault}; correct it there.")
    if damaged:
        notes.append(f"Lines that are not JSON ({damaged:,}) were skipped.")
    return records


def _line_as_json(line: str) -> Any:
    try:
        return json.loads(line)
    except json.JSONDecodeError:
        return None


def _list_if_keyed_rows(members: dict[str, Any]) -> Any:
    """pandas and Firebase write rows as an object, keyed by their numbers, times or ids."""
    if len(members) < _LEAST_KEYED_ROWS:
        return members
    if all(key == str(row) for row, key in enumerate(members)):
        return list(members.values())
    if all(map(_is_flat_record, members.values())):
        return [{"key": key, **record} for key, record in members.items()]
    return members


def _is_flat_record(value: Any) -> bool:
    return isinstance(value, dict) and not any(isinstance(cell, list) for cell in value.values())


def _from_object(content: dict[str, Any]) -> Source:
    """An object is one record that holds others, or else a set of variables."""
    frame = pd.json_normalize([content])
    members = dict(frame.iloc[0].items())
    lists = [value for value in members.values() if isinstance(value, list)]
    longest: list[Any] = max(lists, key=len, default=[])
    if holds_records(longest):
        return from_frame(frame)
    return from_variables((str(name), _as_array(value)) for name, value in members.items())


def _as_array(value: Any) -> np.ndarray:
    """Numbers with NaN for null, or else dates, or else text."""
    try:
        return np.array(value, np.float64)
    except (TypeError, ValueError):
        pass
    if not isinstance(value, list):
        return np.array(str(value))
    texts = [str(item) for item in value]
    dates = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
    if dates.notna().all():
        return dates.tz_localize(None).to_numpy()
    return np.array(texts)
