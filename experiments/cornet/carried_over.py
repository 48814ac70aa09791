"""The diagnostic with weights carried over, beside the pattern of the published errors."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from common.datasets.record import Record
from experiments.context import Context
from experiments.cornet import folds, plan, profiles, scores
from experiments.cornet.heart_rate import ACTIVITIES, activity_of
from experiments.fits import Fold
from experiments.report import plots, protocols
from experiments.report.published import published
from experiments.report.sheet import Sheet, number, plus_minus

LEAKS = "A diagnostic that leaks: each test window was trained on in earlier turns."
STRETCHES = 10  # of each record, in the figure


def planned(context: Context, records: list[Record]) -> list[tuple[Record, Fold]]:
    """A fit for each record, through its windows in time order."""
    settings = replace(plan.settings(context), epochs=context.pick(profiles.CARRIED_OVER_EPOCHS))
    fits = []
    for place in range(0, len(records), context.pick(profiles.CARRIED_OVER_EVERY_NTH_RECORD)):
        count = len(records[place].labels)
        arguments = {"test": np.arange(count), "seed": folds.seed_of(context.seed, place, 0)}
        data = folds.record_data(records[place], settings)
        cost_s = count * count * settings.epochs * folds.SAMPLE_S
        fold = Fold("cornet.carried_over:fit", settings, data, arguments, cost_s)
        fits.append((records[place], fold))
    return fits


def predictions(context: Context, records: list[Record]) -> pd.DataFrame:
    chosen, fits = zip(*planned(context, records), strict=True)
    parts = [pd.DataFrame(np.empty((0, 4)), columns=["record", "window", "truth", "ours"])]
    for record, result in context.run(chosen, fits, "CorNET, weights carried over"):
        columns = {"truth": record.labels, "ours": result["hr_bpm"]}
        window = np.arange(len(record.labels))
        parts.append(pd.DataFrame(columns).assign(record=int(record.name), window=window))
    return pd.concat(parts, ignore_index=True).astype({"record": int, "window": int})


def describe(sheet: Sheet, carried: pd.DataFrame, stated: pd.DataFrame) -> None:
    """Two tables and a figure, beside the `stated` protocol's windows of the same records."""
    if carried.empty:
        return
    stated = stated[stated["record"].isin(carried["record"])]
    _by_record(sheet, carried, stated)
    _phases(sheet, scores.in_row(carried, "1"), scores.in_row(stated, "1"))
    _along_the_record(sheet, carried, stated)


def _by_record(sheet: Sheet, carried: pd.DataFrame, stated: pd.DataFrame) -> None:
    names = np.unique(carried["record"])
    theirs = published("cornet")
    printed = [[float(theirs["I", str(n), m].value) for m in ("MAE", "SDAE")] for n in names]
    columns = {"Published": pd.DataFrame(printed, names, ["mean", "std"])}
    for heading, frame in (("Carried over", carried), ("Stated protocol", stated)):
        by_record = scores.absolute_error(frame).groupby(frame["record"])
        columns[heading] = by_record.agg(["mean", "std"]).reindex(names)

    lines = []
    for name in names:
        lines.append([name, *(plus_minus(*errors.loc[name]) for errors in columns.values())])
        mae = scores.errors(carried, "ours", str(name))[0]
        sheet.beside(("I", str(name), "MAE"), mae, protocols.CARRIED_OVER)
    lines.append(["Mean", *(plus_minus(*errors.mean()) for errors in columns.values())])
    ratios = [(errors["std"] / errors["mean"]).median() for errors in columns.values()]
    lines.append(["SDAE over MAE, median", *map(number, ratios)])
    their_mae, *our_maes = (errors["mean"] for errors in columns.values())
    ranks = [stats.spearmanr(their_mae, mae).statistic for mae in our_maes]
    lines.append(["Rank correlation with the published MAE", "", *map(number, ranks)])
    epochs = sheet.context.pick(profiles.CARRIED_OVER_EPOCHS)
    sheet.table(
        "carried-over",
        "Weights carried over, by record, MAE±SDAE in bpm",
        ["Record", *columns],
        lines,
        f"{LEAKS} One network goes through all of a record's windows in time order, with {epochs} "
        f"epochs for each. The full run's {profiles.CARRIED_OVER_EPOCHS.paper} were first tried on "
        "test windows of records 1, 5 and 15, so its mean's closeness to the published one is no "
        "independent finding. The stated protocol has a sample of the windows.",
    )


def _phases(sheet: Sheet, carried: pd.DataFrame, stated: pd.DataFrame) -> None:
    lines = []
    for place, activity in enumerate(ACTIVITIES):
        line = [activity, sheet.printed("I", f"1 at {activity}", "MAE")]
        for frame in (carried, stated):
            line.append(
                number(scores.absolute_error(frame)[activity_of(frame["window"]) == place].mean())
            )
        lines.append(line)
    columns = ["Activity", "Published", "Carried over", "Stated protocol"]
    title = "Weights carried over, in record 1's phases, MAE in bpm"
    sheet.table("carried-over-phases", title, columns, lines, LEAKS)


def _along_the_record(sheet: Sheet, carried: pd.DataFrame, stated: pd.DataFrame) -> None:
    figure, (axis,) = plots.panels(1, 1, width=6)
    windows_in = carried.groupby("record").size()
    for name, frame in (("Stated protocol", stated), ("Weights carried over (leaks)", carried)):
        stretch = STRETCHES * frame["window"] // frame["record"].map(windows_in)
        mae = scores.absolute_error(frame).groupby(stretch).mean()
        axis.plot(100 * (mae.index + 0.5) / STRETCHES, mae, "o-", label=name)
    axis.set(xlabel="Place in the record (%)", ylabel="MAE (bpm)", xlim=(0, 100), ylim=(0, None))
    plots.legend(axis)
    caption = f"The error in each tenth of a record, over {len(windows_in)} records. {LEAKS}"
    sheet.figure("carried-over", caption, figure)
