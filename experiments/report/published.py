"""The papers' printed numbers. They are shown and compared with, and never computed from.

Each `published.toml` holds grids: a `table` label, its `metrics`, and `rows` with a value for each
metric, or nan for none. These keys are given once for a grid, or as a list, by metric:

- `better`: "lower", "higher", "nearer zero", "equal" (a count) or "neither".
- `perfect`: the best possible value where higher is better. It is 1 unless given.
- `quoted = true`: we do not compute the number, or we take it as an input.
- `about`: one of `SUBJECTS`. It is "accuracy" unless given.

The file's `repeats` lists [table], [table, row] or [table, row, metric] for the numbers that the
paper has printed before. They are judged like the others, and not counted again.
"""

import functools
import tomllib
from decimal import Decimal
from importlib import resources
from typing import Any, NamedTuple

Place = tuple[str, str, str]  # table, row, metric
SUBJECTS = ("accuracy", "architecture", "other methods", "data")
DEFAULTS = {"better": "neither", "quoted": False, "perfect": 1, "about": "accuracy"}
SPREADS = ("SD", "SDAE", "sdAE")  # how the names of such metrics end


class Published(NamedTuple):
    value: Decimal  # keeps the printed precision
    better: str
    quoted: bool
    perfect: float = 1
    about: str = "accuracy"
    repeat: bool = False
    is_spread: bool = False  # an SD, of which less is neither better nor a miss

    def __str__(self) -> str:
        return f"{self.value:f}"


@functools.cache
def published(paper: str) -> dict[Place, Published]:
    """A paper's numbers by table, row and metric."""
    text = (resources.files(paper) / "published.toml").read_text(encoding="utf-8")
    document = tomllib.loads(text, parse_float=Decimal)
    repeats = [tuple(start) for start in document.get("repeats", [])]
    numbers = {}
    for grid in document["grid"]:
        for row, values in grid["rows"].items():
            for column, (metric, value) in enumerate(zip(grid["metrics"], values, strict=True)):
                if Decimal(value).is_nan():
                    continue
                place = (grid["table"], row, metric)
                repeat = any(place[: len(start)] == start for start in repeats)
                facts = {"repeat": repeat, "is_spread": metric.endswith(SPREADS)}
                numbers[place] = Published(Decimal(value), **_keys(grid, column), **facts)
    return numbers


def _keys(grid: dict[str, Any], column: int) -> dict[str, Any]:
    given = {key: grid.get(key, default) for key, default in DEFAULTS.items()}
    return {key: each[column] if isinstance(each, list) else each for key, each in given.items()}
