"""The tracker's errors: on SPC beside other methods, on every set, and with a part left out."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.metrics.intervals import Estimate, pooled
from experiments.cornet.table1 import LAST_TREADMILL_RECORD
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number, plus_minus
from experiments.tracker import seeds, tracked
from experiments.tracker.study import SETS, VALIDATED_SETS
from experiments.tracker.tracked import MODES

BASELINES = ("WFPV", "HeartPy", "NeuroKit2")
# What the tracker is given in each condition.
INPUTS = {
    "whole": "two PPG channels and the accelerometer",
    "one channel, accelerometer": "one PPG channel and the accelerometer",
    "no accelerometer": "two PPG channels alone",
    "one channel": "one PPG channel alone",
    "dropped samples": "every tenth sample, with no anti-alias filter",
    "no tracking": "each window on its own",
}


class OnSpc(NamedTuple):
    """A method's MAE."""

    all: Estimate
    treadmill: Estimate
    arms: Estimate


class OverSeeds(NamedTuple):
    mae: Estimate
    sd: float  # NaN for one seed


class Scores(NamedTuple):
    on_spc: dict[str, OnSpc]  # by method
    by_record: pd.DataFrame  # of SPC, with a column for each mode
    unseen_people: dict[tuple[str, str], OverSeeds]  # by data set and mode
    unseen_set: dict[tuple[str, str], Estimate]  # the same
    by_input: dict[str, OverSeeds]
    ablations: dict[str, dict[tuple[str, str], Estimate]]  # by run, then by data set and mode
    seeds: int


def mae(windows: pd.DataFrame) -> Estimate:
    """The mean over records and seeds of a record's MAE, resampling people."""
    by_record = windows.groupby(["person", "record"])["error"].mean()
    people = by_record.index.get_level_values("person")
    return pooled(people, by_record)._replace(n=len(by_record))


def score(
    people: pd.DataFrame,
    sets: pd.DataFrame,
    ablations: pd.DataFrame,
    baselines: dict[str, pd.DataFrame],
    ledger: Ledger,
) -> Scores:
    """From the windows of the runs for unseen `people`, for unseen `sets`, and of `ablations`."""
    on_spc = _on_spc(people, sets, baselines, ledger)

    unseen_people = {}
    unseen_set = {}
    for name, label in SETS.items():
        for mode in MODES:
            unseen_people[name, mode] = _over_seeds(tracked.of(people, name, mode))
            unseen_set[name, mode] = mae(tracked.of(sets, name, mode))
            if name != "spc2015":
                place = ("tracker", label, f"{mode} MAE")
                ledger.beside(place, unseen_people[name, mode].mae, "unseen people", name)
                ledger.beside(place, unseen_set[name, mode], "unseen data set", name)

    by_input = {}
    for condition, inputs in INPUTS.items():
        by_input[inputs] = _over_seeds(tracked.of(people, "spc2015", condition))
        if condition != "whole":
            place = ("tracker", "SPC", "whole MAE")
            ledger.beside(place, by_input[inputs].mae, f"unseen people, {inputs}", "spc2015")

    by_run = {run: _validation_maes(rows) for run, rows in ablations.groupby("run", sort=False)}
    count = people["seed"].nunique()
    return Scores(on_spc, _by_record(people), unseen_people, unseen_set, by_input, by_run, count)


def _on_spc(
    people: pd.DataFrame, sets: pd.DataFrame, baselines: dict[str, pd.DataFrame], ledger: Ledger
) -> dict[str, OnSpc]:
    by_method = {}

    def enter(method: str, windows: pd.DataFrame, metric: str, protocol: str) -> None:
        on_treadmill = windows["record"].astype(int) <= LAST_TREADMILL_RECORD
        maes = OnSpc(mae(windows), mae(windows[on_treadmill]), mae(windows[~on_treadmill]))
        ledger.beside(("tracker", "SPC", metric), maes.all, protocol, "spc2015")
        by_method[method] = maes

    for mode in MODES:
        windows = tracked.of(people, "spc2015", mode)
        enter(f"Tracker, {mode}", windows, f"{mode} MAE", "unseen people")
    for mode in MODES:
        windows = tracked.of(sets, "spc2015", mode)
        enter(f"Tracker, {mode}, no SPC data", windows, f"{mode} MAE", "no SPC data in training")
    for method, windows in baselines.items():
        enter(method, windows, "MAE", f"baseline: {method}")
    return by_method


def _by_record(people: pd.DataFrame) -> pd.DataFrame:
    windows = people[(people["set"] == "spc2015") & people["condition"].isin(MODES)]
    numbers = windows["record"].astype(int)
    return windows.groupby([numbers, "condition"])["error"].mean().unstack()


def _over_seeds(windows: pd.DataFrame) -> OverSeeds:
    by_seed = [mae(of_seed).value for _, of_seed in windows.groupby("seed")]
    sd = float(np.std(by_seed, ddof=1)) if len(by_seed) > 1 else np.nan
    return OverSeeds(mae(windows), sd)


def _validation_maes(windows: pd.DataFrame) -> dict[tuple[str, str], Estimate]:
    places = [(name, mode) for name in VALIDATED_SETS for mode in MODES]
    return {place: mae(tracked.of(windows, *place)) for place in places}


def render(scores: Scores, sheet: Sheet) -> None:
    of_seeds = seeds.note(scores.seeds)
    _spc_tables(scores, sheet)
    _sets_table(scores, of_seeds, sheet)
    title = "Our tracker with less to go on: SPC, unseen people, whole recordings"
    lines = [[inputs, plus_minus(*found)] for inputs, found in scores.by_input.items()]
    sheet.table("inputs", title, ["Input", "MAE (bpm)"], lines, of_seeds)
    _ablations_table(scores, sheet)


def _spc_tables(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for method, maes in scores.on_spc.items():
        lines.append([method, interval(maes.all), number(maes.treadmill), number(maes.arms)])
    note = (
        "No person is in both training and test, and every window counts, whatever its confidence. "
        "WFPV is live. HeartPy and NeuroKit2 read the whole of one PPG channel, and are scored "
        "only where they find beats."
    )
    if not all(method in scores.on_spc for method in BASELINES):
        note += " They need `make extras`."
    title = "Our tracker on CorNET's 22 SPC records, MAE in bpm, mean of the records"
    sheet.table("spc", title, ["Method", "All [95%]", "Treadmill 1-12", "Arms 14-23"], lines, note)

    lines = []
    for record, by_mode in scores.by_record.iterrows():
        lines.append([record, *(number(by_mode[mode]) for mode in MODES)])
    sheet.table("records", "Our tracker by SPC record, MAE in bpm", ["Record", *MODES], lines)


def _sets_table(scores: Scores, of_seeds: str, sheet: Sheet) -> None:
    lines = []
    for name, label in SETS.items():
        unseen_people = [plus_minus(*scores.unseen_people[name, mode]) for mode in MODES]
        unseen_set = [number(scores.unseen_set[name, mode]) for mode in MODES]
        lines.append([label, *unseen_people, *unseen_set])
    sheet.table(
        "sets",
        "Our tracker on every data set, MAE in bpm",
        ["Data set", *(f"Unseen {what}, {mode}" for what in ("people", "set") for mode in MODES)],
        lines,
        f"{of_seeds} An unseen set is left out of training altogether: one seed, and a third of "
        "the steps.",
    )


def _ablations_table(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for run, maes in scores.ablations.items():
        cells = [" / ".join(number(maes[name, mode]) for mode in MODES) for name in VALIDATED_SETS]
        lines.append([run, *cells])
    sheet.table(
        "ablations",
        "Our tracker trained without one part: validation people, MAE in bpm, live / whole",
        ["Training", *(SETS[name] for name in VALIDATED_SETS)],
        lines,
        "The main network alone, with one seed and a third of the steps. "
        "These people, a third of each set but SPC, set the design. WESAD is model-labelled.",
    )
