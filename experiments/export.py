"""Every network as LiteRT: size, latency, and how far int8 moves its output and its error."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import cornet.kind
import hr_tracker.kind
import lowpower_hr.kind
import ppnet.kind
import pulseid.kind
from common import exporting
from common.backend import quiet
from common.datasets.record import Record
from common.saved import SavedModel
from common.splits import Split
from experiments.context import Context
from experiments.cornet import table1
from experiments.cornet.folds import heart_rate_fold, record_data
from experiments.fits import Fits, FitSet, Plan
from experiments.lowpower import folds as poster
from experiments.pulseid import cohorts, trials
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number

LABEL = "Networks to export"
RECORD = "5"  # of SPC
SECONDS = 200
DIGITS = {"size_kb": 0, "latency_ms": 2, "change": 3, "change_mae_bpm": 2}  # of each column
KINDS: dict[str, Any] = {
    "tracker": hr_tracker.kind,
    "lowpower": lowpower_hr.kind,
    "ppnet": ppnet.kind,
    "cornet": cornet.kind,
    "pulseid": pulseid.kind,
}


def _record(context: Context) -> Record:
    return next(record for record in context.records("spc2015") if record.name == RECORD)


def plan(context: Context) -> Plan:
    """One fit of each network that ships no weights."""
    record = _record(context)
    settings = table1.settings(context)
    windows = np.arange(len(record.labels))
    split = Split(train=windows, test=windows[:8])  # only its weights are used
    data = record_data(record, settings)
    # The paper's time-domain network would train for days.
    short = replace(context, profile="standard") if context.profile == "paper" else context
    by_kind = {
        "cornet": heart_rate_fold(settings, data, split, context.seed, keep_weights=True),
        "pulseid": trials.plan(context, cohorts.troika(context), targets=1)[0].fold,
        "lowpower": poster.training(context, poster.extended(short, "time"), with_real=False),
    }
    yield FitSet(LABEL, list(by_kind.values()), list(by_kind.items()))


def score(context: Context, fits: Fits, ledger: Ledger) -> dict[str, pd.DataFrame]:
    """Each network's measurements, with a row for its float file and one for its int8 file."""
    ledger.measured_on("spc2015")
    models = {name: SavedModel.load(kind.SHIPPED) for name, kind in KINDS.items() if kind.SHIPPED}
    for (kind, fold), trained in fits[LABEL].finished:
        name = "time domain" if kind == "lowpower" else kind
        models[name] = SavedModel.of(kind, fold.settings, trained)
    record = _record(context)
    return {name: _measured(model, record) for name, model in models.items()}


def _measured(model: SavedModel, record: Record) -> pd.DataFrame:
    samples = round(SECONDS * record.rate_hz)
    ppg = record.ppg[:samples]
    accel = np.asarray(record.accel)[:samples]
    with tempfile.TemporaryDirectory() as folder, quiet():
        network = KINDS[model.kind].export(model, ppg, record.rate_hz, accel)
        found = exporting.write(model, network, Path(folder), record.labels)
    output = "change_hr_bpm" if "change_hr_bpm" in found else "change_score"
    return found.assign(change=found[output]).reindex(columns=list(DIGITS))


def render(scores: dict[str, pd.DataFrame], sheet: Sheet) -> None:
    sheet.cut_rows("it is trained far below its published scale.", "time domain")
    lines = []
    for name, files in scores.items():
        cells = []
        for column, digits in DIGITS.items():
            cells.append(" / ".join(number(value, digits) for value in files[column]))
        lines.append([name, *cells])
    sheet.table(
        "export",
        "LiteRT files on one core, float / int8",
        ["Network", "Size (kB)", "Latency (ms)", "Change in output", "Change in MAE (bpm)"],
        lines,
        f"On SPC record {RECORD}, against Keras. The output is the heart rate in bpm, for the "
        "tracker before its Markov model, or PulseID's score.",
    )
