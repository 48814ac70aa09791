"""Times one set-up after another, and then whole commands. It stores no fit, so it has no plan."""

import sys
from typing import NamedTuple

from experiments.bench import reading, setups, training
from experiments.bench.setups import MACHINE, NO_ONEDNN, OURS, PLAIN, STOCK
from experiments.bench.timing import LOADS
from experiments.context import Context
from experiments.fits import Fits
from experiments.fits.local import LocalPool
from experiments.profiles import ByProfile
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number


class Scale(NamedTuple):
    networks: list[str]
    stock: tuple[str, ...]


FULL = Scale(networks=list(LOADS), stock=STOCK)
SCALES = ByProfile(
    demo=Scale(networks=["pulseid"], stock=(NO_ONEDNN,)), quick=FULL, standard=FULL, paper=FULL
)


class Scores(NamedTuple):
    training: training.Scores
    tracker_cpu_s: dict[str, float]  # by mode, for an hour of signal
    reading: reading.Scores


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("random numbers")
    scale = context.pick(SCALES)
    cores = LocalPool(context.workers).workers
    timings = {}
    for setup in filter(setups.is_installed, (PLAIN, *scale.stock, OURS)):
        print(f"Timing {setup}.", file=sys.stderr)
        timings[setup] = setups.measure(setup, scale.networks, cores)
    tracker_cpu_s = {mode: timings[OURS][MACHINE][mode] for mode in ("live", "whole")}

    print("Timing whole commands.", file=sys.stderr)
    commands = reading.measure(context.pick(reading.SIZES))
    return Scores(training.score(timings, scale.networks, cores), tracker_cpu_s, commands)


def render(scores: Scores, sheet: Sheet) -> None:
    training.render(scores.training, sheet)
    rows = [[mode, number(cpu_s)] for mode, cpu_s in scores.tracker_cpu_s.items()]
    title = "Our tracker: two PPG channels and an accelerometer at 125 Hz"
    sheet.table("tracker", title, ["Mode", "CPU seconds an hour of signal"], rows)
    reading.render(scores.reading, sheet)
