"""Small tables whose cells are words and times, such as a list of events."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from common.errors import InputError
from ppgref.io import time_columns
from ppgref.io.formats.decoding import text_blocks
from ppgref.io.names import SECONDS_PER_UNIT
from ppgref.io.recording import Recording
from ppgref.io.source import quoted_name
from ppgref.io.tables.cells import is_clock, is_value, to_number
from ppgref.io.tables.clock import ClockColumn
from ppgref.io.tables.separator import split


def read_cells(path: Path) -> pd.DataFrame:
    """The table's cells as text, "" where empty, under the names in its header."""
    lines = [line for line in "".join(text_blocks(path)).split("\n") if re.search(r"\w", line)]
    separator = max("\t;,|", key=lambda mark: sum(len(split(line, mark)) > 1 for line in lines))
    rows = [split(line, separator) for line in lines]
    for number, names in enumerate(rows[:-1]):
        if sum(map(bool, names)) > 1 and any(map(is_value, rows[number + 1])):
            cells = [(row + [""] * len(names))[: len(names)] for row in rows[number + 1 :]]
            return pd.DataFrame(cells, columns=names)
    raise InputError(f"{quoted_name(path)} holds no table under a header; give it one.")


def seconds_into(recording: Recording, cells: Iterable[str]) -> np.ndarray:
    """Dates, times of day, Unix times or seconds, as seconds from the first sample. NaN if none."""
    texts = list(cells)
    if any(map(is_clock, texts)):
        clock = ClockColumn()
        clock.add(pd.Series(texts, dtype=object))
        clock_s = clock.finish([])
    else:
        numbers = np.array([to_number(text) for text in texts])
        unit = time_columns.epoch_unit(numbers)
        if unit is None:
            return numbers
        clock_s = numbers * SECONDS_PER_UNIT[unit]
    if recording.start_s is None:
        raise InputError("The recording has no clock; give the times in seconds from its start.")
    return np.array([time_columns.seconds_after(each, recording.start_s) for each in clock_s])
