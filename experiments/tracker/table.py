"""Our tracker on people and data sets that it never saw, beside other methods."""

from importlib.util import find_spec

import numpy as np
import pandas as pd

from common.datasets import spc
from common.metrics.intervals import Estimate, pooled
from experiments.cornet import table1
from experiments.fits import Data, Fold
from experiments.one_step import Context, Sheet
from experiments.report.sheet import interval, number, plus_minus
from experiments.tracker import calibration, extremes, trust
from experiments.tracker.study import MODES as MODES
from experiments.tracker.study import SETS, Study


def mae(frame: pd.DataFrame, name: str, condition: str) -> Estimate:
    """The mean over records and seeds of a record's MAE, resampling people."""
    windows = frame[(frame["set"] == name) & (frame["condition"] == condition)]
    by_record = windows.groupby(["person", "record"])["error"].mean()
    return pooled(by_record.index.get_level_values("person"), by_record)._replace(n=len(by_record))


def with_spread(frame: pd.DataFrame, name: str, condition: str) -> str:
    by_seed = pd.Series([mae(run, name, condition).value for _, run in frame.groupby("seed")])
    if len(by_seed) == 1:
        return number(by_seed[0])
    return plus_minus(mae(frame, name, condition), float(by_seed.astype(float).std()))


def _seeds(people: pd.DataFrame) -> str:
    count = people["seed"].nunique()
    if count == 1:
        return "One seed, with four folds of people."
    return f"± is the SD over {count} seeds, each with its own four folds of people."


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "lowpower_hr", ", ".join([*SETS, "wesad"]))
    study = Study(context)
    if context.profile in ("demo", "quick"):
        sheet.cut(f"one seed, and {study.steps} training steps.")
    trained = study.train(study.unseen_people(), "Tracker, unseen people")
    people = study.test(trained, "Tracking")
    without_a_set = study.train(study.unseen_sets(), "Tracker, unseen sets")
    sets = study.test(without_a_set, "Tracking", with_less=False)
    without_a_part = study.train(study.ablations(), "Ablations", both=False)
    ablations = study.test(without_a_part, "Tracking", with_less=False)
    _on_spc(sheet, people, sets)
    _every_set(sheet, people, sets)
    _ablations(sheet, people, ablations)
    judged, calibrations = calibration.cross_fitted(people)
    if calibrations:
        first, weights = trained[0]
        trust.tables(sheet, judged, first, weights | calibrations[first.seed, first.fold])
        extremes.tables(sheet, judged)
    return sheet


def _other_methods(context: Context) -> dict[str, pd.DataFrame]:
    records = table1.records(context)
    estimates = {"WFPV": {record.name: table1.wfpv_estimates(record) for record in records}}
    names = [name for name in ("HeartPy", "NeuroKit2") if find_spec(name.lower())]
    data = Data(**{record.name: record.ppg[:, 0] for record in records})
    function = "experiments.tracker.rivals:run"
    folds = [Fold(function, name.lower(), data, {"rate_hz": spc.RATE_HZ}) for name in names]
    estimates |= dict(context.run(names, folds, "Other libraries"))
    return {
        method: pd.concat(
            pd.DataFrame({"error": np.abs(bpm[r.name][: len(r.labels)] - r.labels)}).assign(
                set="spc2015", condition="", record=r.name, person=r.person
            )
            for r in records
        ).dropna()
        for method, bpm in estimates.items()
    }


def _on_spc(sheet: Sheet, people: pd.DataFrame, sets: pd.DataFrame) -> None:
    methods = [(f"Tracker, {mode}", people, mode, "unseen people") for mode in MODES]
    methods += [(f"Tracker, {m}, no SPC data", sets, m, "no SPC data in training") for m in MODES]
    others = _other_methods(sheet.context)
    methods += [(name, frame, "", f"baseline: {name}") for name, frame in others.items()]
    lines = []
    for name, frame, condition, protocol in methods:
        frame = frame[frame["set"] == "spc2015"]
        treadmill = frame["record"].astype(int) <= table1.LAST_TREADMILL_RECORD
        overall = mae(frame, "spc2015", condition)
        sheet.beside(("tracker", "SPC", f"{condition} MAE".strip()), overall, protocol, "spc2015")
        halves = [
            number(mae(frame[rows], "spc2015", condition)) for rows in (treadmill, ~treadmill)
        ]
        lines.append([name, interval(overall), *halves])
    sheet.table(
        "spc",
        "Our tracker on CorNET's 22 SPC records, MAE in bpm, mean of the records",
        ["Method", "All [95%]", "Treadmill 1-12", "Arms 14-23"],
        lines,
        "No person is in both training and test, and every window counts, whatever its confidence. "
        "WFPV is live. HeartPy and NeuroKit2 read the whole of one PPG channel, and are scored "
        "only where they find beats." + ("" if len(others) == 3 else " They need `make extras`."),
    )
    windows = people[(people["set"] == "spc2015") & people["condition"].isin(MODES)]
    numbers = windows["record"].astype(int)
    by_record = windows.groupby([numbers, "condition"])["error"].mean().unstack()
    rows = [[name, *(number(row[mode]) for mode in MODES)] for name, row in by_record.iterrows()]
    sheet.table("records", "Our tracker by SPC record, MAE in bpm", ["Record", *MODES], rows)


def _every_set(sheet: Sheet, people: pd.DataFrame, sets: pd.DataFrame) -> None:
    lines = []
    for name, label in SETS.items():
        cells = [with_spread(people, name, mode) for mode in MODES]
        lines.append([label, *cells, *(number(mae(sets, name, mode)) for mode in MODES)])
        for mode in MODES if name != "spc2015" else ():
            for frame, protocol in ((people, "unseen people"), (sets, "unseen data set")):
                place = ("tracker", label, f"{mode} MAE")
                sheet.beside(place, mae(frame, name, mode), protocol, name)
    sheet.table(
        "sets",
        "Our tracker on every data set, MAE in bpm",
        ["Data set", *(f"Unseen {what}, {mode}" for what in ("people", "set") for mode in MODES)],
        lines,
        f"{_seeds(people)} An unseen set is left out of training altogether: one seed, and a third "
        "of the steps.",
    )


def _ablations(sheet: Sheet, people: pd.DataFrame, ablations: pd.DataFrame) -> None:
    meanings = {
        "whole": "two PPG channels and the accelerometer",
        "one channel, accelerometer": "one PPG channel and the accelerometer",
        "no accelerometer": "two PPG channels alone",
        "one channel": "one PPG channel alone",
        "dropped samples": "every tenth sample, with no anti-alias filter",
        "no tracking": "each window on its own",
    }
    lines = []
    for condition, meaning in meanings.items():
        lines.append([meaning, with_spread(people, "spc2015", condition)])
        if condition != "whole":
            place, protocol = ("tracker", "SPC", "whole MAE"), f"unseen people, {meaning}"
            sheet.beside(place, mae(people, "spc2015", condition), protocol, "spc2015")
    title = "Our tracker with less to go on: SPC, unseen people, whole recordings"
    sheet.table("inputs", title, ["Input", "MAE (bpm)"], lines, _seeds(people))
    others = list(SETS)[1:]
    sheet.table(
        "ablations",
        "Our tracker trained without one part: validation people, MAE in bpm, live / whole",
        ["Training", *(SETS[name] for name in others)],
        [
            [run, *(" / ".join(number(mae(rows, name, m)) for m in MODES) for name in others)]
            for run, rows in ablations.groupby("run", sort=False)
        ],
        "The main network alone, with one seed and half the steps. "
        "These people, a third of each set but SPC, set the design. WESAD is model-labelled.",
    )
