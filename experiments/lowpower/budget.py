"""What each network's arithmetic and weights would add to the poster's power budget."""

from typing import NamedTuple

from common.backend import quiet
from common.complexity import costs
from common.metrics.intervals import Estimate
from common.windows import STEP_S
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number
from hr_tracker import cost
from hr_tracker.settings import Settings as TrackerSettings
from lowpower_hr.settings import Settings

# Assumptions of the estimate. The first two are the poster's; none is measured here.
SAMPLE_UJ = 2.0
LIMIT_UW = 100.0
PJ_PER_MAC = 10.0
# To read 32 bits, at 45 nm: Han, Mao and Dally, "Deep Compression", ICLR 2016, Sec. 1.
SRAM_PJ = 5.0
DRAM_PJ = 640.0
PJ_PER_WEIGHT = {"SRAM, float32": SRAM_PJ, "DRAM, int8": DRAM_PJ / 4, "DRAM, float32": DRAM_PJ}

FFT_MACS = 4 * 2 * 64 * 6  # four 64-point FFTs
RATE_HZ = Settings().rate_hz
FREQUENCY_DOMAIN = "Frequency domain"


class Load(NamedTuple):
    """What one estimate takes."""

    ppg_channels: int
    weights: int
    macs: int

    @property
    def sensor_uw(self) -> float:
        return self.ppg_channels * SAMPLE_UJ * RATE_HZ

    def total_uw(self, pj_per_mac: float, pj_per_weight: float = 0) -> float:
        return self.sensor_uw + as_uw(self.macs * pj_per_mac + self.weights * pj_per_weight)


def as_uw(pj_per_estimate: float) -> float:
    return pj_per_estimate / STEP_S / 1e6


def loads() -> dict[str, Load]:
    with quiet():
        from hr_tracker.model import build as build_tracker
        from lowpower_hr.model import build

        frequency = build(Settings("frequency"))
        time = build(Settings("time"))
        tracker = build_tracker(TrackerSettings())
    # PPG channels, the network, and the multiply-adds outside it.
    rows = {
        FREQUENCY_DOMAIN: (1, frequency, FFT_MACS),
        f"{FREQUENCY_DOMAIN}, 2 PPG": (2, frequency, FFT_MACS),
        "Time domain": (1, time, 0),
        "Our tracker, 1 PPG": (1, tracker, cost.front_and_back(1)),
        "Our tracker, 2 PPG": (2, tracker, cost.front_and_back(2)),
    }
    found = {}
    for name, (channels, model, other_macs) in rows.items():
        macs = other_macs + sum(layer.macs for layer in costs(model).values())
        found[name] = Load(channels, model.count_params(), macs)
    return found


class Row(NamedTuple):
    load: Load
    total_uw: float
    break_even_pj: float
    with_memory_uw: dict[str, float]  # by where the weights are kept


class Scores(NamedTuple):
    rows: dict[str, Row]
    pj_per_mac: float


def score(pj_per_mac: float, ledger: Ledger) -> Scores:
    rows = {}
    for name, load in loads().items():
        total_uw = load.total_uw(pj_per_mac)
        protocol = f"estimate: {name}, {pj_per_mac:g} pJ a MAC"
        ledger.beside(("text", "power", "total µW"), Estimate(total_uw, n=1), protocol, "none")
        break_even_pj = (LIMIT_UW - load.sensor_uw) / as_uw(load.macs)
        with_memory = {where: load.total_uw(pj_per_mac, pj) for where, pj in PJ_PER_WEIGHT.items()}
        rows[name] = Row(load, total_uw, break_even_pj, with_memory)
    return Scores(rows, pj_per_mac)


def render(scores: Scores, sheet: Sheet) -> None:
    _arithmetic(sheet, scores.rows, scores.pj_per_mac)
    _with_memory(sheet, scores.rows)


def _arithmetic(sheet: Sheet, rows: dict[str, Row], pj_per_mac: float) -> None:
    lines = []
    for name, (load, total_uw, break_even_pj, _) in rows.items():
        cells = (load.sensor_uw, total_uw - load.sensor_uw, total_uw, break_even_pj)
        lines.append([name, f"{load.weights:,}", f"{load.macs:,}", *(number(x, 1) for x in cells)])
    powers = ["Sensor (µW)", "Compute (µW)", "Total (µW)"]
    sheet.table(
        "budget",
        f"Power at 12.5 Hz with one estimate every 2 s, at {pj_per_mac:g} pJ a multiply-add",
        ["Method", "Parameters", "MACs", *powers, "Break-even (pJ)"],
        lines,
        f"The sensor takes the poster's {SAMPLE_UJ:g} µJ a sample. The energy of a multiply-add is "
        f"an assumption, which PJ_PER_MAC sets; at the break-even energy the total is {LIMIT_UW:g} "
        "µW. The accelerometer, memory and idle power are left out.",
    )


def _with_memory(sheet: Sheet, rows: dict[str, Row]) -> None:
    lines = []
    for name, row in rows.items():
        totals = [number(total_uw, 0) for total_uw in row.with_memory_uw.values()]
        lines.append([name, f"{4 * row.load.weights / 1000:,.0f}", *totals])

    sheet.table(
        "memory",
        "Total power in µW when each weight is also read once for each estimate",
        ["Method", "Weights as float32 (kB)", *PJ_PER_WEIGHT],
        lines,
        f"Reading 32 bits takes {SRAM_PJ:g} pJ from a small SRAM and {DRAM_PJ:g} pJ from DRAM (45 "
        "nm; Han, Mao and Dally, ICLR 2016). An SRAM of megabytes takes more, and an LSTM may read "
        "its weights at every step.",
    )
