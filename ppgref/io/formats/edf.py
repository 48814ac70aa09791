"""EDF, EDF+ and BDF files."""

import warnings
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from common.errors import InputError
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Column, Request, Source, Start, check_size

_BDF_MARK = b"\xff"


def matches(file: Glimpse) -> bool:
    has_version = file.head.startswith((b"0       ", _BDF_MARK + b"BIOSEMI"))
    has_date_and_time = file.head[170:171] == file.head[178:179] == b"."
    return file.suffix in (".edf", ".bdf") or (has_version and has_date_and_time)


def read(path: Path, request: Request) -> Source:
    """The library maps an EDF file into memory, so a signal that is not wanted is never read."""
    import edfio

    with path.open("rb") as file:
        read = edfio.read_bdf if file.read(1) == _BDF_MARK else edfio.read_edf
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        edf = read(path, header_encoding="latin-1")
    if edf.reserved[3:5] == "+D" and not edf.is_continuous:
        raise InputError(
            "The file is a discontinuous EDF+ recording; export each stretch as a file of its "
            "own, or the whole as CSV with a time column."
        )
    columns = [
        Column(signal.label, np.empty(0), signal.physical_dimension, signal.sampling_frequency)
        for signal in edf.signals
    ]
    source = Source(columns, start=_start(edf))
    if any("record" in str(complaint.message) for complaint in complaints):
        source = source.with_notes(
            "The file's length differs from its header; whole records count."
        )

    needed = (request.wanted and request.wanted(source)) or source.columns
    signals = {column: edf.signals[column.index] for column in needed}
    lengths = [signal.samples_per_data_record * edf.num_data_records for signal in signals.values()]
    check_size(max(lengths), size_bytes=8 * sum(lengths))
    return source.with_columns(
        replace(column, values=np.array(signal.data, np.float64))
        for column, signal in signals.items()
    )


def _start(edf: Any) -> Start:
    try:
        return Start(datetime.combine(edf.startdate, edf.starttime, UTC).timestamp())
    except ValueError:  # anonymised or malformed
        return Start()
