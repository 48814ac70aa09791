"""Tables I-B, I-C, II-A and II-B: one change at a time, all on equal folds and epochs."""

from dataclasses import replace
from typing import Any

from common.backend import quiet
from common.complexity import costs
from common.metrics.intervals import Estimate, alone
from experiments.context import Context
from experiments.ppnet.accuracy import normalised
from experiments.ppnet.complexity import counted_row
from experiments.ppnet.folds import MEAN, SHUFFLED, predict
from experiments.ppnet.windows import study
from experiments.report.sheet import Sheet, interval, number
from ppnet.settings import Settings

Rows = dict[str, dict[str, Any]]
# A difference keeps its sign, so that an effect in the other direction cannot pass for the paper's.
DIFFERENCES = {"II-A": ("250 samples", "1000 samples"), "II-B": ("stride 4", "250 samples")}
FILE_NAMES = {"I-B": "table1b", "I-C": "table1c", "II-A": "table2a", "II-B": "table2b"}
CONVOLUTIONS = ("Conv-1", "Conv-2")


def _compare(context: Context, table: str, title: str, rows: Rows) -> Sheet:
    started = study(context)
    sheet = started.sheet
    lines = []
    values = {}
    means = []
    for row, change in rows.items():
        found = predict(started, "variant", **change)
        line = [row]
        values[row] = normalised(found[SHUFFLED])
        for metric, value in values[row].items():
            sheet.claim((table, row, metric), alone(value), SHUFFLED)
            line += [sheet.printed(table, row, metric), interval(value, 3)]
        baseline = normalised(found[MEAN])["NMAE"]
        sheet.beside((table, row, "NMAE"), baseline, "baseline: training mean")
        lines.append(line)
        means.append(number(baseline, 3))
    note = f"The training mean's NMAE, row by row: {', '.join(means)}."
    if table in DIFFERENCES:
        worse, better = DIFFERENCES[table]
        line = ["difference"]
        note += f' The difference is "{worse}" less "{better}".'
        for metric, first in values[worse].items():
            gap = first.value - values[better][metric].value
            sheet.claim((table, "difference", metric), Estimate(gap, n=first.n), SHUFFLED)
            line += [sheet.printed(table, "difference", metric), number(gap, 3)]
        lines.append(line)
    columns = ["", "NMAE paper", "NMAE ours [95%]", "NRMSE paper", "NRMSE ours [95%]"]
    sheet.table(FILE_NAMES[table], f"PP-Net Table {table}: {title}", columns, lines, note)
    return sheet


def _with_multiplications(context: Context, table: str, title: str, rows: Rows) -> Sheet:
    sheet = _compare(context, table, title, rows)
    counts = {}
    for row, change in rows.items():
        with quiet():
            from ppnet.model import build

            layers = costs(build(replace(context.settings(Settings()), **change)))
        counts[row] = [layers[name].multiplications for name in CONVOLUTIONS]
    counts["difference"] = [abs(a - b) for a, b in zip(*counts.values(), strict=True)]
    metrics = [f"{name} multiplications" for name in (*CONVOLUTIONS, "total")]
    lines = []
    for row, pair in counts.items():
        lines.append(counted_row(sheet, table, row, metrics, [*pair, sum(pair)]))
    title = f"PP-Net Table {table}: multiplications, published / ours"
    sheet.table("multiplications", title, ["", "Conv-1", "Conv-2", "Total"], lines)
    return sheet


def durations(context: Context) -> Sheet:
    rows: Rows = {f"{minutes} min": {"minutes": minutes} for minutes in (8, 6, 4)}
    return _compare(context, "I-B", "the shortest record kept", rows)


def cnn_only(context: Context) -> Sheet:
    rows: Rows = {"CNN-LSTM": {}, "CNN": {"recurrent": False}}
    return _compare(context, "I-C", "dense layers for the LSTMs", rows)


def full_rate(context: Context) -> Sheet:
    rows: Rows = {"250 samples": {}, "1000 samples": {"downsample": 1}}
    return _with_multiplications(context, "II-A", "without down-sampling", rows)


def stride(context: Context) -> Sheet:
    rows: Rows = {"250 samples": {}, "stride 4": {"downsample": 1, "stride": 4}}
    return _with_multiplications(context, "II-B", "a stride for the down-sampling", rows)
