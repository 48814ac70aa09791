"""Our breathing rate against the chest's impedance, beside HeartPy, NeuroKit2 and a constant."""

from importlib.util import find_spec

import numpy as np
import pandas as pd

from common.datasets.record import Record
from common.metrics.intervals import pooled
from experiments.context import Context
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.report.ledger import Ledger
from experiments.report.sheet import NONE, Sheet, interval, number
from experiments.tracker.beats import CONSTANT, LEAST_PEOPLE, development_people
from experiments.tracker.breathing_methods import AGREEMENT_PER_MIN, OURS, RIVALS
from hr_tracker.tracking import shipped

DATA_SETS = {"bidmc": "BIDMC", "perform_af": "PERform AF"}
DEVELOPMENT = "BIDMC, development"
SIGNAL_S_A_SECOND = 300  # roughly, on one core

ABOUT = (
    "The reference is the rate of breaths counted in the chest's impedance, in the minutes where "
    f"its spectral peak agrees within {AGREEMENT_PER_MIN:g} a minute. Our settings were chosen on "
    "the development people, and the constant is their median. About half of PERform AF's "
    "patients are in fibrillation. HeartPy runs `process`, and NeuroKit2 `ppg_process`, `ecg_rsp` "
    "and `rsp_rate`, on each minute alone; ours also sees the minutes around it."
)


def plan(context: Context) -> Plan:
    for name, title in DATA_SETS.items():
        records = [record for record in context.records(name) if record.breathing is not None]
        yield FitSet(f"Breathing, {title}", list(map(_fold, records)), records)


def _fold(record: Record) -> Fold:
    assert record.breathing is not None
    rivals = [name for name in RIVALS if find_spec(name.lower())]
    # The tracker is among the settings so that a new one never meets a stored result.
    settings = {"rivals": rivals, "tracker": shipped()}
    data = Data(ppg=record.ppg, chest=record.breathing)
    cost_s = len(record.ppg) / record.rate_hz / SIGNAL_S_A_SECOND
    function = "experiments.tracker.breathing_methods:run"
    return Fold(function, settings, data, {"rate_hz": record.rate_hz}, cost_s)


def score(context: Context, fits: Fits, ledger: Ledger) -> pd.DataFrame:
    """A row for each minute that has a reference, and a column for each method."""
    ledger.measured_on(", ".join(DATA_SETS))
    development = development_people(context.records("bidmc"))
    parts = [pd.DataFrame({"reference": np.empty(0), OURS: np.empty(0), "person": "", "set": ""})]
    for title in DATA_SETS.values():
        for record, columns in fits[f"Breathing, {title}"].finished:
            people = DEVELOPMENT if record.person in development else title
            parts.append(pd.DataFrame(columns).assign(person=record.person, set=people))
    minutes = pd.concat(parts, ignore_index=True).dropna(subset="reference")
    usual = minutes.loc[minutes["set"] == DEVELOPMENT, "reference"].median()
    return minutes.assign(**{CONSTANT: usual})


def render(minutes: pd.DataFrame, sheet: Sheet) -> None:
    methods = [name for name in (OURS, *RIVALS, CONSTANT) if name in minutes]
    lines = [
        _line(f"{title}, {method}", minutes[minutes["set"] == title], method)
        for title in (*DATA_SETS.values(), DEVELOPMENT)
        for method in methods
    ]
    sheet.table(
        "breathing",
        "Mean absolute error in breaths a minute",
        ["People, method", "Minutes", "Answered", "MAE [95%]", "Where ours is"],
        lines,
        ABOUT,
    )


def _line(name: str, minutes: pd.DataFrame, method: str) -> list[str]:
    errors = (minutes[method] - minutes["reference"]).abs().dropna()
    if errors.empty:
        return [name, str(len(minutes)), NONE, NONE, NONE]
    people = minutes["person"][errors.index]
    mae = pooled(people, errors)
    beside_ours = errors[minutes[OURS].notna()]
    return [
        name,
        str(len(minutes)),
        f"{len(errors) / len(minutes):.0%}",
        interval(mae, 1) if people.nunique() >= LEAST_PEOPLE else number(mae, 1),
        number(beside_ours.mean(), 1) if len(beside_ours) else NONE,
    ]
