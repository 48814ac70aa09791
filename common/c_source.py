"""Numbers as C source."""

import textwrap

import numpy as np
from numpy.typing import ArrayLike

LINE = 100  # characters


def literal(value: float) -> str:
    """A whole number as an int, and any other as the shortest float that reads back the same."""
    if isinstance(value, int | np.integer):
        return str(int(value))
    return f"{np.float32(value)!s}f"


def define(name: str, value: float) -> str:
    text = literal(value)
    return f"#define {name} ({text})" if value < 0 else f"#define {name} {text}"


def braced(values: ArrayLike) -> str:
    """The initialiser of an array, flattened."""
    numbers = ", ".join(map(literal, np.ravel(values)))
    indent = " " * 4
    lines = textwrap.fill(
        numbers, LINE, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
    return f"{{\n{lines}\n}}"
