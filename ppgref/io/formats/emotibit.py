"""EmotiBit's raw log of packets, and the file that its DataParser writes for each signal."""

import re
from array import array
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from ppgref.io.folders import per_folder
from ppgref.io.formats import text
from ppgref.io.formats.decoding import first_text, text_blocks
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role
from ppgref.io.source import Column, Request, Source, check_size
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
_PPG_PACKET = re.compile(r'^"?(?:\d+\W{1,3}){3}P[IRG]\W{1,3}(?:\d+\W{1,3}){2}', re.MULTILINE)
_PARSED_NAME = re.compile(r"(?P<log>.+)_(?P<tag>[A-Z][A-Z0-9%]|info|time[sS]ync\w*)")
_ROLE_OF_TAG = {tag: Role.PPG if tag.startswith("P") else Role.ACCEL for tag in _NAMES}


def matches(file: Glimpse) -> bool:
    return _is_parsed(file.text) or bool(_PPG_PACKET.search(file.text))


def _is_parsed(first_lines: str) -> bool:
    return "emotibittimestamp" in first_lines.lower()


def read(path: Path, request: Request) -> Source:
    if not _is_parsed(first_text(path)):
        return _read_raw(path)
    source = text.read(path, request)
    return source.with_columns(map(_explained, source.columns))


def _explained(column: Column) -> Column:
    if column.name.lower() == "emotibittimestamp":
        return replace(column, unit="ms")
    if column.name.lower() in _BOOKKEEPING:
        return replace(column, values=np.empty(0))
    return replace(column, name=_NAMES.get(column.name.upper(), column.name))


def companions(path: Path) -> dict[Path, Role]:
    """Of a PPG's file, the raw log and all that was parsed from it. Of any other, the PPG's."""
    name = _PARSED_NAME.fullmatch(path.stem)
    if not name:
        return {}
    parts = _parsed_files_in(path.parent).get(name["log"], {})
    if _ROLE_OF_TAG.get(name["tag"]) is not Role.PPG:
        return {file: role for file, role in parts.items() if role is Role.PPG}
    raw_log = {path.with_stem(name["log"]): Role.OTHER}
    return raw_log | {file: role for file, role in parts.items() if file != path}


@per_folder
def _parsed_files_in(files: list[Path]) -> dict[str, dict[Path, Role]]:
    by_log: dict[str, dict[Path, Role]] = defaultdict(dict)
    for file in files:
        if name := _PARSED_NAME.fullmatch(file.stem):
            by_log[name["log"]][file] = _ROLE_OF_TAG.get(name["tag"], Role.OTHER)
    return by_log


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
    source = Source([time, tag, Column("", np.frombuffer(samples))])
    return tagged.by_signal(source, tag_index=1, tags=list(_NAMES.values()))


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return to_number(cell)
