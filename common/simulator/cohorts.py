"""Simulated people in the shape of each public data set, for `DATA=synthetic`."""

import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from common.datasets.record import Record
from common.datasets.spc import person_of
from common.simulator.heart import SHAPE_TRAITS
from common.simulator.signals import simulate
from common.windows import cut


class _Likeness(NamedTuple):
    people: int
    seconds: int
    rate_hz: float
    channels: int
    hr_bpm: tuple[float, float]
    motion: float
    small_seconds: int = 120
    has_accel: bool = True


_SETS = {
    "spc2015": _Likeness(23, 300, 125.0, 2, (90, 150), 0.6),
    "bami": _Likeness(25, 600, 50.0, 3, (90, 150), 0.6),
    "wrist": _Likeness(7, 300, 256.0, 1, (90, 150), 0.8, small_seconds=200),
    "galaxyppg": _Likeness(3, 1800, 25.0, 1, (70, 100), 0.3, small_seconds=200, has_accel=False),
    "wesad": _Likeness(15, 1800, 64.0, 1, (65, 100), 0.3),
    "bidmc": _Likeness(46, 480, 125.0, 1, (55, 110), 0.0, has_accel=False),
    "uci_cuffless": _Likeness(120, 500, 125.0, 1, (55, 120), 0.0, small_seconds=500),
    "one_month": _Likeness(11, 350, 31.25, 1, (55, 90), 0.0, has_accel=False),
    "perform_af": _Likeness(35, 1200, 125.0, 1, (60, 120), 0.0, has_accel=False),
}
_SMALL_PEOPLE = 8
_SMALL_NUMBERS = {"spc2015": (1, 2, 5, 7, 8, 14, 15, 16), "uci_cuffless": range(1, 41)}
_UCI_SHORTER_S = (0, 0, 120, 240)  # in turn, since PP-Net's Table I-B sorts records by length
_WEEKS_AND_SITTINGS = ((1, 1), (1, 2), (2, 1), (3, 1), (4, 1))


def _seed(text: str) -> int:
    return zlib.crc32(text.encode())


def one(
    name: str,
    person: str,
    seconds: float,
    rate_hz: float,
    channels: int = 1,
    hr_bpm: tuple[float, float] = (55, 110),
    motion: float = 0.0,
    running: bool = False,
    fibrillation: bool = False,
) -> Record:
    """A whole simulated record. The same `person` always has the same pulse shape."""
    traits = np.random.default_rng(_seed(person)).random((1, SHAPE_TRAITS))
    made = simulate(
        _seed(person + name),
        1,
        seconds,
        rate_hz,
        hr_bpm=hr_bpm,
        motion=motion,
        channels=channels,
        traits=traits,
        vitals=True,
        running=running,
        fibrillation=fibrillation,
    )
    ecg, abp = (np.asarray(wave, float)[0] for wave in (made.ecg, made.abp))
    turns = made.turns[0]
    time_s = np.arange(len(ecg)) / rate_hz
    monitor_bpm = cut(made.hr_bpm[0], rate_hz, 1, 1).mean(axis=1)
    breathing = made.breathing[0].astype(float)
    breaths = np.count_nonzero(np.diff(breathing > 0)) / 2
    return Record(
        name,
        person,
        rate_hz,
        made.ppg[0].astype(float),
        made.accel[0].astype(float),
        ecg,
        abp,
        hr_bpm=cut(made.hr_bpm[0].astype(float), rate_hz).mean(axis=1),
        beats_s=np.interp(np.arange(np.ceil(turns[0]), turns[-1]), turns, time_s),
        monitor_bpm=monitor_bpm,
        breathing=breathing,
        monitor_breaths_per_min=np.full(len(monitor_bpm), 60 * breaths / seconds),
    )


def likeness(name: str, small: bool = False) -> list[Record]:
    """Records like those of the set `name`; with `small`, a few short ones."""
    like = _SETS[name]
    numbers = list(range(1, like.people + 1))
    if small:
        numbers = list(_SMALL_NUMBERS.get(name, numbers[:_SMALL_PEOPLE]))
        like = like._replace(seconds=like.small_seconds)
    return [record for number in numbers for record in _records_of(name, number, like)]


def _records_of(name: str, number: int, like: _Likeness) -> list[Record]:
    """The records of one person of the set `name`."""
    person = person_of(number) if name == "spc2015" else f"{name}-{number}"
    seconds = like.seconds
    if name == "uci_cuffless":
        seconds -= _UCI_SHORTER_S[number % len(_UCI_SHORTER_S)]

    def simulated(record_name: str, fibrillation: bool = False) -> Record:
        sensor = (like.rate_hz, like.channels)
        record = one(
            record_name,
            person,
            seconds,
            *sensor,
            like.hr_bpm,
            like.motion,
            fibrillation=fibrillation,
        )
        return record if like.has_accel else replace(record, accel=None)

    if name == "one_month":
        return [
            replace(
                simulated(f"{number}-week{week}-session{sitting}"),
                cuff_mmhg=(120.0, 80.0),
                week=week,
                sitting=sitting,
            )
            for week, sitting in _WEEKS_AND_SITTINGS
        ]
    if name == "perform_af":
        fibrillation = number % 2 == 1
        return [replace(simulated(str(number), fibrillation), fibrillation=fibrillation)]
    return [simulated(str(number))]
