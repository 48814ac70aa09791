"""MIMIC PERform AF (Charlton et al., Physiological Measurement 43(8), 2022): intensive care."""

import re
import tempfile
from pathlib import Path

import numpy as np
import wfdb

from common.beats import heart_rate, pan_tompkins
from common.datasets.locate import read_set
from common.datasets.record import Record
from common.windows import WINDOW_S, touches, window_starts

URL = (
    "https://raw.githubusercontent.com/KhanhLinh-2904/Automatic_AF_Detection/"
    "912f9079d4f8f5b41f0bc6466256e673230f0224/"
)
RATE_HZ = 125.0


def load() -> list[Record]:
    """35 patients' fingers, 19 of them in atrial fibrillation. Missing samples are NaN."""
    with tempfile.TemporaryDirectory() as folder:  # wfdb reads only from disk
        for path, content in read_set("perform_af", URL).items():
            Path(folder, Path(path).name).write_bytes(content)
        return [_record(header) for header in sorted(Path(folder).glob("*.hea"))]


def _record(header: Path) -> Record:
    stored = wfdb.rdrecord(str(header.with_suffix("")))
    kinds = [description.split(",")[0] for description in stored.sig_name]
    signals = dict(zip(kinds, stored.p_signal.T, strict=True))
    name = header.stem.removeprefix("mimic_perform_")
    person = re.findall(r"Subject ID>: (\w+)", header.read_text())[0]
    fibrillation = name.startswith("af_")
    return Record(
        name,
        person,
        RATE_HZ,
        signals["PPG"][:, None],
        ecg=signals["ECG"],
        hr_bpm=_ecg_heart_rate(signals["ECG"], fibrillation),
        breathing=signals.get("resp"),
        fibrillation=fibrillation,
    )


def _ecg_heart_rate(ecg: np.ndarray, fibrillation: bool) -> np.ndarray:
    """In fibrillation an uneven interval is no sign of a missed beat, so its window is kept."""
    starts = window_starts(len(ecg), RATE_HZ)
    hr_bpm = heart_rate(pan_tompkins(ecg, RATE_HZ), starts / RATE_HZ, steady=not fibrillation)
    hr_bpm[touches(np.isnan(ecg), starts, round(WINDOW_S * RATE_HZ))] = np.nan
    return hr_bpm
