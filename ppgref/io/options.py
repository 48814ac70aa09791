"""What the user says about a file, and the columns that this stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral

from common.errors import InputError
from ppgref.io import roles
from ppgref.io.choosing import RATE_LIMITS_HZ, Choices
from ppgref.io.names import SECONDS_PER_UNIT, time_unit_in
from ppgref.io.source import Column, Key, Source, plain

_FIELD_OF = {
    "--column": "columns",
    "--accel": "accel",
    "--ecg": "ecg",
    "--abp": "abp",
    "--time": "time",
}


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
        object.__setattr__(self, "columns", self.keys("--column"))  # one name, or an array of them
        low_hz, high_hz = RATE_LIMITS_HZ
        if self.rate_hz is not None and not low_hz <= self.rate_hz <= high_hz:
            raise InputError(
                f"A PPG waveform cannot be sampled at {self.rate_hz:g} Hz; give --rate in samples "
                f"a second, from {low_hz} to {high_hz:,}, for a raw signal and not for bpm values."
            )
        if self.time_unit is not None and not time_unit_in(self.time_unit):
            raise InputError(
                f"'{plain(self.time_unit)}' is no unit of time; give --time-unit one of "
                f"{', '.join(SECONDS_PER_UNIT)}."
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(
                f"'{plain(self.decimal)}' is no decimal mark; give --decimal . or a comma."
            )

    def keys(self, option: str) -> list[Key]:
        """The names or indexes that were given for an option."""
        given = getattr(self, _FIELD_OF[option])
        if given is None:
            return []
        is_one = isinstance(given, str | Integral)
        return [given] if is_one else list(given)

    def is_off(self, option: str) -> bool:
        spelled = [str(key).strip().lower() for key in self.keys(option)]
        return option != "--column" and spelled == ["none"]

    def without_accel(self) -> "Options":
        return replace(self, accel=["none"])

    def choices(self, source: Source) -> Choices:
        """The columns that each option names: None leaves the choice open, and [] is 'none'."""
        choices: Choices = {}
        for option in _FIELD_OF:
            columns = self._look_up(source, option)
            if empty := [column for column in columns if not column.has_numbers]:
                raise InputError(
                    f"Column {empty[0].label} holds no numbers; give {option} another."
                )
            choices[option] = columns if self.keys(option) else None
        return choices

    def wanted(self, source: Source) -> list[Column]:
        """The columns to load: those that are named here, and those that could be chosen."""
        named = [column for option in _FIELD_OF for column in self._look_up(source, option)]
        return named + roles.worth_loading(source.columns, needs_ppg=not self.columns)

    def _look_up(self, source: Source, option: str) -> list[Column]:
        keys = self.keys(option)
        if not keys or self.is_off(option):
            return []
        if option not in ("--column", "--accel"):
            return [source.find_one(keys[0], option)]
        found = list(dict.fromkeys(column for key in keys for column in source.find(key, option)))
        if option == "--column" and len(found) > roles.MAX_CHANNELS:
            raise InputError(
                f"A PPG has at most {roles.MAX_CHANNELS} channels, not {len(found)}; give "
                "--column fewer."
            )
        return found
