"""EmotiBit's raw log of packets, and the file that its DataParser writes for each signal."""

import re
from array import array
from pathlib import Path

import numpy as np

from ppgref.io.formats.decoding import first_text, text_blocks
from ppgref.io.formats.text import read_text
from ppgref.io.source import Column, Source, check_size
from ppgref.io.tables import tagged
from ppgref.io.tables.cells import to_number

# Elsewhere PI is a perfusion index and PR a pulse rate, so the tags are spelled out.
_NAMES = {
    "PI": "PI (PPG infrared)",
    "PR": "PR (PPG red)",
    "PG": "PG (PPG green)",
    "AX": "AX (acceleration x)",
    "AY": "AY (acceleration y)",
    "AZ": "AZ (acceleration z)",
}
_BOOKKEEPING = {"packetnumber", "datalength", "typetag", "protocolversion", "datareliability"}
# Milliseconds, packet number, count, tag, version, reliability, and then the samples.
_PACKET = re.compile(
    r"^(?P<ms>\d+)(?P<separator>[,;\t| ]) *\d+\W+(?P<count>\d+)\W+(?P<tag>P[IRG]|A[XYZ])\W+\d+"
    r"\W+\d+(?P=separator)(?P<samples>.*)",
    re.MULTILINE,
)


def read_emotibit(path: Path, decimal: str | None) -> Source:
    if "emotibittimestamp" in first_text(path).lower():
        return _read_parsed(path, decimal)
    return _read_raw(path)


def _read_parsed(path: Path, decimal: str | None) -> Source:
    source = read_text(path, decimal)
    for column in source.columns:
        column.name = _NAMES.get(column.name.upper(), column.name)
        if column.name.lower() == "emotibittimestamp":
            column.unit = "ms"
        elif column.name.lower() in _BOOKKEEPING:
            column.values = np.empty(0)
    return source


def _read_raw(path: Path) -> Source:
    """Every sample of a packet gets the packet's time."""
    tags = list(_NAMES)
    time_ms, codes, samples = array("d"), array("d"), array("d")
    for block in text_blocks(path):
        for packet in _PACKET.finditer(block.replace('"', "")):
            cells = [cell for cell in packet["samples"].split(packet["separator"]) if cell]
            if len(cells) != int(packet["count"]):  # cut short, as at the end of a log
                continue
            samples.extend(_number(cell.replace(",", ".")) for cell in cells)
            time_ms.extend([float(packet["ms"])] * len(cells))
            codes.extend([tags.index(packet["tag"])] * len(cells))
        check_size(len(samples), len(tags))
    time = Column("EmotiBitTimestamp", np.frombuffer(time_ms), "ms")
    tag = Column("TypeTag", np.frombuffer(codes))
    columns = [time, tag, Column("", np.frombuffer(samples))]
    notes: list[str] = []
    return Source(tagged.by_signal(columns, tag, list(_NAMES.values()), notes), notes=notes)


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return to_number(cell)
