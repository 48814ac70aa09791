"""What Table I runs on, at this run's profile."""

import numpy as np

from common.datasets import spc
from common.datasets.record import Record
from cornet import wfpv
from cornet.settings import IdentitySettings, Settings
from experiments.context import Context
from experiments.cornet import folds, profiles
from experiments.cornet.folds import Fit
from experiments.report import protocols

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


def settings(context: Context) -> Settings:
    return context.settings(Settings(epochs=context.pick(profiles.HEART_RATE_EPOCHS)))


def identity_settings(context: Context, comparing: bool = False) -> IdentitySettings:
    """The same whether or not one is `comparing` protocols, so that their rows can be compared."""
    return context.settings(IdentitySettings(epochs=context.pick(profiles.IDENTITY).epochs))


def windows_each(context: Context) -> int:
    return context.pick(profiles.WINDOWS_A_RECORD)


def identity_folds(context: Context) -> int:
    return context.pick(profiles.IDENTITY).folds


def other_protocols(context: Context) -> dict[str, list[Fit]]:
    """The heart-rate fits of each protocol that is not the paper's."""
    used = records(context)
    as_table_1 = settings(context)
    shuffled_folds = context.pick(profiles.SHUFFLED_FOLDS)
    block_folds = context.pick(profiles.BLOCK_FOLDS)
    people = context.pick(profiles.UNSEEN_PEOPLE)
    for_people = context.settings(Settings(epochs=people.epochs))
    return {
        protocols.SHUFFLED: folds.shuffled(used, as_table_1, shuffled_folds, context.seed),
        protocols.BLOCKS: folds.blocks(used, as_table_1, block_folds, context.seed),
        protocols.UNSEEN_PEOPLE: folds.unseen_people(used, for_people, people.folds, context.seed),
    }
