"""Columns in hexadecimal, as firmware logs them, rewritten as decimal before they are parsed."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ppgref.io.tables.layout import Row
from ppgref.io.tables.separator import SPACES, split

_CELL = re.compile(r"(?:0x)?([0-9a-f]{1,8})", re.IGNORECASE)
_PROOF = re.compile(r"[a-dfx]", re.IGNORECASE)  # 12e3 is also a decimal number
_JUDGED_ROWS = 200
_LEAST_SHARE = 0.9  # of the cells
_LEAST_VALUES = 8  # an address or a state has fewer
_LEAST_PROOFS = 3  # one damaged cell proves nothing


def hexadecimal_columns(rows: list[Row]) -> dict[int, int | None]:
    """By index, each with its number of bits if it is in two's complement."""
    rows = [row for row in rows if any(row)][-_JUDGED_ROWS:]
    found = {}
    for index in range(max(map(len, rows), default=0)):
        cells = [row[index] for row in rows if index < len(row) and _CELL.fullmatch(row[index])]
        proofs = sum(bool(_PROOF.search(cell)) for cell in cells)
        is_throughout = len(cells) >= _LEAST_SHARE * len(rows)
        if is_throughout and proofs >= _LEAST_PROOFS and len(set(cells)) >= _LEAST_VALUES:
            found[index] = _signed_bits(cells)
    return found


def _signed_bits(cells: list[str]) -> int | None:
    """A wave is signed if it is smoother so."""
    bits = 4 * max(len(cell.lower().removeprefix("0x")) for cell in cells)

    def roughness(signed_bits: int | None) -> int:
        values = [_value(cell, signed_bits) for cell in cells]
        return sum(abs(after - before) for before, after in pairwise(values))

    return bits if roughness(bits) < roughness(None) else None


def _value(cell: str, signed_bits: int | None) -> int:
    value = int(cell, 16)
    is_negative = signed_bits and value >= 2 ** (signed_bits - 1)
    return value - (1 << signed_bits) if signed_bits and is_negative else value


def in_decimal(
    blocks: Iterator[str], separator: str, columns: dict[int, int | None]
) -> Iterator[str]:
    """The same blocks with those columns in decimal. Headings such as "adc" stay."""
    between = " " if separator == SPACES else separator
    is_in_body = False
    for block in blocks:
        lines = block.split("\n")
        for number, line in enumerate(lines):
            row = split(line, separator)
            indexes = [i for i in columns if i < len(row) and _CELL.fullmatch(row[i])]
            is_in_body = is_in_body or any(not row[index].isalpha() for index in indexes)
            if is_in_body and indexes:
                for index in indexes:
                    row[index] = str(_value(row[index], columns[index]))
                lines[number] = between.join(row)
        yield "\n".join(lines)
