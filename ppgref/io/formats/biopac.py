"""BIOPAC's AcqKnowledge files."""

import logging
from pathlib import Path

import numpy as np

from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Column, Request, Source, check_size


def matches(file: Glimpse) -> bool:
    return file.suffix == ".acq"


def read(path: Path, request: Request) -> Source:
    import bioread

    logging.getLogger("bioread").setLevel(logging.CRITICAL)  # it prints the errors that it raises
    lengths = [channel.point_count for channel in bioread.read_headers(str(path)).channels]
    check_size(max(lengths), size_bytes=8 * sum(lengths))
    columns = [
        Column(
            name=channel.name,
            values=np.array(channel.data, np.float64),
            unit=channel.units,
            rate_hz=channel.samples_per_second,
        )
        for channel in bioread.read(str(path)).channels
    ]
    return Source(columns)
