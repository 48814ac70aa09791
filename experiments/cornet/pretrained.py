"""Our extension under the paper's protocol: pretrain on other people, then leave one window out."""

import functools
from typing import NamedTuple

import numpy as np
import pandas as pd

from common import splits
from common.metrics.intervals import Estimate, bootstrap
from cornet.pretraining.corpus import Corpus, corpus_of
from cornet.pretraining.stages import ADAPTATION, PRETRAINING, Stage
from cornet.pretraining.train import PRETRAINED
from experiments.context import Context
from experiments.cornet import folds, profiles, table1
from experiments.fits import Data, FitSet, Fold, Plan
from experiments.report.sheet import Sheet, interval

_MIDDLE = Stage(100, learning_rate=0.0005, stretch=0.05, every_channel=False, either_way_up=False)
CANDIDATES = (
    _MIDDLE,
    _MIDDLE._replace(steps=300),
    _MIDDLE._replace(learning_rate=0.00015),
    _MIDDLE._replace(learning_rate=0.0015),
    _MIDDLE._replace(stretch=0.0),
    _MIDDLE._replace(stretch=0.15),
    _MIDDLE._replace(every_channel=True),
)
TUNED_EVERY_NTH_RECORD = 2
TESTED = "CorNET, pretrained"
VALIDATED = "CorNET, pretrained, on validation windows"


class Tuning(NamedTuple):
    """MAEs on validation windows."""

    unadapted: Estimate
    adapted: list[tuple[Stage, Estimate, Estimate]]  # with the change from the first
    records: int
    windows_a_record: int


@functools.lru_cache(maxsize=1)
def corpus(context: Context) -> Corpus:
    """Table I's records, in their order, and then BAMI-1's."""
    return corpus_of(table1.records(context) + context.records("bami"), table1.settings(context))


def stage(context: Context, full: Stage) -> Stage:
    """A stage at this profile's length."""
    return full._replace(steps=max(round(full.steps * context.pick(profiles.PRETRAINED_SHARE)), 1))


def _rows_of(both_sets: Corpus, place: int, windows: np.ndarray, channel: int) -> np.ndarray:
    of_record = np.flatnonzero((both_sets.record == place) & (both_sets.channel == channel))
    return of_record[np.searchsorted(both_sets.window[of_record], windows)]


def _fold(context: Context, data: Data, test: np.ndarray, adaptations: tuple[Stage, ...]) -> Fold:
    settings = table1.settings(context)
    pretraining = stage(context, PRETRAINING)
    adaptations = tuple(stage(context, adaptation) for adaptation in adaptations)
    seed = folds.seed_of(context.seed, data.arrays["record"][test[0, 0]].item(), 0)
    arguments = {"test": test, "pretraining": pretraining, "adaptations": adaptations, "seed": seed}
    steps = pretraining.steps + len(test) * sum(adaptation.steps for adaptation in adaptations)
    cost_s = steps * settings.batch_size * folds.SAMPLE_S
    return Fold.of(PRETRAINED, settings, data, arguments, cost_s)


def _as_data(both_sets: Corpus) -> Data:
    return Data(**both_sets._asdict()).from_source("spc2015+bami")


def folds_of_people(context: Context, both_sets: Corpus) -> list[Fold]:
    """A fit for each fifth of the people, which adapts afresh for each of their test windows."""
    records = table1.records(context)
    each = context.pick(profiles.CONDITION_WINDOWS)
    channel = table1.settings(context).channel
    people = np.array([record.person for record in records])
    data = _as_data(both_sets)
    fits = []
    for _, places in splits.unseen_people(people, profiles.FOLDS, context.seed):
        rows = [
            _rows_of(both_sets, place, folds.window_order(records[place])[:each], channel)
            for place in places
        ]
        fits.append(_fold(context, data, np.concatenate(rows)[:, None], (ADAPTATION,)))
    return fits


def validation_fold(context: Context, both_sets: Corpus) -> Fold:
    """One fit that tries each candidate on the validation windows of half of the records."""
    records = table1.records(context)
    settings = table1.settings(context)
    lines = []
    for place in range(0, len(records), TUNED_EVERY_NTH_RECORD):
        windows = folds.validation_windows(records[place], settings.gap_windows)
        lines.append(_rows_of(both_sets, place, windows, settings.channel))
    return _fold(context, _as_data(both_sets), np.array(lines), CANDIDATES)


def on_everyone(context: Context) -> Fold:
    """The pretraining alone, with nobody left out."""
    settings = table1.settings(context)
    pretraining = stage(context, PRETRAINING)
    arguments = {"pretraining": pretraining, "seed": context.seed}
    cost_s = pretraining.steps * settings.batch_size * folds.SAMPLE_S
    data = _as_data(corpus(context))
    return Fold("cornet.pretraining.train:pretrain", settings, data, arguments, cost_s)


def fit_sets(context: Context) -> Plan:
    yield FitSet(TESTED, folds_of_people(context, corpus(context)))
    yield FitSet(VALIDATED, [validation_fold(context, corpus(context))])


def predictions(context: Context, fits: FitSet) -> pd.DataFrame:
    """A row for each test window, with the estimate after adaptation and the one before."""
    records = table1.records(context)
    both_sets = corpus(context)
    numbers = np.array([int(record.name) for record in records])
    parts = [pd.DataFrame(np.empty((0, 4)), columns=["record", "window", "adapted", "unadapted"])]
    for fold, result in fits.finished:
        rows = fold.arguments["test"].ravel()
        columns = {
            "record": numbers[both_sets.record[rows]],
            "window": both_sets.window[rows],
            "adapted": result["hr_bpm"].ravel(),
            "unadapted": result["unadapted"].ravel(),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts).astype({"record": int, "window": int})


def score_tuning(fits: FitSet) -> Tuning | None:
    if not fits.finished:
        return None
    ((fold, result),) = fits.finished
    truth = fold.data.arrays["hr_bpm"][fold.arguments["test"]]
    unadapted = np.abs(result["unadapted"] - truth).mean(axis=1)
    by_record = np.abs(result["hr_bpm"] - truth).mean(axis=2)
    adapted = []
    for tried, mae in zip(fold.arguments["adaptations"], by_record, strict=True):
        adapted.append((tried, bootstrap(mae), bootstrap(mae - by_record[0])))
    return Tuning(bootstrap(unadapted), adapted, *truth.shape)


def render_tuning(tuning: Tuning, sheet: Sheet) -> None:
    lines = [[0, "", "", "", interval(tuning.unadapted), ""]]
    for place, (tried, mae, change) in enumerate(tuning.adapted):
        channels = "both" if tried.every_channel else "one"
        settings = [tried.steps, f"{tried.learning_rate:g}", f"{tried.stretch:.0%}", channels]
        lines.append([*settings, interval(mae), interval(change) if place else ""])
    sheet.table(
        "adaptation",
        "Adapting the pretrained network, on validation windows, MAE in bpm",
        ["Steps", "Learning rate", "Stretch", "Channels", "MAE [95%]", "Against row 2"],
        lines,
        f"{tuning.windows_a_record} windows in each of {tuning.records} records, whose people the "
        "pretraining left out. Intervals resample records. The test windows get "
        f"{ADAPTATION.steps} steps at {ADAPTATION.learning_rate:g}.",
    )
