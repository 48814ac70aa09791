"""What Table I runs on, at this run's profile."""

import numpy as np
import pandas as pd

from common.datasets import spc
from common.datasets.record import Record
from cornet import wfpv
from cornet.settings import IdentitySettings, Settings
from experiments.context import Context
from experiments.cornet import folds, profiles
from experiments.fits import Plan
from experiments.report import protocols

OTHER_PROTOCOLS = (protocols.SHUFFLED, protocols.BLOCKS, protocols.UNSEEN_PEOPLE)
LAST_TREADMILL_RECORD = 12
WFPV_SETTLING_ON_TREADMILL = 30  # windows, as its author has them
WFPV_SETTLING_ELSEWHERE = 15


def records(context: Context) -> list[Record]:
    return spc.without_13(context.records("spc2015"))


def wfpv_estimates(record: Record) -> np.ndarray:
    """WFPV for each labelled window."""
    on_treadmill = int(record.name) <= LAST_TREADMILL_RECORD
    settling = WFPV_SETTLING_ON_TREADMILL if on_treadmill else WFPV_SETTLING_ELSEWHERE
    return wfpv.estimate(record.ppg, record.accel, record.rate_hz, settling)[: len(record.labels)]


def wfpv_windows(records: list[Record]) -> pd.DataFrame:
    """A row a window, in which `ours` is WFPV's estimate."""
    parts = []
    for record in records:
        columns = {
            "record": int(record.name),
            "window": np.arange(len(record.labels)),
            "truth": record.labels,
            "ours": wfpv_estimates(record),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def settings(context: Context) -> Settings:
    return context.settings(Settings(epochs=context.pick(profiles.HEART_RATE_EPOCHS)))


def identity_settings(context: Context) -> IdentitySettings:
    return context.settings(IdentitySettings(epochs=context.pick(profiles.IDENTITY).epochs))


def other_protocols(context: Context, borrowed: bool) -> Plan:
    """The heart-rate fits of each protocol that is not the paper's."""
    used = records(context)
    as_table_1 = settings(context)
    shuffled_folds = context.pick(profiles.SHUFFLED_FOLDS)
    block_folds = context.pick(profiles.BLOCK_FOLDS)
    people = context.pick(profiles.UNSEEN_PEOPLE)
    for_people = context.settings(Settings(epochs=people.epochs))
    by_protocol = {
        protocols.SHUFFLED: folds.shuffled(used, as_table_1, shuffled_folds, context.seed),
        protocols.BLOCKS: folds.blocks(used, as_table_1, block_folds, context.seed),
        protocols.UNSEEN_PEOPLE: folds.unseen_people(used, for_people, people.folds, context.seed),
    }
    for protocol, fits in by_protocol.items():
        yield folds.as_set(label_of(protocol), fits, borrowed)


def label_of(protocol: str) -> str:
    return f"CorNET, {protocol}"
