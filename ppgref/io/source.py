"""What every format is read into: named columns whose roles are not yet known."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from common.errors import InputError
from ppgref.io.errors import NoColumnError

MAX_SAMPLES = 120_000_000  # 11 days at 125 Hz
MAX_VALUES = 750_000_000
MAX_COLUMNS = 1024
MAX_BYTES = 8_000_000_000
_LONGEST_NAME = 999
_MOST_LISTED = 12
_LONGEST_FILE_NAME = 120

Key = str | int  # a column's name, or its index from 0


@dataclass(frozen=True, eq=False)
class Column:
    """One series of a file. `values` is float64 (samples,), NaN where missing."""

    name: str
    values: np.ndarray
    unit: str = ""
    rate_hz: float | None = None  # set where the file gives this column a rate of its own
    is_clock: bool = False  # written as dates or times of day, and held in seconds
    utc_offset_s: float | None = None  # of such a column, if it states a zone
    lag_s: float = 0.0  # by which a column with a rate of its own starts after the file
    index: int = 0
    rows_per_sample: float = 1.0  # above 1 for a slower signal that was filled in

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        return True

    @property
    def has_numbers(self) -> bool:
        return bool(np.isfinite(self.values[:1]).any() or np.isfinite(self.values).any())

    @property
    def label(self) -> str:
        """How notes and messages refer to the column."""
        return f"{self.index} ('{plain(self.name)}')" if self.name else str(self.index)


class Start(NamedTuple):
    """When a file begins: by a wall clock, and by a timer that other files may share."""

    wall_s: float | None = None  # Unix time, or time of day. A time without a zone counts as UTC.
    utc_offset_s: float | None = None  # 0 for Unix time, and None if no zone is stated
    timer: str | None = None  # the timer's name
    timer_s: float = 0.0


@dataclass(frozen=True)
class Source:
    """The columns of a file, which it numbers, and what the file states about all of them."""

    columns: Sequence[Column]
    rate_hz: float | None = None
    start: Start = field(default_factory=Start)
    notes: tuple[str, ...] = ()
    why_no_rate: str = ""  # the cause to give if it comes to that, where the format knows one
    inserted_markers: tuple[float, ...] = ()  # they stand between samples, not in place of one

    def __post_init__(self) -> None:
        numbered = tuple(
            column if column.index == index else replace(column, index=index)
            for index, column in enumerate(self.columns)
        )
        object.__setattr__(self, "columns", numbered)

    def with_columns(self, changed: Iterable[Column]) -> "Source":
        """A source in which these columns stand in for those of the same index."""
        by_index = {column.index: column for column in changed}
        return replace(self, columns=[by_index.get(c.index, c) for c in self.columns])

    def with_notes(self, *notes: str) -> "Source":
        return replace(self, notes=(*self.notes, *notes))

    def beside(self, column: Column) -> list[Column]:
        """The other columns that have a row for each of this one's."""
        return [c for c in self.columns if c.index != column.index and len(c) == len(column)]

    def find(self, key: Key, keyword: str) -> list[Column]:
        """The columns that an index or a name stands for. A matrix's name gives all of its."""
        text = str(key).strip()
        if text.isdecimal() and len(text) < 9 and int(text) < len(self.columns):
            return [self.columns[int(text)]]
        wanted = plain(text, _LONGEST_NAME)
        named = [column for column in self.columns if column.name]
        names = [(plain(column.name, _LONGEST_NAME), column) for column in named]
        found = (
            [column for name, column in names if name == wanted]
            or [column for name, column in names if name.casefold() == wanted.casefold()]
            or [column for name, column in names if wanted.casefold() in _short_forms(name)]
        )
        if not found:
            raise NoColumnError(
                f"The file has no column '{plain(text)}'; give `{keyword}` one of "
                f"{listing(self.columns, 'or')}."
            )
        return found

    def find_one(self, key: Key, keyword: str) -> Column:
        """The one column that an index or a name stands for."""
        found = self.find(key, keyword)
        if len(found) > 1:
            raise InputError(
                f"'{plain(key)}' stands for {describe(found)}; give `{keyword}` one index."
            )
        return found[0]


class Request(NamedTuple):
    """What a format is told about the reading of a file. Each uses what applies to it."""

    decimal: str | None = None
    sheet: Key | None = None
    wanted: Callable[[Source], list[Column]] | None = None  # picks columns by their headings
    first_rows_only: bool = False


def _short_forms(name: str) -> set[str]:
    """A name without its bracketed unit or index, and without the structs that hold it."""
    bare = name.casefold().split("[")[0].split("(")[0].strip()
    return {bare, bare.rpartition(".")[2]}


def plain(text: object, limit: int = 60) -> str:
    """Text from a file or a user, shortened and without control characters."""
    shown = "".join(c if c.isprintable() else " " for c in str(text)[: 4 * limit])
    shown = " ".join(shown.split()).replace("`", "'")  # backticks mark our keywords
    return shown if len(shown) <= limit else shown[: limit - 1] + "…"


def quoted_name(path: Path) -> str:
    """How notes and messages refer to a file."""
    return f"'{plain(path.name, _LONGEST_FILE_NAME)}'"


def listing(columns: Sequence[Column], conjunction: str = "and") -> str:
    """The labels of the first few columns, as a phrase."""
    return phrase([column.label for column in columns], conjunction)


def phrase(items: Sequence[str], conjunction: str = "and") -> str:
    """'a, b and c', with only a count for the end of a long list."""
    shown = list(items[:_MOST_LISTED])
    if len(items) > len(shown):
        shown.append(f"{len(items) - len(shown)} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {conjunction} {shown[-1]}"


def describe(columns: Sequence[Column]) -> str:
    """'column 1' or 'columns 1 and 2'."""
    noun = "columns" if len(columns) > 1 else "column"
    return f"{noun} {listing(columns)}"


def check_size(samples: int = 0, columns: int = 1, size_bytes: int = 0) -> None:
    """Refuse a file beyond the limits, before its content is held in memory."""
    for amount, limit, what in (
        (samples, MAX_SAMPLES, "samples a signal"),
        (columns, MAX_COLUMNS, "columns"),
        (samples * columns, MAX_VALUES, "values"),
        (size_bytes, MAX_BYTES, "bytes"),
    ):
        if amount > limit:
            raise InputError(
                f"The file is over the limit of {limit:,} {what}; split it into smaller files."
            )
