"""Every network as LiteRT: size, latency, and how far int8 moves its output and its error."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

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
from experiments.cornet import table1
from experiments.cornet.folds import heart_rate_fold, record_data
from experiments.lowpower import folds as poster
from experiments.one_step import Context, Sheet
from experiments.pulseid import cohorts, trials
from experiments.report.sheet import number

SECONDS = 200
KINDS: dict[str, Any] = {
    "tracker": hr_tracker.kind,
    "lowpower": lowpower_hr.kind,
    "ppnet": ppnet.kind,
    "cornet": cornet.kind,
    "pulseid": pulseid.kind,
}


def _models(context: Context, record: Record) -> dict[str, SavedModel]:
    """The shipped models, and one fit of each network that has none."""
    settings = table1.settings(context)
    windows = np.arange(len(record.labels))
    split = Split(train=windows, test=windows[:8])  # only its weights are used
    troika = cohorts.troika(context)
    data = record_data(record, settings)
    # The paper's time-domain network would train for days.
    short = replace(context, profile="standard" if context.profile == "paper" else context.profile)
    fits = {
        "cornet": heart_rate_fold(settings, data, split, context.seed, keep_weights=True),
        "pulseid": trials.plan(context, troika, targets=1)[0].fold,
        "lowpower": poster.training(context, poster.scaled(short, "time"), with_real=False),
    }
    found = {}
    for kind, trained in context.run(list(fits), list(fits.values()), "Networks to export"):
        name = "time domain" if kind == "lowpower" else kind
        found[name] = SavedModel.of(kind, fits[kind].settings, trained)
    shipped = {name: SavedModel.load(kind.SHIPPED) for name, kind in KINDS.items() if kind.SHIPPED}
    return shipped | found


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "", "spc2015")
    lines = []
    sheet.cut("the time-domain network is trained far below its published scale.")
    record = next(one for one in context.records("spc2015") if one.name == "5")
    kept = slice(round(SECONDS * record.rate_hz))
    signals = record.ppg[kept], record.rate_hz, np.asarray(record.accel)[kept]
    for name, model in _models(context, record).items():
        with tempfile.TemporaryDirectory() as folder, quiet():
            network = KINDS[model.kind].export(model, *signals)
            found = exporting.write(model, network, Path(folder), record.labels)
        change = found.get("change_hr_bpm", found.get("change_score"))
        gain = found.get("change_mae_bpm", change * np.nan)
        pairs = [(found["size_kb"], 0), (found["latency_ms"], 2), (change, 3), (gain, 2)]
        cells = [" / ".join(number(x, digits) for x in both) for both, digits in pairs]
        lines.append([name, *cells])
    sheet.table(
        "export",
        "LiteRT files on one core, float / int8",
        ["Network", "Size (kB)", "Latency (ms)", "Change in output", "Change in MAE (bpm)"],
        lines,
        "On SPC record 5, against Keras. The output is the heart rate in bpm, for the tracker "
        "before its Markov model, or PulseID's score.",
    )
    return sheet
