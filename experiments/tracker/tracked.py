"""What each trained run estimates for the records that it did not see, a row a window."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.archive import Arrays
from common.datasets.record import Record
from common.saved import KEPT_ARRAYS
from experiments.fits import Data, FitSet, Fold
from experiments.tracker.study import (
    CHEAP_SENSORS,
    INVENTED,
    NARROW_FILTERS,
    SETS,
    Run,
    Study,
    trained_runs,
)
from hr_tracker import corpus
from hr_tracker.evaluate import CONDITIONS, FIELDS
from hr_tracker.settings import Decoding, Settings

TESTED = (*SETS, "replayed", CHEAP_SENSORS, *INVENTED, NARROW_FILTERS)
MODES = ("live", "whole")
FEWER_INPUTS = ("no accelerometer", "one channel, accelerometer", "live, one channel")
TIMES_REAL_TIME = 8000  # the tracker's speed on one core
COLUMNS = ["run", "seed", "fold", "set", "record", "person", "condition", "truth", *FIELDS]


class Job(NamedTuple):
    """One run's test records of one data set."""

    run: Run
    set_name: str
    records: list[Record]
    conditions: tuple[str, ...]


def fit_set(study: Study, training: FitSet, label: str, fewer_inputs_too: bool = True) -> FitSet:
    """Track the test records of each finished run of `training`."""
    jobs = []
    folds = []
    for run, weights in trained_runs(training):
        for name in TESTED:
            rows = np.flatnonzero(run.test & (study.sets == name))
            records = [study.records[row] for row in rows]
            if records:
                conditions = _conditions(name, records[0]) if fewer_inputs_too else MODES
                jobs.append(Job(run, name, records, conditions))
                folds.append(fold(run.settings, weights, records, conditions))
    return FitSet(label, folds, jobs)


def _conditions(name: str, record: Record) -> tuple[str, ...]:
    if name == "spc2015":
        return tuple(dict.fromkeys((*CONDITIONS, *FEWER_INPUTS)))
    return MODES if record.accel is None else (*MODES, *FEWER_INPUTS)


def fold(
    settings: Settings, trained: Arrays, records: list[Record], conditions: tuple[str, ...]
) -> Fold:
    arrays = {name: array for name, array in trained.items() if name.startswith(KEPT_ARRAYS)}
    for number, record in enumerate(records):
        arrays[f"ppg_{number}"] = record.ppg
        if record.accel is not None:
            arrays[f"accel_{number}"] = record.accel
    arguments = {"rates_hz": [record.rate_hz for record in records], "conditions": list(conditions)}
    signal_s = sum(len(record.ppg) / record.rate_hz for record in records)
    cost_s = len(conditions) * signal_s / TIMES_REAL_TIME
    function = "hr_tracker.evaluate:run"
    return Fold(function, (settings, Decoding()), Data(**arrays), arguments, cost_s)


def windows(tracking: FitSet) -> pd.DataFrame:
    """One row for each labelled window of a `fit_set`, in each condition.

    The confidence and the interval are the Markov model's, before `calibration`.
    """
    parts = [pd.DataFrame(columns=COLUMNS).astype(dict.fromkeys(["truth", *FIELDS], float))]
    for job, result in tracking.finished:
        place = {
            "run": job.run.name,
            "seed": job.run.seed,
            "fold": job.run.fold,
            "set": job.set_name,
        }
        for number, record in enumerate(job.records):
            for condition in job.conditions:
                part = _of_record(record, job.set_name, result, f"{condition}_{number}")
                parts.append(part.assign(**place, condition=condition))
    frame = pd.concat(parts, ignore_index=True).dropna(subset="truth")
    is_record_13 = (frame["set"] == "spc2015") & (frame["record"] == "13")
    frame = frame[~is_record_13]  # as CorNET leaves it out
    return frame.assign(error=(frame["guess_bpm"] - frame["truth"]).abs())


def _of_record(record: Record, set_name: str, result: Arrays, key: str) -> pd.DataFrame:
    """One record in one condition. `uneven` is the truth: 1, 0, or NaN where it is unknown."""
    count = min(len(record.labels), result[key].shape[1])
    uneven = corpus.is_uneven(record, set_name)[:count]
    pulse_probability, *cues = result[f"cues_{key}"][:count].T
    columns = {"record": record.name, "person": record.person, "truth": record.labels[:count]}
    columns |= dict(zip(FIELDS, result[key][:, :count].astype(float), strict=True))
    columns |= {"fibrillation": np.full(count, bool(record.fibrillation))}
    columns |= {"uneven": uneven, "pulse_probability": pulse_probability}
    columns |= {f"cue_{place}": cue for place, cue in enumerate(cues)}
    return pd.DataFrame(columns)


def of(frame: pd.DataFrame, set_name: str, condition: str) -> pd.DataFrame:
    """The `windows` of one data set in one condition."""
    return frame[(frame["set"] == set_name) & (frame["condition"] == condition)]
