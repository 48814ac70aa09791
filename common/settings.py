"""Dataclass fields that say where a setting comes from."""

import dataclasses
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class Provenance(NamedTuple):
    name: str
    value: Any
    origin: str
    note: str


def stated(value: T, where: str) -> T:
    """A setting that the paper gives."""
    return dataclasses.field(default=value, metadata={"origin": "stated", "note": where})


def inferred(value: T, why: str) -> T:
    """A setting that follows from something else in the paper."""
    return dataclasses.field(default=value, metadata={"origin": "inferred", "note": why})


def chosen(value: T, why: str) -> T:
    """A setting that the paper leaves open."""
    return dataclasses.field(default=value, metadata={"origin": "chosen", "note": why})


def provenance(settings: Any) -> list[Provenance]:
    """List every field of a settings object with its value and origin."""
    return [
        Provenance(field.name, getattr(settings, field.name), **field.metadata)
        for field in dataclasses.fields(settings)
    ]
