"""Sec. II and III-A: labels from the pressure wave and the ECG, and the paper's exclusions."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from common.beats import heart_rate, pan_tompkins
from common.datasets.record import Record
from common.errors import InputError
from common.windows import STEP_S, WINDOW_S, take, touches, window_starts
from ppnet.settings import Selection

RATE_HZ = 125.0
LENGTH, STEP = round(WINDOW_S * RATE_HZ), round(STEP_S * RATE_HZ)
SHORTEST_MINUTES = 4.0  # of Table I-B
REASONS = ("missing samples", "SBP out of range", "DBP out of range", "HR out of range")


class Windows(NamedTuple):
    """Kept windows of many records, whose PPG is stored end to end."""

    ppg: np.ndarray  # (samples,)
    starts: np.ndarray  # (windows,), into `ppg`
    labels: np.ndarray  # (windows, 3): DBP, SBP, HR
    record: np.ndarray  # (windows,), into the arrays below
    minutes: np.ndarray  # (records,), of every record that was read
    duplicate: np.ndarray  # (records,), whether an earlier record has the same PPG
    counts: np.ndarray  # (records, 5): windows at first, and left after each of `REASONS`


def label(record: Record, selection: Selection) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each window's start and labels, and whether it passes each exclusion: (4, windows)."""
    if record.abp is None or record.ecg is None:
        raise InputError("PP-Net needs a pressure wave and an ECG; name them with --abp and --ecg.")
    starts = window_starts(len(record.ppg), RATE_HZ)
    pressure = take(record.abp, starts, LENGTH)
    dbp, sbp = pressure.min(axis=1), pressure.max(axis=1)
    hr = heart_rate(pan_tompkins(record.ecg, RATE_HZ), starts / RATE_HZ)
    missing = ~np.isfinite(record.ppg[:, 0] + record.abp + record.ecg)
    passes = [
        ~touches(missing, starts, LENGTH),
        (selection.sbp_mmhg[0] < sbp) & (sbp < selection.sbp_mmhg[1]),
        (selection.dbp_mmhg[0] < dbp) & (dbp < selection.dbp_mmhg[1]),
        (selection.hr_bpm[0] <= hr) & (hr <= selection.hr_bpm[1]),
    ]
    return starts, np.stack([dbp, sbp, hr], axis=1), np.array(passes)


def ingest(
    records: Iterable[Record], selection: Selection, shortest_minutes: float = SHORTEST_MINUTES
) -> Windows:
    """Label a stream of records at 125 Hz, holding only the PPG that kept windows cover."""
    ppg, stored, seen = bytearray(), 0, set()  # a bytearray grows without a second copy
    starts, labels, owner = [np.empty(0, int)], [np.empty((0, 3))], [np.empty(0, int)]
    minutes, duplicate, counts = [], [], []
    for number, record in enumerate(records):
        minutes.append(len(record.ppg) / RATE_HZ / 60)
        mark = hashlib.sha256(record.ppg.tobytes()).digest()
        duplicate.append(mark in seen)
        seen.add(mark)
        counts.append([len(window_starts(len(record.ppg), RATE_HZ))] + [0] * len(REASONS))
        if minutes[-1] < shortest_minutes or not counts[-1][0]:
            continue
        own_starts, own_labels, passes = label(record, selection)
        left = np.logical_and.accumulate(passes)
        counts[-1][1:] = left.sum(axis=1).tolist()
        firsts = own_starts[left[-1]] // STEP
        blocks = np.unique(firsts[:, None] + np.arange(LENGTH // STEP))
        ppg += take(record.ppg[:, 0], blocks * STEP, STEP).astype("float32").tobytes()
        starts.append((stored + np.searchsorted(blocks, firsts)) * STEP)
        labels.append(own_labels[left[-1]])
        owner.append(np.full(len(firsts), number))
        stored += len(blocks)
    return Windows(
        np.frombuffer(ppg, "float32"),
        np.concatenate(starts),
        np.concatenate(labels),
        np.concatenate(owner),
        np.array(minutes),
        np.array(duplicate),
        np.array(counts),
    )
