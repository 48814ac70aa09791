"""Our tracker on people and data sets that it never saw, beside other methods."""

from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
import pandas as pd

from common.archive import Arrays
from common.datasets import spc
from common.datasets.record import Record
from experiments.context import Context
from experiments.cornet import table1
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet
from experiments.tracker import (
    accuracy,
    calibration,
    extremes,
    no_pulse,
    profiles,
    sweep,
    tracked,
    trust,
)
from experiments.tracker.study import CHEAP_SENSORS, SETS, Study, trained_runs

# The labels of the sets that `score` reads.
PEOPLE = "Tracking unseen people"
DATA_SETS = "Tracking unseen sets"
ABLATIONS = "Tracking with the ablations"
LIBRARIES = "Other libraries"

SHORT_PROFILES = ("demo", "quick")


class Calibrated(NamedTuple):
    """What needs two finished folds of people, so that one can calibrate the other."""

    trust: trust.Scores
    no_pulse: pd.DataFrame
    extremes: extremes.Scores
    sweep: sweep.Scores


class Scores(NamedTuple):
    accuracy: accuracy.Scores
    calibrated: Calibrated | None
    short_steps: int | None  # of training, where the profile cuts them


def plan(context: Context) -> Plan:
    study = Study(context)
    for_people = study.training(study.unseen_people(), "Tracker, unseen people")
    yield for_people
    people = tracked.fit_set(study, for_people, PEOPLE)
    yield people

    for_sets = study.training(study.unseen_sets(), "Tracker, unseen sets")
    yield for_sets
    yield tracked.fit_set(study, for_sets, DATA_SETS, fewer_inputs_too=False)

    ablations = study.training(study.ablations(), "Ablations", ppg_alone_too=False)
    yield ablations
    yield tracked.fit_set(study, ablations, ABLATIONS, fewer_inputs_too=False)

    yield _other_libraries(table1.records(context))

    if trained := trained_runs(for_people):
        run, weights = trained[0]
        if arrays := calibration.of_other_folds(tracked.windows(people), run.seed, run.fold):
            yield no_pulse.fit_set(run.settings, weights | arrays, context.seed)


def _other_libraries(records: list[Record]) -> FitSet:
    names = [name for name in ("HeartPy", "NeuroKit2") if find_spec(name.lower())]
    data = Data(**{record.name: record.ppg[:, 0] for record in records})
    function = "experiments.tracker.rivals:run"
    folds = [Fold(function, name.lower(), data, {"rate_hz": spc.RATE_HZ}) for name in names]
    return FitSet(LIBRARIES, folds, names)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on(", ".join([*SETS, "wesad"]))
    records = table1.records(context)
    wfpv = {record.name: table1.wfpv_estimates(record) for record in records}
    estimates = {"WFPV": wfpv, **dict(fits[LIBRARIES].finished)}
    baselines = {method: _errors(hr_bpm, records) for method, hr_bpm in estimates.items()}

    people = tracked.windows(fits[PEOPLE])
    sets = tracked.windows(fits[DATA_SETS])
    ablations = tracked.windows(fits[ABLATIONS])
    errors = accuracy.score(people, sets, ablations, baselines, ledger)

    calibrated = None
    people = calibration.cross_fitted(people)
    if len(people):
        pulseless = no_pulse.score(fits.get(no_pulse.LABEL, FitSet("", [])))
        jobs = [job for job, _ in fits[PEOPLE].finished if job.set_name == CHEAP_SENSORS]
        degraded = list(dict.fromkeys(record for job in jobs for record in job.records))
        calibrated = Calibrated(
            trust.score(people, ledger),
            pulseless,
            extremes.score(people),
            sweep.score(people, degraded),
        )
    is_short = context.profile in SHORT_PROFILES
    return Scores(errors, calibrated, context.pick(profiles.STEPS) if is_short else None)


def _errors(hr_bpm: Arrays, records: list[Record]) -> pd.DataFrame:
    """A row for each window that a baseline answered. `hr_bpm` is by the record's name."""
    parts = []
    for record in records:
        error = np.abs(hr_bpm[record.name][: len(record.labels)] - record.labels)
        parts.append(pd.DataFrame({"error": error, "record": record.name, "person": record.person}))
    return pd.concat(parts).dropna()


def render(scores: Scores, sheet: Sheet) -> None:
    if scores.short_steps:
        sheet.cut(f"one seed, and {scores.short_steps} training steps.")
    accuracy.render(scores.accuracy, sheet)
    if scores.calibrated:
        trust.render(scores.calibrated.trust, sheet)
        no_pulse.render(scores.calibrated.no_pulse, sheet)
        extremes.render(scores.calibrated.extremes, sheet)
        sweep.render(scores.calibrated.sweep, sheet)
