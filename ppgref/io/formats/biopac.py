"""BIOPAC's AcqKnowledge files."""

import logging
from pathlib import Path

import bioread
import numpy as np

from ppgref.io.source import Column, Source, check_size

logging.getLogger("bioread").setLevel(logging.CRITICAL)  # it prints the errors that it raises


def read_acq(path: Path) -> Source:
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
