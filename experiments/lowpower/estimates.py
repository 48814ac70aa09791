"""Every method's estimates for every window of SPC and BAMI-1, beside the truth."""

from typing import NamedTuple

import numpy as np

from common.datasets.record import Record
from experiments.context import Context
from experiments.lowpower import folds
from experiments.lowpower.networks import Network
from lowpower_hr.peak import highest_peak
from lowpower_hr.real import ANTI_ALIAS
from lowpower_hr.settings import Settings

BAMI_FROM = 101  # its records are numbered on from here, beyond SPC's
GROUPS = {
    "1-6": (1, 6),
    "7-12": (7, 12),
    "1-12": (1, 12),
    "14-23": (14, 23),
    "BAMI-1": (BAMI_FROM, 2 * BAMI_FROM),
}
TEST_GROUP = "7-12"
DECIMATIONS = dict(zip(("filtered", "dropped"), ANTI_ALIAS, strict=True))
RATE_HZ = Settings().rate_hz


class Row(NamedTuple):
    """Estimates for every window, by a network or else by the highest spectral peak."""

    network: Network | None
    decimation: str
    hr_bpm: np.ndarray

    @property
    def name(self) -> str:
        return self.network.name if self.network else "highest spectral peak"


class Truth(NamedTuple):
    """Each window's heart rate, and the number of its record."""

    hr_bpm: np.ndarray
    record: np.ndarray

    def in_group(self, group: str) -> np.ndarray:
        first, last = GROUPS[group]
        return (self.record >= first) & (self.record <= last)


def truth(context: Context) -> Truth:
    records = folds.records(context)
    numbers = [int(record.name) for record in context.records("spc2015")]
    numbers += range(BAMI_FROM, BAMI_FROM + len(records) - len(numbers))
    labels = [record.labels for record in records]
    return Truth(np.concatenate(labels), np.repeat(numbers, list(map(len, labels))))


def by_networks(networks: list[Network]) -> list[Row]:
    return [
        Row(network, decimation, hr_bpm)
        for network in networks
        for decimation, hr_bpm in zip(DECIMATIONS, network.trained["hr_bpm"], strict=True)
    ]


def by_highest_peak(records: list[Record]) -> list[Row]:
    rows = []
    for decimation, anti_alias in DECIMATIONS.items():
        peaks = []
        for record in records:
            ppg = folds.signals(record, RATE_HZ, anti_alias)[:, 0]
            padded = np.append(ppg, ppg[-1])  # decimation may lose a last sample
            peaks.append(highest_peak(padded, RATE_HZ)[: len(record.labels)])
        rows.append(Row(None, decimation, np.concatenate(peaks)))
    return rows


def by_method(rows: list[Row]) -> list[list[Row]]:
    """The rows that differ only in their seed, together."""
    together: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        together.setdefault((row.name, row.decimation), []).append(row)
    return list(together.values())
