"""Table I, heart rate: leave one window out, beside WFPV, baselines and other protocols."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.datasets import spc
from common.datasets.record import Record
from common.metrics.intervals import LEAST_TO_RESAMPLE, Estimate
from common.windows import STEP_S, WINDOW_S
from experiments.context import Context
from experiments.cornet import (
    best_settings,
    figures,
    folds,
    other_methods,
    profiles,
    scores,
    table1,
)
from experiments.fits import Fits, Plan
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number, plus_minus

LABEL = "CorNET heart rate"
PROTOCOL = protocols.LEAVE_ONE_OUT
# By heading: the column of `scores.predictions`, and the protocol of its claims.
BESIDE = {
    "Training mean": ("mean", protocols.TRAINING_MEAN),
    "Nearby labels": ("interpolation", protocols.NEARBY_LABELS),
    "Best epoch*": ("best epoch", protocols.BEST_EPOCH),
}
ACTIVITIES = [f"{speed} km/h, first" for speed in ("1-2", "6-8", "12-15")]
ACTIVITIES += [f"{speed} km/h, second" for speed in ("6-8", "12-15", "1-2")]
LEAST_JUDGED = LEAST_TO_RESAMPLE  # windows of a row; fewer give no interval

Errors = dict[str, tuple[Estimate, Estimate]]  # MAE and SDAE, by row


class Scores(NamedTuple):
    records: list[Record]
    epochs: int
    windows: pd.DataFrame  # as `scores.predictions` gives them
    by_row: Errors
    by_activity: Errors
    correlation: Estimate
    untuned_mae: Estimate  # on the windows apart from those of `cornet-tuning`
    tuned: best_settings.Comparison | None
    beside: pd.DataFrame  # MAE, with a row of Table I and a column for each predictor
    wfpv: other_methods.Scores


def plan(context: Context) -> Plan:
    each = context.pick(profiles.WINDOWS_A_RECORD)
    settings = table1.settings(context)
    fits = folds.leave_one_out(table1.records(context), settings, each, context.seed)
    yield folds.as_set(LABEL, fits)
    yield best_settings.fit_set(context, borrowed=True)
    yield from table1.other_protocols(context, borrowed=True)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    records = table1.records(context)
    settings = table1.settings(context)
    ours = scores.predictions(records, fits[LABEL])
    fewest = min(np.sum(ours["record"] == int(record.name)) for record in records)
    ledger.judged &= bool(fewest >= LEAST_JUDGED)

    by_row = {}
    for row in scores.rows_of(records):
        mae, sdae = by_row[row] = scores.over_fits(scores.in_row(ours, row))
        ledger.claim(("I", row, "MAE"), mae, PROTOCOL)
        ledger.claim(("I", row, "SDAE"), sdae, PROTOCOL)
    correlation = scores.correlation_over_fits(ours)
    ledger.claim(("text", "1-23", "correlation"), correlation, PROTOCOL)
    untuned_mae, _ = scores.over_fits(_apart_from_validation(records, ours, settings.gap_windows))
    tuned = best_settings.compare(context, fits[best_settings.LABEL], ours)
    if tuned:
        ledger.beside(("I", "1-23", "MAE"), tuned.best, protocols.BEST_SETTINGS)

    wfpv = other_methods.score(context.records("spc2015"), ledger)
    beside = _score_beside(records, ours, fits, settings.epochs, ledger)
    by_activity = _score_activities(scores.in_row(ours, "1"), ledger)
    return Scores(
        records,
        settings.epochs,
        ours,
        by_row,
        by_activity,
        correlation,
        untuned_mae,
        tuned,
        beside,
        wfpv,
    )


def _apart_from_validation(records: list[Record], ours: pd.DataFrame, gap: int) -> pd.DataFrame:
    """The windows that share no sample with those on which the open settings were chosen."""
    overlaps = np.zeros(len(ours), bool)
    for record in records:
        in_record = (ours["record"] == int(record.name)).to_numpy()
        distance = ours["window"].to_numpy()[:, None] - folds.validation_windows(record, gap)
        overlaps |= in_record & (np.abs(distance) <= gap).any(axis=1)
    return ours[~overlaps]


def _score_beside(
    records: list[Record], ours: pd.DataFrame, fits: Fits, epochs: int, ledger: Ledger
) -> pd.DataFrame:
    other_protocols = {}
    for protocol in table1.OTHER_PROTOCOLS:
        fit_set = fits[table1.label_of(protocol)]
        frame = scores.predictions(records, fit_set)
        trained_for = fit_set.folds[0].settings.epochs
        heading = protocol if trained_for == epochs else f"{protocol}, {trained_for} epochs"
        if frame["record"].nunique() == len(records):
            other_protocols[heading.capitalize()] = frame

    by_row = {}
    for row in scores.rows_of(records):
        maes = {"Ours": scores.mae_of(ours, "ours", row).value}
        for heading, (column, protocol) in BESIDE.items():
            mae = scores.mae_of(ours, column, row)
            ledger.beside(("I", row, "MAE"), mae, protocol)
            maes[heading] = mae.value
        for heading, frame in other_protocols.items():
            maes[heading] = scores.mae_of(frame, "ours", row).value
        by_row[row] = maes
    return pd.DataFrame.from_dict(by_row, orient="index")


def activity_of(window: pd.Series) -> np.ndarray:
    """The place in `ACTIVITIES` of each window's middle."""
    middle_s = window * STEP_S + WINDOW_S / 2
    return np.searchsorted(np.cumsum(spc.TREADMILL_PLAN_S)[:-1], middle_s, side="right")


def _score_activities(record_1: pd.DataFrame, ledger: Ledger) -> Errors:
    by_activity = {}
    for place, activity in enumerate(ACTIVITIES):
        windows = record_1[activity_of(record_1["window"]) == place]
        mae, sdae = by_activity[activity] = scores.over_fits(windows)
        judged = ledger.judged and mae.n >= LEAST_JUDGED
        ledger.claim(("I", f"1 at {activity}", "MAE"), mae, PROTOCOL, stand_in=not judged)
        ledger.claim(("I", f"1 at {activity}", "SDAE"), sdae, PROTOCOL, stand_in=not judged)
    return by_activity


def render(found: Scores, sheet: Sheet) -> None:
    total = sum(len(record.labels) for record in found.records)
    if len(found.windows) < total:
        sheet.cut(
            f"{len(found.windows):,} of the protocol's {total:,} fits, evenly spread over each "
            f"record, each of {found.epochs} epochs. PROFILE=paper runs all."
        )
    _main_table(found, sheet)
    other_methods.render(found.wfpv, sheet)
    _beside_table(found.beside, sheet)
    _activity_table(found.by_activity, sheet)
    figures.motion(sheet, found.records[0])
    figures.estimates(sheet, found.records, found.windows)


def _main_table(found: Scores, sheet: Sheet) -> None:
    lines = []
    for row, (mae, sdae) in found.by_row.items():
        span = "" if np.isnan(mae.low) else f"{mae.low:.1f} to {mae.high:.1f}"
        published = sheet.printed("I", row, "MAE", "SDAE")
        verdict = sheet.verdict("I", row, "MAE")
        lines.append([row, published, plus_minus(mae, sdae), span, mae.n, verdict])
    note = (
        "Group rows are means of the records. Intervals resample each record's fits. Correlation "
        f"with the ECG: {interval(found.correlation, 3)}; "
        f"published {sheet.printed('text', '1-23', 'correlation')}."
    )
    if found.untuned_mae.n < len(found.windows):
        note += (
            f" On the {found.untuned_mae.n:,} windows that share no sample with the validation "
            f"windows of `make cornet-tuning`, the MAE is {interval(found.untuned_mae)}."
        )
    if tuned := found.tuned:
        note += (
            f" The best open settings, {tuned.epochs} epochs and a filter that runs forwards only, "
            f"give {interval(tuned.best)} on {tuned.best.n:,} windows, where the defaults give "
            f"{number(tuned.default)}."
        )
    sheet.table(
        "table1-hr",
        "CorNET Table I: heart rate, MAE±SDAE in bpm, leaving one window out",
        ["Record", "Published", "Ours", "95% of MAE", "Windows", "Verdict"],
        lines,
        note,
    )


def _beside_table(maes: pd.DataFrame, sheet: Sheet) -> None:
    note = (
        "Nearby labels interpolates the training labels and sees no PPG. *A diagnostic and not a "
        "result: it picks each fit's epoch on its own test window."
    )
    if list(maes) == ["Ours", *BESIDE]:
        note += " `make cornet-protocols` gives the other protocols."
    sheet.table(
        "table1-beside",
        "Beside Table I: baselines on the same windows, and other protocols, MAE in bpm",
        ["Record", *maes],
        [[row, *map(number, values)] for row, values in maes.iterrows()],
        note,
    )


def _activity_table(by_activity: Errors, sheet: Sheet) -> None:
    lines = []
    for activity, (mae, sdae) in by_activity.items():
        published = sheet.printed("I", f"1 at {activity}", "MAE", "SDAE")
        lines.append([activity, published, plus_minus(mae, sdae), mae.n])
    title = "CorNET Table I: record 1 by activity, MAE±SDAE in bpm"
    sheet.table("table1-activity", title, ["Activity", "Published", "Ours", "Windows"], lines)
