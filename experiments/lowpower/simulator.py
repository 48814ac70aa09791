"""The simulator beside the SPC records that it was fitted to, and beside others."""

import dataclasses
from typing import NamedTuple

import numpy as np

from common.datasets.record import Record
from common.filters import resample
from common.simulator.cohorts import one
from common.simulator.gait import measure_swing
from common.simulator.population import measure
from common.windows import cut, zscore
from experiments.context import Context
from experiments.fits import Fits
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet

RATE_HZ = 25.0
NAMES = (
    "Steps over pulse (dB)",
    "Irregular over pulse (dB)",
    "Irregular over steps, accel. (dB)",
    "Strides a minute",
    "Ramp (bpm/s)",
    "Swing over steps, accel. magnitude (dB)",
    "Swing over steps, accel. axes (dB)",
    "Swing over steps, PPG (dB)",
)


class Scores(NamedTuple):
    groups: dict[str, list[Record]]
    measured: list[tuple[tuple[float, float], ...]]  # for each group, the mean and SD of `NAMES`
    seed: int


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    records = context.records("spc2015")
    people = [f"{context.seed}-{number}" for number in range(40)]
    groups = {
        "SPC 1-6, fitted": [r for r in records if int(r.name) <= 6],
        "Simulator": [
            one("", person, 120, RATE_HZ, hr_bpm=(100, 160), motion=1.0, running=True)
            for person in people
        ],
        "SPC 7-12": [r for r in records if 7 <= int(r.name) <= 12],
        "SPC 14-23": [r for r in records if int(r.name) >= 14],
    }
    measured = [
        (*dataclasses.astuple(measure(group)), *measure_swing(group)) for group in groups.values()
    ]
    return Scores(groups, measured, context.seed)


def render(scores: Scores, sheet: Sheet) -> None:
    groups, measured, seed = scores
    rows = [
        [name, *(f"{mean}±{sd}" for mean, sd in row)]
        for name, *row in zip(NAMES, *measured, strict=True)
    ]
    title = "The simulator beside SPC, mean±SD over windows"
    sheet.table("simulator", title, ["Statistic", *groups], rows, "Only records 1-6 set it.")
    _draw(sheet, groups, seed)


def _draw(sheet: Sheet, groups: dict[str, list[Record]], seed: int) -> None:
    figure, axes = plots.panels(4, 4, height=1.7, width=10)
    rng = np.random.default_rng(seed)
    for column, name in enumerate(list(groups)[:2] * 2):
        record = groups[name][rng.integers(len(groups[name]))]
        window = rng.integers(len(record.labels))
        both = np.column_stack([record.ppg[:, 0], np.linalg.norm(np.asarray(record.accel), axis=1)])
        x = zscore(cut(resample(both, record.rate_hz, RATE_HZ), RATE_HZ))[window]
        magnitude = np.abs(np.fft.rfft(x, int(60 * RATE_HZ), axis=0))[:360]
        colour = plots.RED if column % 2 else plots.BLUE
        for row, signal in enumerate(("PPG", "Accel.")):
            in_time = axes[8 * row + column]
            in_frequency = axes[8 * row + 4 + column]
            in_time.plot(np.arange(len(x)) / RATE_HZ, x[:, row], color=colour, linewidth=0.8)
            in_time.set(xlabel="Time (s)", ylabel="" if column else f"{signal} (SD)")
            in_frequency.plot(magnitude[:, row] / magnitude[:, row].max(), color=colour, lw=0.8)
            in_frequency.axvline(record.labels[window], color=plots.BLACK, ls=":", linewidth=1)
            in_frequency.set(xlabel="Frequency (bpm)", ylabel="" if column else "Magnitude")
        axes[column].set_title(name.split(",")[0])
    caption = "Windows drawn at random, in time and in spectrum. The dotted line is the heart rate."
    sheet.figure("simulator", caption, figure)
