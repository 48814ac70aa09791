"""Excel workbooks. The chosen sheet is read by the rules for delimited text."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from common.errors import InputError
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role, role_of_name
from ppgref.io.source import Request, Source, plain
from ppgref.io.tables.cells import is_value
from ppgref.io.tables.table import read_table

_PREVIEW_ROWS = 300
_BLOCK_ROWS = 50_000


def matches(file: Glimpse) -> bool:
    return "xl/workbook.xml" in file.members


def read(path: Path, request: Request) -> Source:
    import openpyxl

    sheet = request.sheet
    with path.open("rb") as file:
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
        chosen = _data_sheet(sheets) if sheet is None else _named_sheet(sheets, str(sheet))
        lines = _lines(chosen)
        blocks = iter(lambda: "".join(islice(lines, _BLOCK_ROWS)), "")
        source = read_table(blocks, request.decimal, separator="\t")
    if len(sheets) == 1:
        return source
    return source.with_notes(f"Sheet '{plain(chosen.title)}' was read; `sheet` picks another.")


def first_sheet_as_text(path: Path) -> str:
    import openpyxl

    with path.open("rb") as file:
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
        return "".join(_lines(sheets[0]))


def _lines(sheet: Any) -> Iterator[str]:
    return ("\t".join(row).rstrip("\t") + "\n" for row in _rows(sheet))


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some writers state a wrong size
    return ([_text(cell) for cell in row] for row in sheet.iter_rows(values_only=True))


def _text(cell: object) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, float):
        return f"{cell:.16e}"  # a form whose point cannot be taken for a thousands mark
    return "" if cell is None else " ".join(str(cell).replace('"', "").split())


def _named_sheet(sheets: list[Any], key: str) -> Any:
    for sheet in sheets:
        if sheet.title.casefold() == key.casefold():
            return sheet
    if key.isdecimal() and int(key) < len(sheets):
        return sheets[int(key)]
    raise InputError(f"There is no sheet '{plain(key)}'; give `sheet` one of {_titles(sheets)}.")


def _data_sheet(sheets: list[Any]) -> Any:
    """The one sheet with a table of numbers or, of several, the one that names a PPG."""
    cells = {s: [c for row in islice(_rows(s), _PREVIEW_ROWS) for c in row[:999]] for s in sheets}
    counts = {sheet: sum(map(is_value, cells[sheet])) for sheet in sheets}
    enough = min(max(counts.values()), _PREVIEW_ROWS // 2)
    tables = [sheet for sheet in sheets if counts[sheet] >= enough]
    if len(tables) == 1 or not enough:
        return tables[0]
    named = [s for s in tables if Role.PPG in map(role_of_name, [s.title, *cells[s][:200]])]
    if len(named) != 1:
        raise InputError(f"Several sheets hold data; give `sheet` one of {_titles(tables)}.")
    return named[0]


def _titles(sheets: list[Any]) -> str:
    return ", ".join(f"'{plain(sheet.title)}'" for sheet in sheets[:12])
