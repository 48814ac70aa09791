"""`--set NAME=VALUE`: a table with other settings than the paper's."""

import dataclasses
import math
import pkgutil
from typing import Any

from common.errors import InputError
from experiments.registry import HEART_RATE, IDENTITY, POSTER, PPNET, PULSEID, TARGETS

# What the data's labels or a table's own rows decide.
FIXED = {
    HEART_RATE: {"window_s", "step_s"},
    IDENTITY: {"window_s", "step_s", "folds", "loss", "scale_labels"},
    PPNET: {"rate_hz", "window_s", "folds"},
    PULSEID: {"rate_hz", "chunk_s"},
    POSTER: {"domain", "rate_hz", "window_s"},
}
# Settings whose values are Keras's or the data's to name, and the values that the tables take.
OPTIONS = {"loss": ("mae", "mse", "huber"), "padding": ("valid", "same"), "channel": (0, 1)}
SHARES = {"dropout", "momentum", "norm_momentum", "max_fmr", "real_share"}
MAY_BE_ZERO = {"gap_windows", "label_sd_bpm", "snr_db"}
TRUTH = {"true": True, "false": False}


def open_fields(settings_class: type) -> dict[str, dataclasses.Field]:
    fixed = FIXED.get(f"{settings_class.__module__}:{settings_class.__name__}", set())
    return {f.name: f for f in dataclasses.fields(settings_class) if f.name not in fixed}


def _fields_of(target: str) -> dict[str, dataclasses.Field]:
    """The settings that a target lets the user change."""
    fields: dict[str, dataclasses.Field] = {}
    for settings_class in TARGETS[target].settings:
        fields = open_fields(pkgutil.resolve_name(settings_class)) | fields
    return fields


def parse(assignments: list[str], targets: list[str]) -> dict[str, Any]:
    """Turn "NAME=VALUE" into values, refusing any that none of the `targets` can take."""
    fields: dict[str, dataclasses.Field] = {}
    for target in targets:
        fields = _fields_of(target) | fields
    if assignments and not fields:
        with_settings = [name for name, target in TARGETS.items() if target.settings]
        raise InputError(f"This table has nothing to --set; give {', '.join(with_settings)}.")
    changes = {}
    for assignment in assignments:
        name, _, text = (part.strip() for part in assignment.partition("="))
        if name not in fields:
            raise InputError(f"There is no setting {name!r}; give {', '.join(sorted(fields))}.")
        changes[name] = _value(fields[name], text)
    return changes


def for_target(changes: dict[str, Any], target: str) -> dict[str, Any]:
    """Those of `changes` that this target's settings have."""
    return {name: value for name, value in changes.items() if name in _fields_of(target)}


def describe(changes: dict[str, Any]) -> list[str]:
    """Each change as `parse` reads it."""
    texts = []
    for name, value in sorted(changes.items()):
        parts = value if isinstance(value, tuple) else (value,)
        texts.append(f"{name}={','.join(map(str, parts))}".lower().replace(" ", "-"))
    return texts


def _value(field: dataclasses.Field, text: str) -> Any:
    options = TRUTH if field.type is bool else _options(field)
    if options:
        spelt = text.lower().replace(" ", "-")
        if spelt not in options:
            raise InputError(f"{field.name} cannot be {text!r}; give {' or '.join(options)}.")
        return options[spelt]
    if not isinstance(field.default, tuple):
        return _number(field.name, field.type, text)
    parts = text.split(",")
    if len(parts) != len(field.default):
        example = ",".join(map(str, field.default))
        raise InputError(f"{field.name} cannot be {text!r}; give numbers such as {example}.")
    return tuple(_number(field.name, type(field.default[0]), part) for part in parts)


def _options(field: dataclasses.Field) -> dict[str, Any]:
    """The values by their spelling, which has no spaces, so that make can pass it on."""
    values = field.metadata["options"] or OPTIONS.get(field.name, ())
    return {str(value).replace(" ", "-"): value for value in values}


def _number(name: str, kind: Any, text: str) -> float:
    try:
        value = kind(text)
    except ValueError:
        value = math.nan
    if name in SHARES:
        right, wanted = 0 <= value < 1, "from 0 to under 1"
    elif name in MAY_BE_ZERO:
        right, wanted = 0 <= value < math.inf, "of 0 or more"
    else:
        right, wanted = 0 < value < math.inf, "above 0"
    if not right:
        number = "a whole number" if kind is int else "a number"
        raise InputError(f"{name} cannot be {text!r}; give {number} {wanted}.")
    return value
