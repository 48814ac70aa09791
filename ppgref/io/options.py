"""What the user says about a file, and the columns that this stands for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from common.errors import InputError
from ppgref.io.candidates import worth_loading
from ppgref.io.channels import MAX_CHANNELS
from ppgref.io.names import SECONDS_PER_UNIT, time_unit_in
from ppgref.io.source import Column, Key, Request, Source, plain

RATE_LIMITS_HZ = (8, 100_000)
_COLUMN_KEYWORDS = ("columns", "accel", "ecg", "abp", "time")


@dataclass(frozen=True)
class Options:
    """The keywords of `read_recording` that apply within one file."""

    rate_hz: float | None = None
    columns: Sequence[Key] | None = None
    accel: Sequence[Key] | None = None
    ecg: Key | None = None
    abp: Key | None = None
    time: Key | None = None
    time_unit: str | None = None
    decimal: str | None = None
    sheet: Key | None = None

    def __post_init__(self) -> None:
        low_hz, high_hz = RATE_LIMITS_HZ
        if self.rate_hz is not None and not low_hz <= self.rate_hz <= high_hz:
            raise InputError(
                f"A PPG waveform cannot be sampled at {self.rate_hz:g} Hz; give `rate_hz` in "
                f"samples a second, from {low_hz} to {high_hz:,}, for a raw signal and not for "
                "bpm values."
            )
        if self.time_unit is not None and not self.unit:
            raise InputError(
                f"'{plain(self.time_unit)}' is no unit of time; give `time_unit` one of "
                f"{', '.join(SECONDS_PER_UNIT)}."
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(
                f"'{plain(self.decimal)}' is no decimal mark; give `decimal` a point or a comma."
            )

    @property
    def unit(self) -> str | None:
        return time_unit_in(self.time_unit or "")

    @property
    def request(self) -> Request:
        return Request(self.decimal, self.sheet, self._wanted)

    def keys(self, keyword: str) -> list[Key]:
        """The names or indexes that were given for a keyword."""
        given = getattr(self, keyword)
        if given is None:
            return []
        return [given] if np.ndim(given) == 0 else list(given)

    def is_off(self, keyword: str) -> bool:
        spelled = [str(key).strip().lower() for key in self.keys(keyword)]
        return keyword != "columns" and spelled == ["none"]

    def given(self, source: Source, keyword: str) -> list[Column]:
        """The columns that a keyword names."""
        keys = self.keys(keyword)
        if not keys or self.is_off(keyword):
            return []
        if keyword not in ("columns", "accel"):
            return [source.find_one(keys[0], keyword)]
        found = list(dict.fromkeys(column for key in keys for column in source.find(key, keyword)))
        if keyword == "columns" and len(found) > MAX_CHANNELS:
            raise InputError(
                f"A PPG has at most {MAX_CHANNELS} channels, not {len(found)}; give `columns` "
                "fewer."
            )
        return found

    def all_given(self, source: Source) -> dict[Column, str]:
        """Every column that is named, with its keyword."""
        return {c: keyword for keyword in _COLUMN_KEYWORDS for c in self.given(source, keyword)}

    def _wanted(self, source: Source) -> list[Column]:
        could_be_chosen = worth_loading(source.columns, needs_ppg=not self.keys("columns"))
        return [*self.all_given(source), *could_be_chosen]
