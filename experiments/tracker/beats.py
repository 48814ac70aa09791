"""Our beats and their variability against the ECG, beside NeuroKit2."""

from importlib import metadata
from importlib.util import find_spec

import numpy as np
import pandas as pd

from common.archive import Arrays
from common.datasets.record import Record
from common.metrics.intervals import pooled
from experiments.context import Context
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.report.ledger import Ledger
from experiments.report.sheet import NONE, Sheet, interval, number
from experiments.tracker import beat_scores as scores
from experiments.tracker.beat_methods import EVEN, MEASURES, NEUROKIT, NEUROKIT_NORMAL, OURS
from experiments.tracker.study import SETS
from hr_tracker.tracking import shipped

DATA_SETS = ("bidmc", "wrist", "galaxyppg")
DEVELOPMENT = slice(1, None, 3)  # of a set's people in order; also the tracker's validation people
LEAST_PEOPLE = 10  # for an interval over people
SIGNAL_S_A_SECOND = 1000  # roughly, on one core
CONSTANT = "a constant"

PROTOCOL = (
    f"A record is scored in equal stretches of {scores.STRETCH_S // 60} to "
    f"{2 * scores.STRETCH_S // 60} min, or whole if it is shorter. The settings for beats were "
    "chosen on the development people, a third of each set. The shipped tracker, which guides our "
    "beats, was trained on the heart rates of all these people."
)
ABOUT_BEATS = (
    f"Means over stretches. A beat matches within {1000 * scores.TOLERANCE_S:g} ms, after the lag "
    "that suits the method best in that stretch. Even beats, at the true median rate, show what "
    "that gives by chance."
)
ABOUT_RMSSD = (
    f"Medians over stretches. Normal intervals are within {scores.NORMAL_WITHIN:.0%} of the median "
    f"of {scores.USUAL_OF} around them. The reference is the RMSSD of the ECG's normal intervals, "
    "and in the last column that of all its intervals. The constant is the development people's "
    "median."
)


def plan(context: Context) -> Plan:
    for name in DATA_SETS:
        records = context.records(name)
        folds = [_fold(record, find_spec("neurokit2") is not None) for record in records]
        yield FitSet(f"Beats, {SETS[name]}", folds, records)


def score(context: Context, fits: Fits, ledger: Ledger) -> pd.DataFrame:
    ledger.measured_on(", ".join(DATA_SETS))
    return pd.concat(_scored(context, name, fits) for name in DATA_SETS)


def render(stretches: pd.DataFrame, sheet: Sheet) -> None:
    has_neurokit = find_spec("neurokit2") is not None
    rival = "NeuroKit2 needs `make extras`."
    if has_neurokit:
        version = metadata.version("neurokit2")
        rival = f"NeuroKit2 {version} runs `ppg_clean` and `ppg_findpeaks` at their defaults."

    for people in ("test", "development"):
        chosen = stretches[stretches["people"] == people]
        suffix = "" if people == "test" else f"-{people}"
        sheet.table(
            f"beats{suffix}",
            f"Beats against the ECG, {people} people",
            ["Data set, method", "People", "F1 [95%]", "Sensitivity", "Precision"],
            _beat_lines(chosen),
            f"{ABOUT_BEATS} {PROTOCOL} {rival}" if people == "test" else "",
        )
        sheet.table(
            f"rmssd{suffix}",
            f"Absolute error of RMSSD in ms, {people} people",
            [
                "Data set, method",
                "Stretches given",
                "Error",
                "Where ours is given",
                "All intervals",
            ],
            _rmssd_lines(chosen),
            ABOUT_RMSSD if people == "test" else "",
        )
    sheet.table(
        "measures",
        "Absolute error of the other measures, test people",
        ["Data set, measure", "Stretches given", "The ECG's", "Our error", "A constant's"],
        _measure_lines(stretches[stretches["method"] == OURS]),
        "Medians over the stretches in which both we and the ECG's normal intervals give the "
        "measure. The constant is the development people's median.",
    )


def development_people(records: list[Record]) -> list[str]:
    return sorted({record.person for record in records})[DEVELOPMENT]


def _fold(record: Record, has_neurokit: bool) -> Fold:
    arrays: Arrays = {"ppg": record.ppg, "true_s": scores.reference_beats_s(record)}
    if record.accel is not None:
        arrays["accel"] = record.accel
    # The tracker is among the settings so that a new one never meets a stored result.
    settings = {"has_neurokit": has_neurokit, "tracker": shipped()}
    cost_s = len(record.ppg) / record.rate_hz / SIGNAL_S_A_SECOND
    function = "experiments.tracker.beat_methods:run"
    return Fold(function, settings, Data(**arrays), {"rate_hz": record.rate_hz}, cost_s)


def _scored(context: Context, name: str, fits: Fits) -> pd.DataFrame:
    """A row for each stretch of a data set and each method."""
    records = context.records(name)
    development = development_people(records)
    further = [f"{whose}_{measure}" for whose in ("our", "true") for measure in MEASURES]
    no_rows = pd.DataFrame(dict.fromkeys([*scores.Score._fields, *further], np.empty(0)))
    parts = [no_rows.assign(person="", record="")]  # a stopped run may have no others
    for record, columns in fits[f"Beats, {SETS[name]}"].finished:
        parts.append(pd.DataFrame(columns).assign(person=record.person, record=record.name))
    rows = pd.concat(parts, ignore_index=True)

    ours = rows[rows["method"] == OURS]
    usual_ms = ours.loc[ours["person"].isin(development), "normal_rmssd_ms"].median()
    constant = ours.assign(method=CONSTANT, rmssd_ms=usual_ms)
    rows = pd.concat([rows, constant], ignore_index=True)
    is_ours_given = (rows["method"] == OURS) & rows["rmssd_ms"].notna()
    return rows.assign(
        set=SETS[name],
        people=np.where(rows["person"].isin(development), "development", "test"),
        is_ours_given=is_ours_given.groupby([rows["record"], rows["start_s"]]).transform("any"),
    )


def _beat_lines(stretches: pd.DataFrame) -> list[list[str]]:
    lines = []
    detectors = stretches[stretches["method"].isin([OURS, NEUROKIT, EVEN])]
    for (name, method), rows in detectors.groupby(["set", "method"], sort=False):
        matches = rows["matched_beats"]
        sensitivity = matches / rows["true_beats"]
        precision = matches / rows["found_beats"]
        f1 = pooled(rows["person"], 2 * matches / (rows["true_beats"] + rows["found_beats"]))
        people = rows["person"].nunique()
        f1_cell = interval(f1, 3) if people >= LEAST_PEOPLE else number(f1, 3)
        shares = [number(sensitivity.mean(), 3), number(precision.mean(), 3)]
        lines.append([f"{name}, {method}", str(people), f1_cell, *shares])
    return lines


def _rmssd_lines(stretches: pd.DataFrame) -> list[list[str]]:
    lines = []
    estimators = stretches[stretches["method"].isin([OURS, NEUROKIT, NEUROKIT_NORMAL, CONSTANT])]
    for (name, method), rows in estimators.groupby(["set", "method"], sort=False):
        error_ms = (rows["rmssd_ms"] - rows["normal_rmssd_ms"]).abs()
        error_of_all_ms = (rows["rmssd_ms"] - rows["all_rmssd_ms"]).abs()
        medians = map(_median, (error_ms, error_ms[rows["is_ours_given"]], error_of_all_ms))
        lines.append([f"{name}, {method}", f"{error_ms.count()} of {len(rows)}", *medians])
    return lines


def _measure_lines(stretches: pd.DataFrame) -> list[list[str]]:
    lines = []
    for name, rows in stretches.groupby("set", sort=False):
        is_test = rows["people"] == "test"
        for measure, title in MEASURES.items():
            ours, truth = rows[f"our_{measure}"], rows[f"true_{measure}"]
            constant = truth[~is_test].median()
            is_given = is_test & ours.notna() & truth.notna()
            values = (truth, (ours - truth).abs(), (constant - truth).abs())
            medians = [_median(each[is_given]) for each in values]
            lines.append([f"{name}, {title}", f"{is_given.sum()} of {is_test.sum()}", *medians])
    return lines


def _median(errors_ms: pd.Series) -> str:
    return number(errors_ms.median(), 1) if errors_ms.count() else NONE
