"""The recordings that the tracker trains on, packed for `examples.draw`."""

import numpy as np

from common.datasets.record import Record
from common.filters import bridge_gaps, drop_samples
from common.windows import STEP_S, WINDOW_S
from hr_tracker import invented
from hr_tracker.examples import STORED_HZ, Corpus
from hr_tracker.frontend import LowPass
from hr_tracker.rhythm import uneven_windows

# Each set's share of the examples, when all are used.
SHARES = {
    "spc2015": 0.28,
    "bami": 0.13,
    "wrist": 0.08,
    "galaxyppg": 0.09,
    "bidmc": 0.03,
    "uci_cuffless": 0.03,
    "uneven": 0.04,  # intensive-care records with many uneven windows
    "perform_af": 0.07,
    "replayed": 0.065,  # resting fingers, played slowly or fast
    "wesad": 0.1,
    "simulator": 0.2,
}
# How late a set's labels run, from the best match to estimates for its validation people.
LATE_S = {"bami": 1.0, "galaxyppg": -1.0}
HEALTHY = ("spc2015", "bami", "wrist", "galaxyppg")  # whose rhythm is taken to be even


def simulated(count: int = 400) -> list[Record]:
    """Short records over the whole range of heart rates: from rest to hard movement."""
    wrists = [invented.wrist(number) for number in range(count)]
    return wrists + [invented.resting(number) for number in range(3 * count)]


def pack(records: list[Record], sets: np.ndarray) -> Corpus:
    """`sets` names each record's data set."""
    signals = [_stored(record) for record in records]
    rates = []
    rhythms = []
    for record, name, stored in zip(records, sets, signals, strict=True):
        hr_bpm, uneven = _labels_by_sample(record, name, len(stored))
        rates.append(hr_bpm.astype("float32"))
        rhythms.append(uneven.astype("float32"))
    ends = np.cumsum([len(stored) for stored in signals])
    bounds = np.column_stack([np.r_[0, ends[:-1]], ends - 1])
    return Corpus(np.concatenate(signals), np.concatenate(rates), np.concatenate(rhythms), bounds)


def is_uneven(record: Record, set_name: str) -> np.ndarray:
    """For each labelled window: 1, 0, or NaN where that is unknown."""
    count = len(record.labels)
    if set_name in HEALTHY:
        return np.zeros(count)
    if record.beats_s is None:
        return np.full(count, np.nan)
    return uneven_windows(record.beats_s, count)


def _stored(record: Record) -> np.ndarray:
    raw = np.zeros((len(record.ppg), 6))
    raw[:, : record.ppg.shape[1]] = record.ppg
    if record.accel is not None:
        raw[:, 3:] = record.accel
    raw = bridge_gaps(raw)
    level = raw.mean(axis=0)
    smooth = LowPass(record.rate_hz)(raw - level)
    smooth[:, 3:] += level[3:]  # gravity
    return drop_samples(smooth, record.rate_hz, STORED_HZ).astype("float32")


def _labels_by_sample(record: Record, set_name: str, samples: int) -> tuple[np.ndarray, np.ndarray]:
    """The heart rate of the window centred on each stored sample, and whether it is uneven."""
    if record.hr_bpm is None:
        return np.full(samples, np.nan), np.full(samples, np.nan)
    time_s = np.arange(samples) / STORED_HZ
    centres_s = np.arange(len(record.labels)) * STEP_S + WINDOW_S / 2
    # Reading between two labels also averages out some of their noise.
    labels = np.interp(centres_s + LATE_S.get(set_name, 0.0), centres_s, record.labels)
    hr_bpm = np.interp(time_s, centres_s, labels, np.nan, np.nan)
    return hr_bpm, np.interp(time_s, centres_s, is_uneven(record, set_name))


def shares(sets: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Each record's chance of being drawn, from the name of its set and whether it is used."""
    share = np.zeros(len(sets))
    for name, total in SHARES.items():
        in_set = used & (sets == name)
        share[in_set] = total / max(in_set.sum(), 1)
    return share / share.sum()
