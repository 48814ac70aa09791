"""How commands write tables and pictures."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from common.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

PLOT_DPI = 120
FORMULA_START = r"^(?=\s*[=+\-@])"  # where a spreadsheet would start to compute
# What keeps each column of users' text from it. "./" also leaves a path the same path.
TEXT_MARKS = {"file": "./", "event": "'"}


def write_csv(
    table: "pd.DataFrame", header: bool = True, decimals: Mapping[str, int] | None = None
) -> None:
    """To standard output. Numbers have two decimals, unless `decimals` gives each column's."""
    for column, mark in TEXT_MARKS.items():
        if column in table:
            text = table[column].astype(str).str.replace(FORMULA_START, mark, regex=True)
            table = table.assign(**{column: text.str.replace("\r", " ")})
    table.round(dict(decimals or {})).to_csv(
        sys.stdout,
        header=header,
        index=False,
        float_format=None if decimals else "%.2f",
        lineterminator="\n",
    )
    sys.stdout.flush()


def save_plot(figure: "Figure", path: Path) -> None:
    try:
        figure.savefig(path, dpi=PLOT_DPI)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} cannot be written; give a .png in a folder that exists."
        ) from error


def title_of(name: str) -> str:
    return "".join(filter(str.isprintable, name))
