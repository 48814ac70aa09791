"""Where a table that was computed from the recorded fits differs from the committed one."""

import re
from decimal import Decimal

from experiments.report.summary import Summary, Table

NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?")


def first_difference(ours: Summary, committed: Summary) -> str:
    """In words, or "" if there is none."""
    if list(map(_shape, ours.tables)) != list(map(_shape, committed.tables)):
        return "its tables have other rows or columns"
    for table, committed_table in zip(ours.tables, committed.tables, strict=True):
        for row, committed_row in zip(table.rows, committed_table.rows, strict=True):
            for column, cell, expected in zip(table.columns, row, committed_row, strict=True):
                if not _is_the_same(cell, expected):
                    return f"row {row[0]} of {table.name} has {cell} for {expected} under {column}"
    return ""


def _shape(table: Table) -> tuple[str, list[str], int]:
    return table.name, table.columns, len(table.rows)


def _is_the_same(cell: str, expected: str) -> bool:
    """Another processor may round a last decimal the other way."""
    if NUMBER.sub("#", cell) != NUMBER.sub("#", expected):
        return False
    for ours, theirs in zip(_numbers(cell), _numbers(expected), strict=True):
        exponent = int(theirs.as_tuple().exponent)
        if abs(ours - theirs) > (Decimal(10) ** exponent if exponent < 0 else 0):
            return False
    return True


def _numbers(cell: str) -> list[Decimal]:
    return [Decimal(number.replace(",", "")) for number in NUMBER.findall(cell)]
