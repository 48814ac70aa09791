"""The baseline, which trains nothing: how far a minute's median beat is from the enrolment's."""

import numpy as np

from common.beats import pressure_pulses
from common.datasets.record import Record
from common.filters import bandpass, resample
from common.windows import zscore

RATE_HZ = 125.0
BAND_HZ = (0.5, 8.0)
FILTER_ORDER = 2
POINTS = 50  # of a beat, whatever its length


def shape(record: Record) -> np.ndarray:
    ppg = resample(record.ppg[:, 0], record.rate_hz, RATE_HZ)
    ppg = bandpass(ppg, RATE_HZ, BAND_HZ, FILTER_ORDER, zero_phase=True)
    pulses = pressure_pulses(ppg, RATE_HZ) * RATE_HZ
    places = np.linspace(pulses[:-1], pulses[1:], POINTS, axis=1)
    beats = np.interp(places, np.arange(len(ppg)), ppg)
    return zscore(np.median(zscore(beats), axis=0), axis=0)


def likeness(enrolments: list[Record], tests: list[Record]) -> np.ndarray:
    """Minus the distance between their shapes: (enrolments, tests)."""
    enrolled = np.array([shape(record) for record in enrolments])
    tested = np.array([shape(record) for record in tests])
    return np.asarray(-np.linalg.norm(enrolled[:, None] - tested, axis=2))
