"""Table I, heart rate: leave one window out, beside WFPV, baselines and other protocols."""

import numpy as np
import pandas as pd

from common.datasets import spc
from common.datasets.record import Record
from common.metrics.intervals import LEAST_TO_RESAMPLE, Estimate
from common.windows import STEP_S, WINDOW_S
from experiments.context import Context
from experiments.cornet import figures, folds, plan, scores
from experiments.cornet.scores import GROUPS
from experiments.report import protocols
from experiments.report.sheet import Sheet, interval, number, plus_minus

PROTOCOL = protocols.LEAVE_ONE_OUT
BESIDE = {
    "mean": protocols.TRAINING_MEAN,
    "interpolation": protocols.NEARBY_LABELS,
    "best epoch": protocols.BEST_EPOCH,
}
ACTIVITIES = [f"{speed} km/h, first" for speed in ("1-2", "6-8", "12-15")]
ACTIVITIES += [f"{speed} km/h, second" for speed in ("6-8", "12-15", "1-2")]
LEAST_JUDGED = LEAST_TO_RESAMPLE  # windows of a row; fewer give no interval


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "cornet", "spc2015")
    records = plan.records(context)
    settings = plan.settings(context)
    fits = folds.leave_one_out(records, settings, plan.windows_each(context), context.seed)
    ours = scores.predictions(context, records, fits, "CorNET heart rate")

    total = sum(len(record.labels) for record in records)
    if len(ours) < total:
        fewest = min(np.sum(ours["record"] == int(record.name)) for record in records)
        sheet.cut(
            f"{len(ours):,} of the protocol's {total:,} fits, evenly spread over each record, "
            f"each of {settings.epochs} epochs. PROFILE=paper runs all.",
            judged=fewest >= LEAST_JUDGED,
        )
    rows = [record.name for record in records] + list(GROUPS)
    _main_table(sheet, ours, rows, _apart_from_validation(records, ours, settings.gap_windows))
    _other_methods(sheet, context.records("spc2015"))
    _beside(sheet, context, records, ours, rows)
    _activities(sheet, scores.in_row(ours, "1"))
    figures.motion(sheet, records[0])
    figures.estimates(sheet, records, ours)
    return sheet


def _apart_from_validation(records: list[Record], ours: pd.DataFrame, gap: int) -> pd.DataFrame:
    """The windows that share no sample with those on which the open settings were chosen."""
    overlaps = np.zeros(len(ours), bool)
    for record in records:
        distance = np.abs(
            ours["window"].to_numpy()[:, None] - folds.validation_windows(record, gap)
        )
        overlaps |= (ours["record"] == int(record.name)).to_numpy() & (distance <= gap).any(axis=1)
    return ours[~overlaps]


def _main_table(sheet: Sheet, ours: pd.DataFrame, rows: list[str], untuned: pd.DataFrame) -> None:
    lines = []
    for row in rows:
        mae, sdae = scores.over_fits(scores.in_row(ours, row))
        verdict = sheet.claim(("I", row, "MAE"), mae, PROTOCOL)
        sheet.claim(("I", row, "SDAE"), sdae, PROTOCOL)
        span = "" if np.isnan(mae.low) else f"{mae.low:.1f} to {mae.high:.1f}"
        published = sheet.printed("I", row, "MAE", "SDAE")
        lines.append([row, published, plus_minus(mae, sdae), span, mae.n, verdict])

    correlation = scores.correlation_over_fits(ours)
    sheet.claim(("text", "1-23", "correlation"), correlation, PROTOCOL)
    note = (
        "Group rows are means of the records. Intervals resample each record's fits. Correlation "
        f"with the ECG: {interval(correlation, 3)}; "
        f"published {sheet.printed('text', '1-23', 'correlation')}."
    )
    if len(untuned) < len(ours):
        mae = scores.over_fits(untuned)[0]
        note += (
            f" On the {len(untuned):,} windows that share no sample with the validation windows "
            f"of `make cornet-tuning`, the MAE is {interval(mae)}."
        )
    sheet.table(
        "table1-hr",
        "CorNET Table I: heart rate, MAE±SDAE in bpm, leaving one window out",
        ["Record", "Published", "Ours", "95% of MAE", "Windows", "Verdict"],
        lines,
        note,
    )


def _other_methods(sheet: Sheet, records: list[Record]) -> None:
    parts = []
    for record in records:
        columns = {"truth": record.labels, "WFPV": plan.wfpv_estimates(record)}
        parts.append(pd.DataFrame(columns).assign(record=int(record.name)))
    frame = pd.concat(parts, ignore_index=True)
    error = (frame["WFPV"] - frame["truth"]).abs()

    def mae_and_sdae(windows: pd.DataFrame) -> list[Estimate]:
        """WFPV is deterministic, so they have no interval."""
        by_record = error[windows.index].groupby(windows["record"])
        return [Estimate(x.mean(), n=len(windows)) for x in (by_record.mean(), by_record.std())]

    lines = []
    stand_in = sheet.context.synthetic
    for row in [record.name for record in records] + list(GROUPS):
        mae, sdae = mae_and_sdae(scores.in_row(frame, row))
        sheet.claim(("I", row, "WFPV MAE"), mae, "every window", stand_in, random=False)
        sheet.claim(("I", row, "WFPV SDAE"), sdae, "every window", stand_in, random=False)
        names = ("TROIKA", "JOSS", "EEMD", "WFPV")
        printed = [sheet.printed("I", row, f"{name} MAE", f"{name} SDAE") for name in names]
        lines.append([row, *printed, plus_minus(mae, sdae)])
    on_22 = mae_and_sdae(frame[frame["record"] != 13])[0]
    sheet.beside(("I", "1-23", "WFPV MAE"), on_22, "without record 13")
    sheet.table(
        "table1-others",
        "CorNET Table I: the other methods, MAE±SDAE in bpm",
        ["Record", "TROIKA quoted", "JOSS quoted", "EEMD quoted", "WFPV published", "WFPV ours"],
        lines,
        f"WFPV runs on every window. Its 1-23 row includes record 13; on CorNET's 22 records its "
        f"MAE is {number(on_22)}.",
    )


def _beside(
    sheet: Sheet, context: Context, records: list[Record], ours: pd.DataFrame, rows: list[str]
) -> None:
    others = {}
    epochs = plan.settings(context).epochs
    for name, fits in plan.other_protocols(context).items():
        frame = scores.predictions(context, records, fits, name, train=False)
        trained_for = fits[0].fold.settings.epochs
        heading = name if trained_for == epochs else f"{name}, {trained_for} epochs"
        if frame["record"].nunique() == len(records):
            others[heading.capitalize()] = frame

    lines = []
    for row in rows:
        line = [row, number(scores.errors(ours, "ours", row)[0])]
        for column, protocol in BESIDE.items():
            mae = scores.errors(ours, column, row)[0]
            sheet.beside(("I", row, "MAE"), mae, protocol)
            line.append(number(mae))
        line += [number(scores.errors(frame, "ours", row)[0]) for frame in others.values()]
        lines.append(line)
    sheet.table(
        "table1-beside",
        "Beside Table I: baselines on the same windows, and other protocols, MAE in bpm",
        ["Record", "Ours", "Training mean", "Nearby labels", "Best epoch*", *others],
        lines,
        "Nearby labels interpolates the training labels and sees no PPG. *A diagnostic and not a "
        "result: it picks each fit's epoch on its own test window."
        + ("" if others else " `make cornet-protocols` gives the other protocols."),
    )


def activity_of(window: pd.Series) -> np.ndarray:
    """The place in `ACTIVITIES` of each window's middle."""
    middle_s = window * STEP_S + WINDOW_S / 2
    return np.searchsorted(np.cumsum(spc.TREADMILL_PLAN_S)[:-1], middle_s, side="right")


def _activities(sheet: Sheet, record_1: pd.DataFrame) -> None:
    lines = []
    for place, activity in enumerate(ACTIVITIES):
        row = f"1 at {activity}"
        mae, sdae = scores.over_fits(record_1[activity_of(record_1["window"]) == place])
        judged = sheet.is_judged and mae.n >= LEAST_JUDGED
        sheet.claim(("I", row, "MAE"), mae, PROTOCOL, stand_in=not judged)
        sheet.claim(("I", row, "SDAE"), sdae, PROTOCOL, stand_in=not judged)
        published = sheet.printed("I", row, "MAE", "SDAE")
        lines.append([activity, published, plus_minus(mae, sdae), mae.n])
    title = "CorNET Table I: record 1 by activity, MAE±SDAE in bpm"
    sheet.table("table1-activity", title, ["Activity", "Published", "Ours", "Windows"], lines)
