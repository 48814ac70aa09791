"""The tracker's records that are made from a data set, and not taken as they are."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from common.beats import heart_rate, pan_tompkins, pressure_pulses
from common.datasets.record import Record
from common.windows import STEP_S, WINDOW_S, window_starts
from hr_tracker.rhythm import uneven_windows

# Intensive care. The set names no patients, but keeps one patient's records together.
INTENSIVE_CARE_S = 120  # of each record
MOST_RECORDS = 800  # that are read
RUN = 30  # neighbouring records, which stand for a person
RUN_MARGIN = 5  # of those, the last are left out, since the next run may have their patient
AGREE_BPM = 3.0  # the ECG and the pressure wave, for a window to have a label
LEAST_LABELLED = 0.3  # of a record's windows
OFTEN_UNEVEN = 0.3

# Real pulses, played at other speeds.
BANDS_BPM = {
    "12 to 17": (12, 17),
    "22 to 31": (22, 31),
    "32 to 45": (32, 45),
    "190 to 231": (190, 231),
    "232 to 260": (232, 260),
    "290 to 340": (290, 340),
}
REPLAYED_S = 60
STEADY_BPM = 3.0  # the interquartile range of a record that is replayed
LEAST_STEADY = 0.9  # of its windows

MOST_MOTION_S = 40 * 60


def intensive_care(records: Iterable[Record]) -> list[Record]:
    """The start of each record, with the ECG's rate where the pressure wave agrees with it."""
    kept = []
    seen = set()
    for number, record in zip(range(MOST_RECORDS), records, strict=False):
        samples = round(INTENSIVE_CARE_S * record.rate_hz)
        ppg = record.ppg[:samples].copy()
        fingerprint = hashlib.sha256(ppg.tobytes()).digest()
        if len(ppg) < samples or fingerprint in seen or number % RUN >= RUN - RUN_MARGIN:
            continue
        seen.add(fingerprint)

        starts_s = window_starts(samples, record.rate_hz) / record.rate_hz
        beats_s = pan_tompkins(np.asarray(record.ecg)[:samples], record.rate_hz)
        pulses_s = pressure_pulses(np.asarray(record.abp)[:samples], record.rate_hz)
        hr_bpm = heart_rate(beats_s, starts_s)
        pressure_bpm = heart_rate(pulses_s - _delay_s(beats_s, pulses_s), starts_s)
        agrees = np.abs(hr_bpm - pressure_bpm) <= AGREE_BPM
        if agrees.mean() >= LEAST_LABELLED:
            labels = np.where(agrees, hr_bpm, np.nan)
            person = f"run-{number // RUN:02}"
            kept.append(
                Record(record.name, person, record.rate_hz, ppg, hr_bpm=labels, beats_s=beats_s)
            )
    return kept


def _delay_s(beats_s: np.ndarray, pulses_s: np.ndarray) -> float:
    """From a beat to its pulse. Without it, a window would not hold the same beats in both."""
    earlier = np.searchsorted(beats_s, pulses_s) - 1
    delays_s = pulses_s[earlier >= 0] - beats_s[earlier[earlier >= 0]]
    return float(np.median(delays_s)) if len(delays_s) else 0.0


def with_beats(record: Record) -> Record:
    """With the R peaks of its ECG, which tell whether a window is uneven."""
    return replace(record, beats_s=pan_tompkins(np.asarray(record.ecg), record.rate_hz))


def is_often_uneven(record: Record) -> bool:
    is_uneven = uneven_windows(np.asarray(record.beats_s), len(record.labels))
    return bool(np.mean(is_uneven[np.isfinite(record.labels)] == 1) > OFTEN_UNEVEN)


def replayed(records: list[Record]) -> list[Record]:
    """Each steady record, played once at a rate in each band. The band is its name."""
    rng = np.random.default_rng(0)
    played = []
    for record in filter(_is_steady, records):
        for name, band_bpm in BANDS_BPM.items():
            speed = rng.uniform(*band_bpm) / np.nanmedian(record.labels)
            played.append(_at_speed(record, float(speed), name))
    return played


def _is_steady(record: Record) -> bool:
    if np.isfinite(record.labels).mean() < LEAST_STEADY:
        return False
    lower, upper = np.nanpercentile(record.labels, [25, 75])
    return bool(upper - lower < STEADY_BPM)


def _at_speed(record: Record, speed: float, name: str) -> Record:
    rate_hz = speed * record.rate_hz
    ppg = record.ppg[: round(REPLAYED_S * rate_hz)]
    centres_s = window_starts(len(ppg), rate_hz) / rate_hz + WINDOW_S / 2
    source_centres_s = np.arange(len(record.labels)) * STEP_S + WINDOW_S / 2
    hr_bpm = speed * np.interp(speed * centres_s, source_centres_s, record.labels)
    beats_s = None if record.beats_s is None else record.beats_s / speed
    return Record(name, record.person, rate_hz, ppg, hr_bpm=hr_bpm, beats_s=beats_s)


def most_motion(record: Record) -> Record:
    """The stretch in which the wrist moves most, with no labels."""
    accel = np.asarray(record.accel)
    samples = min(round(MOST_MOTION_S * record.rate_hz), len(accel) - 1)
    jerk = np.abs(np.diff(accel, axis=0, prepend=accel[:1])).sum(axis=1)
    moved = np.cumsum(jerk)
    first = int(np.argmax(moved[samples:] - moved[:-samples]))
    stretch = slice(first, first + samples)
    return replace(record, ppg=record.ppg[stretch], accel=accel[stretch], hr_bpm=None)
