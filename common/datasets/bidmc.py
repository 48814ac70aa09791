"""BIDMC PPG and Respiration (Pimentel et al., IEEE TBME 64(8), 2016): fingers at rest."""

import io
import re

import numpy as np
import pandas as pd

from common.beats import heart_rate, pan_tompkins
from common.datasets.locate import read_set
from common.datasets.record import Record
from common.windows import window_starts

URL = "https://physionet.org/files/bidmc/1.0.0/bidmc_csv/"
RATE_HZ = 125.0


def _columns(content: bytes, *names: str) -> np.ndarray:
    table = pd.read_csv(io.BytesIO(content), skipinitialspace=True, usecols=names)
    return table[list(names)].to_numpy(float)


def load() -> list[Record]:
    """53 recordings of 46 patients. `hr_bpm` is from the ECG, where its beats are steady."""
    files = read_set("bidmc", URL)
    records = []
    names = [path.removesuffix("_Fix.txt") for path in files if path.endswith("_Fix.txt")]
    for name in sorted(names):
        ppg, ecg, breathing = _columns(files[f"{name}_Signals.csv"], "PLETH", "II", "RESP").T
        person = re.findall(r"wdb ID: (\w+)", files[f"{name}_Fix.txt"].decode())[0]
        starts_s = window_starts(len(ppg), RATE_HZ) / RATE_HZ
        hr_bpm = heart_rate(pan_tompkins(ecg, RATE_HZ), starts_s, steady=True)
        monitor_bpm, breaths_per_min = _columns(files[f"{name}_Numerics.csv"], "HR", "RESP").T
        records.append(
            Record(
                name,
                person,
                RATE_HZ,
                ppg[:, None],
                ecg=ecg,
                hr_bpm=hr_bpm,
                monitor_bpm=monitor_bpm,
                breathing=breathing,
                monitor_breaths_per_min=breaths_per_min,
            )
        )
    return records
