"""PhysioNet's WFDB records: a .hea header beside its signal files, or beside its segments."""

from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import wfdb

from common.errors import InputError
from ppgref.io.formats.wfdb_headers import wfdb_lines
from ppgref.io.source import Column, Source, check_size, plain

_GAP = "~"  # the name of a segment in which nothing was recorded


def read_wfdb(path: Path) -> Source:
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

    source = Source(columns, why_no_rate="The WFDB header states no sampling rate")
    record_line = wfdb_lines(path.with_suffix(".hea"))[0]
    if len(record_line) < 3:  # it has no rate, and the library has assumed 250 Hz
        for column in columns:
            column.rate_hz = None
    if header.base_time is not None:
        day = header.base_date or date(1970, 1, 1)
        source.start_s = datetime.combine(day, header.base_time, UTC).timestamp()
    return source


def _signals(record_name: Path) -> list[Column]:
    """The signals of a record of one segment. The library makes invalid samples NaN."""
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


def _joined_segments(folder: Path, header: wfdb.MultiRecord) -> list[Column]:
    """Each signal through all segments, NaN where it is absent.

    The library's own joining fails on a gap in a fixed layout, and on a unit that changes.
    """
    frames = sum(header.seg_len)
    joined: dict[tuple[str, int], Column] = {}  # by name, and by the count of earlier namesakes
    if header.layout == "variable":  # its first segment lists the signals, and has no samples
        names = wfdb.rdheader(str(folder / header.seg_name[0])).sig_name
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
