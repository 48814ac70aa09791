"""The paper's two cohorts: Troika, and PulseID or what stands in for it."""

import functools
import sys
from dataclasses import dataclass, replace

import numpy as np

from common.datasets import spc
from common.datasets.locate import data_folder
from common.datasets.record import Record
from common.errors import InputError
from experiments.context import Context
from experiments.report.ledger import Ledger
from pulseid.preprocess import chunks
from pulseid.settings import PULSEID_PARTS, TROIKA_PARTS, Settings

PULSEID_PEOPLE = 43
PULSEID_S = 240  # of each person
PULSEID_HZ = 200.0
PULSEID_STRANGER_SHARE = 12 / PULSEID_PEOPLE  # Table 2: the impostors of Test
TROIKA_STRANGER_SHARE = 5 / 20
OWN_COHORT = "own cohort"
LEAST_PEOPLE = 4
LEAST_CHUNKS = 10  # of each person


@dataclass(frozen=True)
class Cohort:
    row: str  # the paper's name for it
    name: str  # what it really is
    data: str
    stand_in: bool
    rate_hz: float
    shares: tuple[int, ...]
    stranger_share: float
    records: list[Record]
    spare: list[Record]  # further recordings of its people, which the paper's protocol leaves out

    @property
    def people(self) -> list[str]:
        return sorted({record.person for record in self.records})

    @property
    def strangers(self) -> int:
        return max(round(self.stranger_share * len(self.people)), 1)

    @property
    def targets(self) -> int:
        return len(self.people) - self.strangers

    def chunks(self, settings: Settings, spare: bool = False) -> tuple[np.ndarray, ...]:
        """All chunks, with the person and the recording of each as numbers."""
        records = self.records + self.spare * spare
        x = [chunks(record.ppg, record.rate_hz, settings) for record in records]
        recording = np.repeat(np.arange(len(x)), list(map(len, x)))
        person = np.array([self.people.index(record.person) for record in records])[recording]
        counts = np.bincount(person, minlength=len(self.people))
        if counts.min() < LEAST_CHUNKS:
            name = self.people[counts.argmin()]
            least_s = LEAST_CHUNKS * settings.chunk_s
            raise InputError(
                f"Person {name} has under {least_s:g} s of PPG; add some, or omit them."
            )
        return np.concatenate(x), person, recording


def troika(context: Context) -> Cohort:
    records = context.records("spc2015")
    kept = spc.without_13(records)
    spare = [record for record in records if record not in kept]
    return Cohort(
        row="Troika",
        name="Troika",
        data="spc2015",
        stand_in=False,
        rate_hz=spc.RATE_HZ,
        shares=TROIKA_PARTS,
        stranger_share=TROIKA_STRANGER_SHARE,
        records=kept,
        spare=spare,
    )


def _pulseid(context: Context) -> Cohort:
    folder = context.cohort or data_folder() / "pulseid"
    in_its_place = functools.partial(
        Cohort,
        row="PulseID",
        rate_hz=PULSEID_HZ,
        shares=PULSEID_PARTS,
        stranger_share=PULSEID_STRANGER_SHARE,
        stand_in=True,
        spare=[],
    )
    if not context.synthetic and (context.cohort or folder.is_dir()):
        print(f"Reading {folder}; files with no rate are taken as 200 Hz.", file=sys.stderr)
        records = context.read_cohort(folder, PULSEID_HZ)
        count = len({record.person for record in records})
        if count < LEAST_PEOPLE:
            raise InputError(f"{folder} has {count} people; the partition needs four or more.")
        if context.cohort or count != PULSEID_PEOPLE:
            return in_its_place(name=OWN_COHORT, data=OWN_COHORT, records=records)
        return in_its_place(name="PulseID", data="pulseid", records=records, stand_in=False)
    by_person: dict[str, list[Record]] = {}
    for record in context.records("bidmc"):
        short = replace(record, ppg=record.ppg[: round(PULSEID_S * record.rate_hz)])
        by_person.setdefault(record.person, []).append(short)
    chosen = list(by_person.values())[:PULSEID_PEOPLE]
    first = [recordings[0] for recordings in chosen]
    second = [recordings[1] for recordings in chosen if len(recordings) > 1]
    return in_its_place(name="BIDMC", data="bidmc", records=first, spare=second)


@functools.lru_cache(maxsize=1)
def both(context: Context) -> list[Cohort]:
    return [_pulseid(context), troika(context)]


def entered(context: Context, ledger: Ledger) -> list[Cohort]:
    """Both cohorts, once the ledger knows of them. Each says itself whether it is a stand-in."""
    pulseid, _ = cohorts = both(context)
    ledger.measured_on(", ".join(cohort.data for cohort in cohorts))
    if pulseid.stand_in and not context.synthetic:
        ledger.stand_in = f"{pulseid.name} for the PulseID set"
    return cohorts
