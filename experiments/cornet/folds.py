"""CorNET's fits under each protocol, ordered so that any prefix covers every record."""

from typing import NamedTuple

import numpy as np

from common import splits
from common.datasets import spc
from common.datasets.record import Record
from common.splits import Split
from cornet.preprocess import windows
from cornet.settings import IdentitySettings, Settings
from cornet.train import HEART_RATE, IDENTITY, IDENTITY_CURVE
from experiments.cornet.profiles import FOLDS, JUDGED_WINDOWS
from experiments.fits import Data, FitSet, Fold

SAMPLE_S = 0.0016  # training time of one window on one core
VALIDATION_WINDOWS = 6  # of each record
IDENTITY_VALIDATION_PARTS = 6  # of a fold's training windows, of which one validates
WINDOWS_PER_TESTED = 9  # a short record keeps room for validation windows


class Fit(NamedTuple):
    """A fold, with the record and the window of each of its test rows."""

    fold: Fold
    record: np.ndarray
    window: np.ndarray


class Pool(NamedTuple):
    """The windows of all records, end to end."""

    x: np.ndarray
    record: np.ndarray  # its place in the list of records
    window: np.ndarray  # its place in the record
    person: np.ndarray  # from 0, in the order of the paper's subjects


def as_set(label: str, fits: list[Fit], borrowed: bool = False) -> FitSet:
    return FitSet(label, [fit.fold for fit in fits], fits, borrowed)


def record_data(record: Record, settings: Settings) -> Data:
    x = windows(record.ppg, record.rate_hz, settings)
    data = Data(x=x[: len(record.labels)], hr_bpm=record.labels[: len(x)])
    return data.from_source(f"spc2015/{record.name}")


def heart_rate_fold(settings: Settings, data: Data, split: Split, seed: int, **more: bool) -> Fold:
    arguments = {"train": split.train, "test": split.test, "seed": seed, **more}
    cost_s = len(split.train) * settings.epochs * SAMPLE_S
    return Fold.of(HEART_RATE, settings, data, arguments, cost_s)


def seed_of(run_seed: int, place: int, turn: int) -> int:
    """A seed of its own for the `turn`-th fit of each record or person."""
    return run_seed * 100_000 + place * 1000 + turn


def leave_one_out(records: list[Record], settings: Settings, each: int, seed: int) -> list[Fit]:
    """The paper's protocol (Sec. IV), for the first `each` windows of every record's order."""
    by_record = []
    for record in records:
        tested = window_order(record)[:each]
        count = len(record.labels)
        by_record.append(splits.leave_one_window_out(count, settings.gap_windows, tested))
    return _within_records(records, by_record, settings, seed, trace=True)


def window_order(record: Record) -> np.ndarray:
    """Each record starts at its own offset, so that a short run samples every activity."""
    return splits.spread_order(len(record.labels), int(record.name) * np.sqrt(2) % 1)


def validation_windows(record: Record, gap: int, each: int = VALIDATION_WINDOWS) -> np.ndarray:
    """Evenly spread windows that share no sample with `standard`'s test windows."""
    count = len(record.labels)
    tested = window_order(record)[: min(JUDGED_WINDOWS, count // WINDOWS_PER_TESTED)]
    free = splits.hold_out(count, tested, gap).train
    places = np.linspace(0, len(free) - 1, each + 2)[1:-1].astype(int)
    return np.unique(free[places])


def validation(records: list[Record], settings: Settings, each: int, seed: int) -> list[Fit]:
    """One fit a record, tried on its validation windows."""
    by_record = []
    for record in records:
        held_out = validation_windows(record, settings.gap_windows, each)
        by_record.append([splits.hold_out(len(record.labels), held_out, settings.gap_windows)])
    return _within_records(records, by_record, settings, seed, trace=True)


def shuffled(records: list[Record], settings: Settings, each: int, seed: int) -> list[Fit]:
    by_record = [splits.shuffled_windows(len(r.labels), FOLDS, seed)[:each] for r in records]
    return _within_records(records, by_record, settings, seed, trace=False)


def blocks(records: list[Record], settings: Settings, each: int, seed: int) -> list[Fit]:
    by_record = []
    for place, record in enumerate(records):
        one_series = np.zeros(len(record.labels))
        fifths = splits.contiguous_blocks(one_series, FOLDS, settings.gap_windows)
        by_record.append([fifths[(place + 2 * turn) % FOLDS] for turn in range(each)])
    return _within_records(records, by_record, settings, seed, trace=False)


def _within_records(
    records: list[Record], by_record: list[list[Split]], settings: Settings, seed: int, trace: bool
) -> list[Fit]:
    """A fit for each split: every record's first, then every record's second, and so on."""
    data = [record_data(record, settings) for record in records]
    fits = []
    for turn in range(max(map(len, by_record))):
        for place, record_splits in enumerate(by_record):
            if turn < len(record_splits):
                split = record_splits[turn]
                fit_seed = seed_of(seed, place, turn)
                fold = heart_rate_fold(settings, data[place], split, fit_seed, trace=trace)
                fits.append(Fit(fold, np.full(len(split.test), place), split.test))
    return fits


def pool(records: list[Record], settings: Settings) -> Pool:
    by_record = [record_data(record, settings).arrays["x"] for record in records]
    record = np.repeat(np.arange(len(records)), list(map(len, by_record)))
    window = np.concatenate([np.arange(len(x)) for x in by_record])
    people = [each.person for each in records]
    if spc.are_subjects(people):
        people = [f"{spc.subject_number(name):02}" for name in people]
    person = np.unique(people, return_inverse=True)[1][record]
    return Pool(np.concatenate(by_record), record, window, person)


def _source(records: list[Record]) -> str:
    return "spc2015/" + ",".join(record.name for record in records)


def unseen_people(records: list[Record], settings: Settings, each: int, seed: int) -> list[Fit]:
    pooled = pool(records, settings)
    hr_bpm = np.concatenate([record.labels for record in records])
    data = Data(x=pooled.x, hr_bpm=hr_bpm).from_source(_source(records))
    count = min(FOLDS, pooled.person.max() + 1)
    fits = []
    for split in splits.unseen_people(pooled.person, count, seed)[:each]:
        fold = heart_rate_fold(settings, data, split, seed)
        fits.append(Fit(fold, pooled.record[split.test], pooled.window[split.test]))
    return fits


def identity(
    records: list[Record], settings: IdentitySettings, each: int, seed: int, in_time_order: bool
) -> list[Fold]:
    """`each` of the five folds for every person, starting at a different fold for each."""
    pooled = pool(records, settings)
    data = Data(x=pooled.x, person=pooled.person).from_source(_source(records))
    if in_time_order:
        five = splits.contiguous_blocks(pooled.record, settings.folds, settings.gap_windows)
    else:
        five = splits.shuffled_windows(len(pooled.x), settings.folds, seed, pooled.person)
    folds = []
    for turn in range(each):
        for target in range(pooled.person.max() + 1):
            train, test = five[(target + turn) % settings.folds]
            fit_seed = seed_of(seed, target, turn)
            arguments = {"target": target, "train": train, "test": test, "seed": fit_seed}
            cost_s = len(train) * settings.epochs * SAMPLE_S
            folds.append(Fold.of(IDENTITY, settings, data, arguments, cost_s))
    return folds


def identity_validation(records: list[Record], settings: IdentitySettings, seed: int) -> list[Fold]:
    """Each person's first fold, with a part of its training windows in place of its test."""
    folds = []
    for fold in identity(records, settings, 1, seed, in_time_order=False):
        known = fold.arguments["train"]
        person = fold.data.arrays["person"][known]
        parts = splits.shuffled_windows(len(known), IDENTITY_VALIDATION_PARTS, seed, person)
        train, validation = parts[0]
        arguments = fold.arguments | {"train": known[train], "test": known[validation]}
        folds.append(Fold.of(IDENTITY_CURVE, settings, fold.data, arguments, fold.cost_s))
    return folds
