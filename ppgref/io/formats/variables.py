"""Turn the named arrays of a MAT, HDF5 or NumPy file into columns."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ppgref.io.errors import NoPpgError
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    Role,
    names_rate,
    role_of_name,
    time_unit_in,
    words,
)
from ppgref.io.source import Column, Source, check_size, phrase, plain
from ppgref.io.tables.cells import to_number

_MAX_CHANNELS = 64
_SIGNALS = (Role.PPG, Role.ACCEL, Role.ECG, Role.ABP)


def as_text(item: str | bytes) -> str:
    return item.decode("utf-8", "replace") if isinstance(item, bytes) else str(item)


def flatten(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The plain arrays inside structs and cells, named 'struct.field' and 'cell{0}'."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    elif isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.ravel())
    if isinstance(value, dict):
        for field, item in value.items():
            yield from flatten(f"{name}.{field}".lstrip("."), item)
    elif isinstance(value, list) and not all(np.isscalar(item) for item in value):
        for number, item in enumerate(value):
            yield from flatten(f"{name}{{{number}}}", item)
    else:
        yield name, np.asarray(value)


def from_variables(variables: Iterable[tuple[str, np.ndarray]]) -> Source:
    """Vectors and matrices give columns, scalars the rate and strings the channel names."""
    scalars: dict[str, float] = {}
    texts: dict[str, list[str]] = {}
    matrices: dict[str, list[Column]] = {}
    for name, array in variables:
        if array.dtype.kind in "US":
            texts[name] = [as_text(item).strip() for item in array.ravel()]
            if array.size == 1 and names_rate(name):  # such as "125 Hz"
                scalars[name] = to_number(texts[name][0].lower().removesuffix("hz"))
        elif array.dtype.kind in "iuf" and array.size == 1:
            scalars[name] = float(array.item())
        elif array.dtype.kind in "iufM" and array.size:
            matrices[name] = _split(name, np.squeeze(array))
            check_size(columns=sum(map(len, matrices.values())))
    columns = [column for matrix in matrices.values() for column in _labelled(matrix, texts)]
    if not columns:
        raise NoPpgError(
            "The file holds no vector of samples and no matrix of up to "
            f"{_MAX_CHANNELS} channels; save one recording as a numeric array."
        )
    return _with_rates(columns, _rates_hz(scalars, texts))


def _split(name: str, array: np.ndarray) -> list[Column]:
    """One column a channel. Time runs along the longer axis."""
    if array.ndim > 2 or (array.ndim == 2 and min(array.shape) > _MAX_CHANNELS):
        return []
    check_size(max(array.shape), array.size // max(array.shape))
    is_clock = array.dtype.kind == "M"
    if is_clock:
        array = (array - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    if array.ndim == 1:
        return [Column(name, array.astype(np.float64), is_clock=is_clock)]
    channels = array if array.shape[0] < array.shape[1] else array.T
    return [
        Column(name and f"{name}[{number}]", channel.astype(np.float64), is_clock=is_clock)
        for number, channel in enumerate(channels)
    ]


def _labelled(matrix: list[Column], texts: dict[str, list[str]]) -> list[Column]:
    """A matrix's channels, named from a list of as many strings."""
    if len(matrix) < 2 or role_of_name(matrix[0].name) in _SIGNALS:
        return matrix
    for name, labels in texts.items():
        if len(labels) != len(matrix):
            continue
        pairs = list(zip(matrix, labels, strict=True))
        if "unit" in name.lower():
            matrix = [replace(column, unit=label) for column, label in pairs]
        elif re.search("label|name|chan|col|title", name.lower()):
            matrix = [replace(column, name=label) for column, label in pairs]
    return matrix


def _rates_hz(scalars: dict[str, float], texts: dict[str, list[str]]) -> dict[str, float]:
    """The scalars that give a rate, directly or as a sampling interval with a unit."""
    rates_hz = {}
    for name, value in scalars.items():
        field = words(name.rpartition(".")[2])
        if not 0 < value < np.inf:
            continue
        if names_rate(name):
            rates_hz[name] = value
        elif field in ("dt", "isi", "interval", "sample interval", "sampling interval"):
            unit = time_unit_in("".join(texts.get(f"{name}_units", [])))
            if unit or value < 1:
                rates_hz[name] = 1 / (value * SECONDS_PER_UNIT[unit or "s"])
    return rates_hz


def _with_rates(columns: list[Column], rates_hz: dict[str, float]) -> Source:
    """'fs_ecg' and 'ecg.fs' are the ECG's alone, and a rate that names no signal is the file's."""
    general = {name: hz for name, hz in rates_hz.items() if _signal_of(name) is Role.UNKNOWN}
    general_rates_hz = set(general.values())
    timed = []
    for column in columns:
        role = role_of_name(column.name)
        found_hz = set()
        if role in _SIGNALS:
            found_hz = {hz for name, hz in rates_hz.items() if _signal_of(name) is role}
        if not found_hz and len(general_rates_hz) > 1:
            found_hz = {hz for name, hz in general.items() if _struct(name) == _struct(column.name)}
        timed.append(replace(column, rate_hz=found_hz.pop()) if len(found_hz) == 1 else column)
    why_no_rate = ""
    if len(set(rates_hz.values())) > 1:
        stated = [f"{name} = {rate_hz:g}" for name, rate_hz in rates_hz.items()]
        why_no_rate = f"The file states several rates, {plain(phrase(stated), 200)}"
    file_hz = general_rates_hz.pop() if len(general_rates_hz) == 1 else None
    return Source(timed, file_hz, why_no_rate=why_no_rate)


def _signal_of(rate_name: str) -> Role:
    """Whose rate a name gives. The word 'rate' alone would make 'sample_rate' a heart rate."""
    return role_of_name(re.sub("rate", "", rate_name, flags=re.IGNORECASE))


def _struct(name: str) -> str:
    return name.rpartition(".")[0]
