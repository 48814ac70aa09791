"""The recordings that the tracker trains on, packed for `examples.draw`."""

import numpy as np

from common.datasets.record import Record
from common.filters import bridge_gaps, drop_samples
from common.windows import STEP_S, WINDOW_S
from hr_tracker import invented
from hr_tracker.examples import STORED_HZ, Corpus
from hr_tracker.frontend import LowPass

# Each set's share of the examples, when all are used.
SHARES = {
    "spc2015": 0.28,
    "bami": 0.13,
    "wrist": 0.06,
    "galaxyppg": 0.09,
    "bidmc": 0.03,
    "uci_cuffless": 0.03,
    "uneven": 0.06,  # intensive-care records with many uneven windows
    "replayed": 0.05,  # resting fingers, played slowly or fast
    "wesad": 0.1,
    "simulator": 0.2,
}
# How late a set's labels run, from the best match to estimates for its validation people.
LATE_S = {"bami": 1.0, "galaxyppg": -1.0}


def simulated(count: int = 400) -> list[Record]:
    """Short records over the whole range of heart rates: from rest to hard movement."""
    wrists = [invented.wrist(number) for number in range(count)]
    return wrists + [invented.resting(number) for number in range(count * 3 // 2)]


def pack(records: list[Record], sets: np.ndarray) -> Corpus:
    """`sets` names each record's data set."""
    signals = []
    rates = []
    for record, name in zip(records, sets, strict=True):
        raw = np.zeros((len(record.ppg), 6))
        raw[:, : record.ppg.shape[1]] = record.ppg
        if record.accel is not None:
            raw[:, 3:] = record.accel
        raw = bridge_gaps(raw)
        smooth = LowPass(record.rate_hz)(raw - raw.mean(axis=0))
        signals.append(drop_samples(smooth, record.rate_hz, STORED_HZ).astype("float32"))
        if record.hr_bpm is None:
            rates.append(np.full(len(signals[-1]), np.nan, "float32"))
            continue
        centres_s = np.arange(len(record.labels)) * STEP_S + WINDOW_S / 2
        # Reading between two labels also averages out some of their noise.
        labels = np.interp(centres_s + LATE_S.get(name, 0.0), centres_s, record.labels)
        time_s = np.arange(len(signals[-1])) / STORED_HZ
        rates.append(np.interp(time_s, centres_s, labels, np.nan, np.nan).astype("float32"))
    ends = np.cumsum([len(packed) for packed in signals])
    bounds = np.column_stack([np.r_[0, ends[:-1]], ends - 1])
    return Corpus(np.concatenate(signals), np.concatenate(rates), bounds)


def shares(sets: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Each record's chance of being drawn, from the name of its set and whether it is used."""
    share = np.zeros(len(sets))
    for name, total in SHARES.items():
        in_set = used & (sets == name)
        share[in_set] = total / max(in_set.sum(), 1)
    return share / share.sum()
