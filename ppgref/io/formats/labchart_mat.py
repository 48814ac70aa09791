"""LabChart's MATLAB export, in which all channels of all blocks lie end to end in `data`."""

from pathlib import Path
from typing import Any

import numpy as np

from ppgref.io.formats import labchart, mat
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Column, Request, Source, Start
from ppgref.io.time_columns import DAY_S

_VARIABLES = {"data", "datastart", "dataend", "samplerate", "titles"}
_MATLAB_EPOCH_DAYS = 719_529


def matches(file: Glimpse) -> bool:
    return mat.matches(file) and set(mat.variable_names(file.path)) >= _VARIABLES


def read(path: Path, request: Request) -> Source:
    from scipy.io import loadmat

    with path.open("rb") as file:
        export = loadmat(file)
    channels, blocks = export["datastart"].shape
    sources = [
        Source([_column(export, c, block) for c in range(channels)], start=_start(export, block))
        for block in range(blocks)
    ]
    return labchart.joined(sources)


def _column(export: dict[str, Any], channel: int, block: int) -> Column:
    title = str(export["titles"][channel]).strip()
    first = int(export["datastart"][channel, block])  # counted from 1, and -1 for no samples
    last = int(export["dataend"][channel, block])
    if first < 1:
        return Column(title, np.empty(0))
    values = export["data"].ravel()[first - 1 : last].astype(np.float64)
    if "scaleunits" in export:  # an export of 16-bit counts
        values += export["scaleoffset"][channel, block]
        values *= export["scaleunits"][channel, block]
    return Column(title, values, rate_hz=float(export["samplerate"][channel, block]))


def _start(export: dict[str, Any], block: int) -> Start:
    if "blocktimes" not in export:
        return Start()
    return Start(float(export["blocktimes"].ravel()[block] - _MATLAB_EPOCH_DAYS) * DAY_S)
