"""PhysioNet's WFDB records: a .hea header beside its signal files."""

from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import wfdb

from common.errors import InputError
from common.recordings.source import Column, Source, check_size, plain


def read_wfdb(path: Path) -> Source:
    name = str(path.absolute().with_suffix(""))  # an absolute path is never taken for a URL
    header = wfdb.rdheader(name)
    check_size(header.sig_len or 0, header.n_sig)
    try:
        record = wfdb.rdrecord(name, smooth_frames=False)
    except FileNotFoundError as error:
        missing = plain(Path(error.filename or "").name)
        raise InputError(
            f"The WFDB record lacks its file '{missing}'; put it beside the header."
        ) from error
    frame_hz = float(record.fs) if _states_rate(path.with_suffix(".hea")) else None
    columns = [
        Column(label or "", np.asarray(values, np.float64), unit or "", frame_hz and frame_hz * n)
        for label, values, unit, n in zip(
            record.sig_name, record.e_p_signal, record.units, record.samps_per_frame, strict=True
        )
    ]
    source = Source(columns)
    if record.base_time is not None:
        day = record.base_date or date(1970, 1, 1)
        source.start_s = datetime.combine(day, record.base_time, UTC).timestamp()
    return source


def _states_rate(header: Path) -> bool:
    """Whether the record line has a rate. The library assumes 250 Hz where it has none."""
    lines = map(str.split, header.read_text("latin-1").splitlines())
    return len(next(fields for fields in lines if fields and fields[0][0] != "#")) > 2
