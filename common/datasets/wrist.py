"""Wrist PPG During Exercise (Jarchi and Casson, Data 2(1), 2017): 16 records, from an EDF copy."""

from pathlib import Path

import edfio
import numpy as np

from common.beats import heart_rate
from common.datasets.locate import read_set
from common.datasets.record import Record
from common.windows import window_starts

URL = "https://raw.githubusercontent.com/shishakohle/BSP/a2f990043f96f25df7bb69eeee76ef07d628e577/"
RATE_HZ = 256.0


def load() -> list[Record]:
    """Seven people walking, running and cycling. `beats_s` are the publishers' R peaks."""
    files = {Path(path).name: content for path, content in read_set("wrist", URL).items()}
    records = []
    for name in sorted({Path(path).stem for path in files}):
        signals = edfio.read_edf(files[f"{name}.edf"]).signals
        ecg, ppg, accel = (
            np.stack([signal.data for signal in signals if signal.label.startswith(label)], 1)
            for label in ("chest_ecg", "wrist_ppg", "wrist_low_noise")
        )
        rows = map(str.split, files[f"{name}.txt"].decode().splitlines())
        beats_s = np.array([int(row[1]) for row in rows if row[2:3] == ["N"]]) / RATE_HZ
        hr_bpm = heart_rate(beats_s, window_starts(len(ppg), RATE_HZ) / RATE_HZ, steady=True)
        person = f"wrist-{name.split('_')[0]}"
        records.append(
            Record(name, person, RATE_HZ, ppg, accel, ecg[:, 0], hr_bpm=hr_bpm, beats_s=beats_s)
        )
    return records
