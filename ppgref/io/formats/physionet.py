"""PhysioNet's WFDB records: a .hea header beside its signal files, or beside its segments."""

from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import numpy as np

from common.errors import InputError
from ppgref.io.folders import per_folder
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role
from ppgref.io.source import Column, Request, Source, Start, check_size, plain

_GAP = "~"  # the name of a segment in which nothing was recorded
_FIELDS_BEFORE_NAME = 8


def matches(file: Glimpse) -> bool:
    return _header_of(file.path) is not None


def _header_of(path: Path) -> Path | None:
    """The header that a record's name, or one of its signal files, stands for."""
    if not path.is_file():
        header = path.parent / f"{path.name}.hea"
        return header if header.is_file() else None
    namesake = path.with_suffix(".hea")
    if namesake.is_file() and (path.suffix in (".hea", ".dat") or path in companions(namesake)):
        return namesake
    if path.suffix.lower() in (".csv", ".txt"):  # spare a large folder the search
        return None
    return _headers_in(path.parent).get(path)


@per_folder
def _headers_in(files: list[Path]) -> dict[Path, Path]:
    return {part: file for file in reversed(files) for part in companions(file)}


def companions(path: Path) -> dict[Path, Role]:
    """The signal files, or the segments' headers, that a header lists."""
    if path.suffix != ".hea":
        return {}
    lines = _header_lines(path)
    has_segments = bool(lines) and "/" in lines[0][0]
    names = [f"{fields[0]}.hea" if has_segments else fields[0] for fields in lines[1:]]
    return {path.parent / name: Role.OTHER for name in names}


def _header_lines(header: Path) -> list[list[str]]:
    """The fields of each line but the comments. The library is too slow to import for this."""
    lines = [line.split() for line in header.read_text("latin-1").splitlines()]
    return [fields for fields in lines if fields and not fields[0].startswith("#")]


def read(path: Path, request: Request) -> Source:
    import wfdb

    path = _header_of(path) or path
    record_name = path.absolute().with_suffix("")  # an absolute path is never taken for a URL
    header = wfdb.rdheader(str(record_name))
    check_size(header.sig_len or 0, header.n_sig)
    try:
        if isinstance(header, wfdb.MultiRecord):
            columns = _joined_segments(record_name.parent, header)
        else:
            columns = _signals(record_name)
    except FileNotFoundError as error:
        missing = plain(Path(error.filename or "").name)
        raise InputError(
            f"The WFDB record lacks its file '{missing}'; put it beside the header."
        ) from error

    if len(_header_lines(path)[0]) < 3:  # it has no rate, and the library has assumed 250 Hz
        columns = [replace(column, rate_hz=None) for column in columns]
    start = Start()
    if header.base_time is not None:
        day = header.base_date or date(1970, 1, 1)
        start = Start(datetime.combine(day, header.base_time, UTC).timestamp())
    return Source(columns, start=start, why_no_rate="The WFDB header states no sampling rate")


def _signals(record_name: Path) -> list[Column]:
    """The signals of a record of one segment. The library makes invalid samples NaN."""
    import wfdb

    record = wfdb.rdrecord(str(record_name), smooth_frames=False)
    return [
        Column(
            name=record.sig_name[number] or "",
            values=np.asarray(record.e_p_signal[number], np.float64),
            unit=record.units[number] or "",
            rate_hz=float(record.fs) * record.samps_per_frame[number],
        )
        for number in range(record.n_sig)
    ]


def _joined_segments(folder: Path, header: Any) -> list[Column]:
    """Each signal through all segments, NaN where it is absent.

    The library's own joining fails on a gap in a fixed layout, and on a unit that changes.
    """
    frames = sum(header.seg_len)
    joined: dict[tuple[str, int], Column] = {}  # by name, and by the count of earlier namesakes
    if header.layout == "variable":  # its first segment lists the signals, and has no samples
        layout = _header_lines(folder / f"{header.seg_name[0]}.hea")[1:]
        names = [" ".join(fields[_FIELDS_BEFORE_NAME:]) for fields in layout]
        joined = {key: Column(key[0], np.empty(0)) for key in _keys(names)}
    first_frame = 0
    for name, length in zip(header.seg_name, header.seg_len, strict=True):
        signals = _signals(folder / name) if length and name != _GAP else []
        for key, signal in zip(_keys([signal.name for signal in signals]), signals, strict=True):
            per_frame = len(signal.values) // length
            if key not in joined or not len(joined[key].values):
                values = np.full(frames * per_frame, np.nan)
                joined[key] = Column(signal.name, values, signal.unit, signal.rate_hz)
            first = first_frame * per_frame
            joined[key].values[first : first + len(signal.values)] = signal.values
        first_frame += length
    return list(joined.values())


def _keys(names: list[str]) -> list[tuple[str, int]]:
    return [(name, names[:number].count(name)) for number, name in enumerate(names)]
