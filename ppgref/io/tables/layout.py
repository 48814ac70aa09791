"""Find where a table's data start, and which rows above give names and units."""

import re
from dataclasses import dataclass

from ppgref.io.errors import NoPpgError
from ppgref.io.names import Role, names_time, role_of_name
from ppgref.io.tables.cells import is_missing, is_value

Row = list[str]

_UNIT = re.compile(
    r"[\[(].*[\])]|(?:[\d.]+ ?)?(?:[mnuµμk]?(?:s|secs?|v|volts?|g|hz)|(?:milli)?seconds?)|mmhg"
    r"|bpm|%|a\.?u\.?|n\.?u\.?|no[_ ]units?|units?|counts?|adc|raw|(?:un)?cal|-|m/.*|h+:mm.*"
)
_LOOK_AHEAD_ROWS = 10
_LOOK_BACK_ROWS = 8
_MOST_HEADER_ROWS = 4
_JUDGED_ROWS = 60


@dataclass
class Layout:
    first: int  # the first row of data
    names: Row
    units: Row

    def widen(self, width: int) -> None:
        """Add unnamed columns until there are `width`."""
        width = max(width, len(self.names))
        self.names = _padded(self.names, width)
        self.units = _padded(self.units, width)


def find_layout(rows: list[Row]) -> Layout:
    """The layout of a table that starts with these rows."""
    sample = [row for row in rows if any(map(is_value, row)) and not _is_comment(row)]
    sample = sample[-min(_JUDGED_ROWS, len(sample) // 2 + 1) :]
    width = max(map(len, sample), default=0)
    counts = [sum(is_value(_cell(row, index)) for row in sample) for index in range(width)]
    numeric = [index for index, count in enumerate(counts) if count > len(sample) / 2]
    numeric = numeric or [index for index, count in enumerate(counts) if count]
    first = _first_data_row(rows, numeric)
    if _numbers_the_columns(rows[first]) and first + 1 < len(rows):
        return Layout(first + 1, [""] * width, [""] * width)
    above = first
    while above and _is_damaged(rows[above - 1], numeric):
        above -= 1
    headers = _header_rows(rows[:above], numeric)
    names, units = _names_and_units(headers)
    if names and len(names) == width - 1 == numeric[-1]:  # R leaves its row names unnamed
        names = ["", *names]
    width = max(width, len(names))
    return Layout(above if headers else first, _padded(names, width), _padded(units, width))


def _cell(row: Row, index: int) -> str:
    return row[index] if index < len(row) else ""


def _padded(row: Row, width: int) -> Row:
    return [_cell(row, index) for index in range(width)]


def _is_comment(row: Row) -> bool:
    return bool(row) and row[0].startswith("#") and not is_missing(row[0])


def _numbers_the_columns(row: Row) -> bool:
    """Whether a row is the header 0,1,2 that pandas gives to unnamed columns."""
    numbers = [str(number) for number in range(len(row))]
    return len(row) > 1 and row in (numbers, ["", *numbers[:-1]])


def _texts(row: Row, numeric: list[int]) -> Row:
    """The cells that hold words where the table has numbers."""
    cells = (_cell(row, index) for index in numeric)
    return [cell for cell in cells if not is_value(cell) and not is_missing(cell)]


def _is_data(row: Row, numeric: list[int]) -> bool:
    filled = sum(bool(_cell(row, index).strip("-")) for index in numeric)
    is_wide = filled > len(numeric) / 2 or (filled > 0 and len(row) > numeric[-1])
    return is_wide and not _texts(row, numeric) and not _is_comment(row)


def _is_damaged(row: Row, numeric: list[int]) -> bool:
    """Whether a row is data with an unreadable cell or two."""
    texts = _texts(row, numeric)
    values = sum(is_value(_cell(row, index)) for index in numeric)
    is_setting = any(text.endswith(("=", ":")) for text in texts)
    return 0 < len(texts) <= values and not (_is_units(texts) or _is_comment(row) or is_setting)


def _is_units(row: Row) -> bool:
    cells = [cell.strip("'").lower() for cell in row if cell]
    return 2 * sum(bool(_UNIT.fullmatch(cell[:40])) for cell in cells) > len(cells)


def _known_names(row: Row) -> int:
    return sum(role_of_name(name) is not Role.UNKNOWN or names_time(name) for name in row)


def _first_data_row(rows: list[Row], numeric: list[int]) -> int:
    """The first row of numbers that more of them follow, with no header in between."""
    filled = [number for number, row in enumerate(rows) if any(row)]
    for position, number in enumerate(filled):
        if not numeric or not _is_data(rows[number], numeric):
            continue
        ahead = [rows[n] for n in filled[position : position + _LOOK_AHEAD_ROWS]]
        others = [_texts(row, numeric) for row in ahead if not _is_data(row, numeric)]
        has_header = any(len(t) == len(numeric) and _known_names(t) for t in others)
        if not has_header and len(others) <= len(ahead) / 2:
            return number
    raise NoPpgError("The file holds no table of numbers; export the samples as CSV, one a row.")


def _header_rows(rows: list[Row], numeric: list[int]) -> list[Row]:
    """The rows just above the data that span the table, the nearest first."""
    headers: list[Row] = []
    for row in reversed(rows[-_LOOK_BACK_ROWS:]):
        if _is_comment(row):
            marked = row[0].lstrip("# ")
            row = row[1:] if not marked and len(row) > numeric[-1] + 1 else [marked, *row[1:]]
            if sum(map(bool, row)) > numeric[-1] + 1:
                continue
        texts = _texts(row, numeric)
        is_rule = any(row) and all(map(is_missing, row))
        if len(texts) > len(numeric) / 2 or (texts and len(row) >= max(2, numeric[-1] + 1)):
            headers.append([cell.strip("' ") for cell in row])
        elif headers and not is_rule:
            break
    return headers[:_MOST_HEADER_ROWS]


def _names_and_units(headers: list[Row]) -> tuple[Row, Row]:
    if not headers:
        return [], []
    named = [row for row in headers if not _is_units(row)] or headers
    names = max(named, key=lambda row: (not any(map(is_value, row)), _known_names(row)))
    below = headers[: headers.index(names)]
    return names, below[0] if below else []
