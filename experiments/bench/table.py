"""Times one set-up after another, and sets them side by side."""

import math
from typing import NamedTuple

import numpy as np

from experiments.bench import reading, setups
from experiments.bench.setups import MACHINE, NO_ONEDNN, OURS, PLAIN, STOCK, Measures
from experiments.bench.timing import LOADS
from experiments.fits.run import duration
from experiments.one_step import Context, Sheet
from experiments.profiles import ByProfile
from experiments.report.sheet import number

Timings = dict[str, Measures]  # by set-up


class Plan(NamedTuple):
    networks: list[str]
    stock: tuple[str, ...]


class PaperTable(NamedTuple):
    """A paper's main table at PROFILE=paper."""

    network: str
    fits: int
    length: float = 1.0  # of one fit, in the benchmark's folds


FULL = Plan(networks=list(LOADS), stock=STOCK)
PLANS = ByProfile(
    demo=Plan(networks=["pulseid"], stock=(NO_ONEDNN,)), quick=FULL, standard=FULL, paper=FULL
)

IDENTIFICATION_SAMPLES = 2477 * 20  # windows, times epochs
PAPER = {
    "CorNET Table I, heart rate": PaperTable("cornet", fits=3096),
    "CorNET Table I, identification": PaperTable(
        "cornet", fits=100, length=IDENTIFICATION_SAMPLES / LOADS["cornet"].fold
    ),
    "PP-Net Table I-A, 452 records": PaperTable("ppnet", fits=20),
    "PulseID Table 3": PaperTable("pulseid", fits=1380, length=2.0),
    "Poster, frequency domain": PaperTable("lowpower_hr", fits=2),
    "Poster, time domain": PaperTable("lowpower_hr time", fits=2),
}
CORES = (2, 16, 128)
SIGNIFICANT_DIGITS = 3
SMALL_RATIO = 2  # below this, a ratio's second decimal matters


def run(context: Context) -> Sheet:
    plan = context.pick(PLANS)
    cores = context.runner.pool.workers
    timings: Timings = {}
    for setup in filter(setups.is_installed, (PLAIN, *plan.stock, OURS)):
        context.runner.console.print(f"Timing {setup}.")
        timings[setup] = setups.measure(setup, plan.networks, cores)

    sheet = Sheet(context, "", "random numbers")
    training_tables(sheet, timings, plan.networks, cores)
    _tracker(sheet, timings[OURS][MACHINE])
    context.runner.console.print("Timing whole commands.")
    reading.table(sheet)
    return sheet


def training_tables(sheet: Sheet, timings: Timings, networks: list[str], cores: int) -> None:
    _folds_per_hour(sheet, timings, networks, cores)
    _gains(sheet, timings, networks)
    _samples(sheet, timings, networks)
    _predicted(sheet, timings[OURS])


def _folds_per_hour(sheet: Sheet, timings: Timings, networks: list[str], cores: int) -> None:
    rows = []
    for network in networks:
        compared = {"plain": PLAIN, "stock": _best_stock(timings, network), "ours": OURS}
        for label, setup in compared.items():
            rows.append([network, label, _rounded(timings[setup][network]["folds_per_hour"])])
    sheet.table(
        "bench",
        f"Folds an hour on {cores} cores",
        ["model", "setup", "folds_per_hour"],
        rows,
        "A fold's time is its measured start plus its samples at the measured rate. Stock is the "
        "best set-up of unchanged Keras, with one single-threaded process a core.",
    )


def _gains(sheet: Sheet, timings: Timings, networks: list[str]) -> None:
    matrix_flops = timings[OURS][MACHINE]["flops"]
    rows = []
    for network in networks:
        ours = timings[OURS][network]
        best = _best_stock(timings, network)
        over_plain = ours["folds_per_hour"] / timings[PLAIN][network]["folds_per_hour"]
        over_stock = ours["folds_per_hour"] / timings[best][network]["folds_per_hour"]
        share = ours["flop"] / ours["sample_s"] / matrix_flops
        latency_ms = number(1000 * ours["latency_s"])
        rows.append(
            [network, _ratio(over_plain), _ratio(over_stock), best, f"{share:.0%}", latency_ms]
        )
    sheet.table(
        "gains",
        "Our folds an hour, over other set-ups'",
        ["Model", "Over plain", "Over stock", "Best stock", "Share of matrix rate", "Latency (ms)"],
        rows,
        f"One core multiplies matrices at {matrix_flops / 1e9:.0f} GFLOP/s. The share counts "
        "the plain network's operations. Latency is for one window through Keras; PP-Net's paper "
        "gives about 1 ms. The ratio over plain holds only for this processor.",
    )


def _samples(sheet: Sheet, timings: Timings, networks: list[str]) -> None:
    rows = []
    for network in networks:
        core_ms = [measures[network]["core_ms"] for measures in timings.values()]
        rows.append([network, *map(_rounded, core_ms)])
    # A process times the networks in order, so the last one has seen the peak of all.
    peaks = [measures[networks[-1]]["peak_bytes"] for measures in timings.values()]
    rows.append(["Peak GB a process", *(number(peak / 1e9, 1) for peak in peaks)])
    title = "Milliseconds of one core for a training sample, compiling aside"
    sheet.table("samples", title, ["Model", *timings], rows)


def _predicted(sheet: Sheet, ours: Measures) -> None:
    rows = []
    for name, table in PAPER.items():
        if table.network in ours:
            fit_s = table.length * ours[table.network]["fold_s"]
            times = [duration(math.ceil(table.fits / cores) * fit_s) for cores in CORES]
            rows.append([name, table.fits, *times])
    note = "From the benchmark's rates, less start-up. One fit runs on one core."
    columns = ["Table", "Fits", *(f"{cores} cores" for cores in CORES)]
    sheet.table("predicted", "Predicted time of PROFILE=paper", columns, rows, note)


def _tracker(sheet: Sheet, machine: dict[str, float]) -> None:
    rows = [[mode, number(machine[mode])] for mode in ("live", "whole")]
    title = "Our tracker: two PPG channels and an accelerometer at 125 Hz"
    sheet.table("tracker", title, ["Mode", "CPU seconds an hour of signal"], rows)


def _best_stock(timings: Timings, network: str) -> str:
    timed = [setup for setup in STOCK if setup in timings]
    return max(timed, key=lambda setup: timings[setup][network]["folds_per_hour"])


def _rounded(value: float) -> str:
    """Without an exponent or commas, so that both people and programs can read it."""
    return np.format_float_positional(value, SIGNIFICANT_DIGITS, fractional=False, trim="-")


def _ratio(value: float) -> str:
    return f"{number(value, 2 if value < SMALL_RATIO else 1)}×"
