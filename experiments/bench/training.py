"""The speed of training in each set-up, side by side."""

import math
from typing import NamedTuple

import numpy as np

from experiments.bench.setups import MACHINE, OURS, PLAIN, STOCK, Measures
from experiments.bench.timing import LOADS
from experiments.cornet.profiles import IDENTITY_EPOCHS
from experiments.fits.run import duration
from experiments.report.sheet import Sheet, number

Timings = dict[str, Measures]  # by set-up


class PaperTable(NamedTuple):
    """A paper's main table at PROFILE=paper."""

    network: str
    fits: int
    length: float = 1.0  # of one fit, in the benchmark's folds


IDENTIFICATION_WINDOWS = 2477  # that one fit trains on
IDENTIFICATION_SAMPLES = IDENTIFICATION_WINDOWS * IDENTITY_EPOCHS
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


class Gain(NamedTuple):
    """Of our set-up, on one network."""

    over_plain: float
    over_stock: float
    best_stock: str
    share_of_matrix_rate: float


class Scores(NamedTuple):
    cores: int
    timings: Timings
    gains: dict[str, Gain]  # by network
    predicted_s: dict[str, list[float]]  # by table of `PAPER`, on each number of `CORES`


def score(timings: Timings, networks: list[str], cores: int) -> Scores:
    gains = {network: _gain(timings, network) for network in networks}
    predicted_s = {}
    for name, table in PAPER.items():
        if table.network in networks:
            fit_s = table.length * timings[OURS][table.network]["fold_s"]
            predicted_s[name] = [math.ceil(table.fits / count) * fit_s for count in CORES]
    return Scores(cores, timings, gains, predicted_s)


def _gain(timings: Timings, network: str) -> Gain:
    rates = {setup: measures[network]["folds_per_hour"] for setup, measures in timings.items()}
    best_stock = max((setup for setup in STOCK if setup in rates), key=rates.__getitem__)
    ours = timings[OURS][network]
    our_flops = ours["flop"] / ours["sample_s"]
    return Gain(
        over_plain=rates[OURS] / rates[PLAIN],
        over_stock=rates[OURS] / rates[best_stock],
        best_stock=best_stock,
        share_of_matrix_rate=our_flops / timings[OURS][MACHINE]["flops"],
    )


def render(scores: Scores, sheet: Sheet) -> None:
    _folds_per_hour(scores, sheet)
    _gains(scores, sheet)
    _samples(scores, sheet)
    _predicted(scores, sheet)


def _folds_per_hour(scores: Scores, sheet: Sheet) -> None:
    rows = []
    for network, gain in scores.gains.items():
        for label, setup in {"plain": PLAIN, "stock": gain.best_stock, "ours": OURS}.items():
            folds_per_hour = scores.timings[setup][network]["folds_per_hour"]
            rows.append([network, label, _rounded(folds_per_hour)])
    sheet.table(
        "bench",
        f"Folds an hour on {scores.cores} cores",
        ["model", "setup", "folds_per_hour"],
        rows,
        "A fold's time is its measured start plus its samples at the measured rate. Stock is the "
        "best set-up of unchanged Keras, with one single-threaded process a core.",
    )


def _gains(scores: Scores, sheet: Sheet) -> None:
    ours = scores.timings[OURS]
    matrix_flops = ours[MACHINE]["flops"]
    rows = []
    for network, gain in scores.gains.items():
        ratios = [_ratio(gain.over_plain), _ratio(gain.over_stock)]
        share = f"{gain.share_of_matrix_rate:.0%}"
        latency_ms = number(1000 * ours[network]["latency_s"])
        rows.append([network, *ratios, gain.best_stock, share, latency_ms])
    sheet.table(
        "gains",
        "Our folds an hour, over other set-ups'",
        ["Model", "Over plain", "Over stock", "Best stock", "Share of matrix rate", "Latency (ms)"],
        rows,
        f"One core multiplies matrices at {matrix_flops / 1e9:.0f} GFLOP/s. The share counts "
        "the plain network's operations. Latency is for one window through Keras; PP-Net's paper "
        "gives about 1 ms. The ratio over plain holds only for this processor.",
    )


def _samples(scores: Scores, sheet: Sheet) -> None:
    timings = scores.timings
    networks = list(scores.gains)
    rows = []
    for network in networks:
        core_ms = [measures[network]["core_ms"] for measures in timings.values()]
        rows.append([network, *map(_rounded, core_ms)])
    # A process times the networks in order, so the last one has seen the peak of all.
    peaks = [measures[networks[-1]]["peak_bytes"] for measures in timings.values()]
    rows.append(["Peak GB a process", *(number(peak / 1e9, 1) for peak in peaks)])
    title = "Milliseconds of one core for a training sample, compiling aside"
    sheet.table("samples", title, ["Model", *timings], rows)


def _predicted(scores: Scores, sheet: Sheet) -> None:
    rows = []
    for name, times_s in scores.predicted_s.items():
        rows.append([name, PAPER[name].fits, *map(duration, times_s)])
    note = "From the benchmark's rates, less start-up. One fit runs on one core."
    columns = ["Table", "Fits", *(f"{cores} cores" for cores in CORES)]
    sheet.table("predicted", "Predicted time of PROFILE=paper", columns, rows, note)


def _rounded(value: float) -> str:
    """Without an exponent or commas, so that both people and programs can read it."""
    return np.format_float_positional(value, SIGNIFICANT_DIGITS, fractional=False, trim="-")


def _ratio(value: float) -> str:
    return f"{number(value, 2 if value < SMALL_RATIO else 1)}×"
