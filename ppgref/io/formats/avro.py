"""Avro: the raw files of Empatica's EmbracePlus, or else a list of records."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ppgref.io.errors import NoPpgError
from ppgref.io.formats.frames import from_frame
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Column, Request, Source, Start, check_size

_TICK_S = 1e-6


def matches(file: Glimpse) -> bool:
    return file.head.startswith(b"Obj\x01")


def read(path: Path, request: Request) -> Source:
    import fastavro

    records: list[Any] = []
    with path.open("rb") as file:
        for block in fastavro.block_reader(file):
            check_size(len(records) + block.num_records)
            records += block
    if len(records) == 1 and "rawData" in records[0]:
        return _from_embrace_plus(records[0])
    return from_frame(pd.json_normalize(records))


def _from_embrace_plus(session: dict[str, Any]) -> Source:
    """Each sensor has its own start and rate."""
    bvp = session["rawData"].get("bvp")
    if not bvp or not bvp["values"]:
        raise NoPpgError("The EmbracePlus file holds no BVP; give one from when the band was worn.")
    columns = [_column("bvp", bvp["values"], bvp, bvp)]
    accel = session["rawData"].get("accelerometer")
    if accel and accel["x"]:
        ranges = accel["imuParams"]
        range_g = ranges["physicalMax"] - ranges["physicalMin"]
        g_a_count = range_g / (ranges["digitalMax"] - ranges["digitalMin"])
        for axis in "xyz":
            values_g = np.multiply(accel[axis], g_a_count)
            columns.append(_column(f"accelerometer.{axis}", values_g, accel, bvp))
    start = Start(bvp["timestampStart"] * _TICK_S, float(session.get("timezone", 0)))
    return Source(columns, start=start)


def _column(name: str, values: Any, sensor: dict[str, Any], bvp: dict[str, Any]) -> Column:
    lag_s = (sensor["timestampStart"] - bvp["timestampStart"]) * _TICK_S
    rate_hz = float(sensor["samplingFrequency"])
    return Column(name, np.array(values, np.float64), rate_hz=rate_hz, lag_s=lag_s)
