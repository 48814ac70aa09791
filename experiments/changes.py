"""`--set NAME=VALUE`: a table with other settings than the paper's."""

import dataclasses
import math
from typing import Any

import cornet.settings
import lowpower_hr.settings
import ppnet.settings
import pulseid.settings
from common.errors import InputError
from experiments.registry import GROUPS, UNTRAINED

HEART_RATE = cornet.settings.Settings
IDENTITY = cornet.settings.IdentitySettings

SETTINGS_OF_TARGET: dict[str, tuple[type, ...]] = {
    "cornet-table1-hr": (HEART_RATE,),
    "cornet-table1-id": (IDENTITY,),
    "cornet-protocols": (HEART_RATE, IDENTITY),
    "cornet-conditions": (HEART_RATE,),
    "cornet-table2": (HEART_RATE,),
    "cornet-table3": (IDENTITY,),
    **{name: (ppnet.settings.Settings,) for name in GROUPS["ppnet"] if name not in UNTRAINED},
    "ppnet-table9": (ppnet.settings.Settings,),
    "pulseid-table3": (pulseid.settings.Settings,),
    "pulseid-protocols": (pulseid.settings.Settings,),
    "lowpower-table": (lowpower_hr.settings.Settings,),
}
# What the data's labels or a table's own rows decide.
FIXED: dict[type, set[str]] = {
    HEART_RATE: {"window_s", "step_s"},
    IDENTITY: {"window_s", "step_s", "folds", "loss", "scale_labels"},
    ppnet.settings.Settings: {"rate_hz", "window_s", "folds"},
    pulseid.settings.Settings: {"rate_hz", "chunk_s"},
    lowpower_hr.settings.Settings: {"domain", "rate_hz", "window_s"},
}
# Settings whose values are Keras's or the data's to name, and the values that the tables take.
OPTIONS = {"loss": ("mae", "mse", "huber"), "padding": ("valid", "same"), "channel": (0, 1)}
SHARES = {"dropout", "momentum", "norm_momentum", "max_fmr", "real_share"}
MAY_BE_ZERO = {"gap_windows", "label_sd_bpm", "snr_db"}
TRUTH = {"true": True, "false": False}


def open_fields(settings_class: type) -> dict[str, dataclasses.Field]:
    fixed = FIXED.get(settings_class)
    if fixed is None:
        return {}
    return {f.name: f for f in dataclasses.fields(settings_class) if f.name not in fixed}


def parse(assignments: list[str], targets: list[str]) -> dict[str, Any]:
    """Turn "NAME=VALUE" into values, refusing any that none of the `targets` can take."""
    fields: dict[str, dataclasses.Field] = {}
    for target in targets:
        for settings_class in SETTINGS_OF_TARGET.get(target, ()):
            fields = open_fields(settings_class) | fields
    if assignments and not fields:
        raise InputError(f"This table has nothing to --set; give {', '.join(SETTINGS_OF_TARGET)}.")
    changes = {}
    for assignment in assignments:
        name, _, text = (part.strip() for part in assignment.partition("="))
        if name not in fields:
            raise InputError(f"There is no setting {name!r}; give {', '.join(sorted(fields))}.")
        changes[name] = _value(fields[name], text)
    return changes


def for_target(changes: dict[str, Any], target: str) -> dict[str, Any]:
    """Those of `changes` that this target's settings have."""
    classes = SETTINGS_OF_TARGET.get(target, ())
    return {n: v for n, v in changes.items() if any(n in open_fields(c) for c in classes)}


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
