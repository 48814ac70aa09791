"""The diagnostic with weights carried over, beside the pattern of the published errors."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from cornet.carried_over import METHOD
from experiments.context import Context
from experiments.cornet import folds, profiles, scores, table1
from experiments.cornet.heart_rate import ACTIVITIES, activity_of
from experiments.fits import FitSet, Fold
from experiments.report import plots, protocols
from experiments.report.ledger import Ledger
from experiments.report.published import published
from experiments.report.sheet import Sheet, number, plus_minus

LABEL = "CorNET, weights carried over"
LEAKS = "A diagnostic that leaks: each test window was trained on in earlier turns."
STRETCHES = 10  # of each record, in the figure


class Scores(NamedTuple):
    by_record: dict[str, pd.DataFrame]  # the "mean" and "std" of each record's errors, by heading
    means: list[pd.Series]  # over records, for each heading
    sdae_over_mae: list[float]
    rank_correlations: list[float]  # of our two columns with the published one
    by_activity: pd.DataFrame
    along_the_record: dict[str, pd.Series]
    epochs: int


def fit_set(context: Context) -> FitSet:
    """A fit for each record, through its windows in time order."""
    settings = replace(table1.settings(context), epochs=context.pick(profiles.CARRIED_OVER_EPOCHS))
    records = table1.records(context)
    every_nth = context.pick(profiles.CARRIED_OVER_EVERY_NTH_RECORD)
    fits = []
    for place in range(0, len(records), every_nth):
        count = len(records[place].labels)
        arguments = {"test": np.arange(count), "seed": folds.seed_of(context.seed, place, 0)}
        data = folds.record_data(records[place], settings)
        cost_s = count * count * settings.epochs * folds.SAMPLE_S
        fits.append(Fold.of(METHOD, settings, data, arguments, cost_s))
    return FitSet(LABEL, fits, records[::every_nth])


def predictions(fits: FitSet) -> pd.DataFrame:
    parts = [pd.DataFrame(np.empty((0, 4)), columns=["record", "window", "truth", "ours"])]
    for record, result in fits.finished:
        columns = {"truth": record.labels, "ours": result["hr_bpm"]}
        window = np.arange(len(record.labels))
        parts.append(pd.DataFrame(columns).assign(record=int(record.name), window=window))
    return pd.concat(parts, ignore_index=True).astype({"record": int, "window": int})


def score(context: Context, carried: pd.DataFrame, stated: pd.DataFrame, ledger: Ledger) -> Scores:
    """Beside the `stated` protocol's windows of the same records."""
    stated = stated[stated["record"].isin(carried["record"])]
    names = np.unique(carried["record"])
    for name in map(str, names):
        ledger.beside(
            ("I", name, "MAE"), scores.mae_of(carried, "ours", name), protocols.CARRIED_OVER
        )

    theirs = published("cornet")
    printed = [[float(theirs["I", str(n), m].value) for m in ("MAE", "SDAE")] for n in names]
    by_record = {"Published": pd.DataFrame(printed, names, ["mean", "std"])}
    by_activity = pd.DataFrame(index=range(len(ACTIVITIES)))
    for heading, frame in (("Carried over", carried), ("Stated protocol", stated)):
        error = scores.absolute_error(frame)
        by_record[heading] = error.groupby(frame["record"]).agg(["mean", "std"]).reindex(names)
        record_1 = scores.in_row(frame, "1")
        by_activity[heading] = error[record_1.index].groupby(activity_of(record_1["window"])).mean()

    along_the_record = {}
    windows_in = carried.groupby("record").size()
    for name, frame in (("Stated protocol", stated), ("Weights carried over (leaks)", carried)):
        stretch = STRETCHES * frame["window"] // frame["record"].map(windows_in)
        along_the_record[name] = scores.absolute_error(frame).groupby(stretch).mean()

    their_mae, *our_maes = (errors["mean"] for errors in by_record.values())
    return Scores(
        by_record,
        means=[errors.mean() for errors in by_record.values()],
        sdae_over_mae=[(errors["std"] / errors["mean"]).median() for errors in by_record.values()],
        rank_correlations=[stats.spearmanr(their_mae, mae).statistic for mae in our_maes],
        by_activity=by_activity,
        along_the_record=along_the_record,
        epochs=context.pick(profiles.CARRIED_OVER_EPOCHS),
    )


def render(found: Scores, sheet: Sheet) -> None:
    _by_record(found, sheet)
    _by_activity(found, sheet)
    _along_the_record(found, sheet)


def _by_record(found: Scores, sheet: Sheet) -> None:
    lines = []
    for name in found.by_record["Published"].index:
        lines.append([name, *(plus_minus(*each.loc[name]) for each in found.by_record.values())])
    lines.append(["Mean", *(plus_minus(*mean) for mean in found.means)])
    lines.append(["SDAE over MAE, median", *map(number, found.sdae_over_mae)])
    ranks = map(number, found.rank_correlations)
    lines.append(["Rank correlation with the published MAE", "", *ranks])
    epochs = found.epochs
    sheet.table(
        "carried-over",
        "Weights carried over, by record, MAE±SDAE in bpm",
        ["Record", *found.by_record],
        lines,
        f"{LEAKS} One network goes through all of a record's windows in time order, with {epochs} "
        f"epochs for each. The full run's {profiles.CARRIED_OVER_EPOCHS.paper} were first tried on "
        "test windows of records 1, 5 and 15, so its mean's closeness to the published one is no "
        "independent finding. The stated protocol has a sample of the windows.",
    )


def _by_activity(found: Scores, sheet: Sheet) -> None:
    lines = []
    for place, activity in enumerate(ACTIVITIES):
        theirs = sheet.printed("I", f"1 at {activity}", "MAE")
        lines.append([activity, theirs, *map(number, found.by_activity.loc[place])])
    columns = ["Activity", "Published", "Carried over", "Stated protocol"]
    title = "Weights carried over, in record 1's phases, MAE in bpm"
    sheet.table("carried-over-phases", title, columns, lines, LEAKS)


def _along_the_record(found: Scores, sheet: Sheet) -> None:
    figure, (axis,) = plots.panels(1, 1, width=6)
    for name, mae in found.along_the_record.items():
        axis.plot(100 * (mae.index + 0.5) / STRETCHES, mae, "o-", label=name)
    axis.set(xlabel="Place in the record (%)", ylabel="MAE (bpm)", xlim=(0, 100), ylim=(0, None))
    plots.legend(axis)
    records = len(found.by_record["Published"])
    caption = f"The error in each tenth of a record, over {records} records. {LEAKS}"
    sheet.figure("carried-over", caption, figure)
