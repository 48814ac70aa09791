"""EDF, EDF+ and BDF files."""

import warnings
from datetime import UTC, datetime
from pathlib import Path

import edfio
import numpy as np

from common.errors import InputError
from ppgref.io.source import Column, Source, Wanted, check_size

_BDF_MARK = b"\xff"


def read_edf(path: Path, wanted: Wanted | None = None) -> Source:
    """The library maps an EDF file into memory, so a signal that is not `wanted` is never read."""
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
    source = Source(columns, start_s=_start_s(edf))
    if any("record" in str(complaint.message) for complaint in complaints):
        source.notes.append("The file's length differs from its header; all whole records count.")

    needed = {column: edf.signals[column.index] for column in wanted(source)} if wanted else {}
    needed = needed or dict(zip(columns, edf.signals, strict=True))
    lengths = [signal.samples_per_data_record * edf.num_data_records for signal in needed.values()]
    check_size(max(lengths), size_bytes=8 * sum(lengths))
    for column, signal in needed.items():
        column.values = np.array(signal.data, np.float64)
    return source


def _start_s(edf: edfio.Edf | edfio.Bdf) -> float | None:
    try:
        return datetime.combine(edf.startdate, edf.starttime, UTC).timestamp()
    except ValueError:  # anonymised or malformed
        return None
