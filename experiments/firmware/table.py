"""Flash, RAM and instructions on a Cortex-M4F, and the power that they imply. An estimate."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

import lowpower_hr.kind
from common.backend import quiet
from common.datasets.record import Record
from common.filters import resample
from common.metrics.intervals import Estimate
from common.saved import SavedModel
from experiments.context import Context
from experiments.firmware import emulator, programs
from experiments.firmware.programs import Measured
from experiments.fits import Fits
from experiments.lowpower.budget import LIMIT_UW, SAMPLE_UJ, as_uw
from experiments.profiles import ByProfile
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number
from hr_tracker import tracking

RECORD = "7"  # of SPC, which the poster's network did not train on
SECONDS = ByProfile(demo=12, quick=20, standard=120, paper=120)

# Nordic's nRF52840 Product Specification: CoreMark from flash, with the DC/DC regulator.
CHIP = "nRF52840"
RUNNING_MA = 3.3
SUPPLY_V = 3.0
CLOCK_MHZ = 64
PJ_PER_CYCLE = 1000 * RUNNING_MA * SUPPLY_V / CLOCK_MHZ

POSTER = "Frequency domain, 1 PPG at 12.5 Hz"
# Each row's PPG channels and sampling rate.
SENSORS = {
    POSTER: (1, 12.5),
    "Our tracker, 1 PPG at 12.5 Hz": (1, 12.5),
    "Our tracker, 2 PPG at 125 Hz": (2, 125.0),
}


class Row(NamedTuple):
    measured: Measured
    change_bpm: float  # the mean difference from Python
    sensor_uw: float
    compute_uw: float


def _sensed(record: Record, seconds: int, channels: int, rate_hz: float) -> Record:
    samples = round(seconds * rate_hz)
    ppg = resample(record.ppg[:, :channels], record.rate_hz, rate_hz)
    accel = resample(np.asarray(record.accel), record.rate_hz, rate_hz)
    return replace(record, rate_hz=rate_hz, ppg=ppg[:samples], accel=accel[:samples])


def score(context: Context, fits: Fits, ledger: Ledger) -> dict[str, Row]:
    ledger.measured_on("spc2015")
    record = next(record for record in context.records("spc2015") if record.name == RECORD)
    rows = {}
    for name, (channels, rate_hz) in SENSORS.items():
        sensed = _sensed(record, context.pick(SECONDS), channels, rate_hz)
        if name == POSTER:
            with quiet():
                measured = programs.poster(SavedModel.load(lowpower_hr.kind.SHIPPED), sensed)
        else:
            measured = programs.tracker(tracking.shipped(), sensed)
        change_bpm = np.nanmean(np.abs(measured.hr_bpm - measured.python_bpm))
        sensor_uw = channels * rate_hz * SAMPLE_UJ
        compute_uw = as_uw(measured.instructions * PJ_PER_CYCLE)
        rows[name] = Row(measured, change_bpm, sensor_uw, compute_uw)

    for cycles in (1, 2):  # an instruction
        total_uw = Estimate(rows[POSTER].sensor_uw + cycles * rows[POSTER].compute_uw, n=1)
        ledger.beside(("text", "power", "total µW"), total_uw, protocols.emulated(cycles))
    return rows


def render(rows: dict[str, Row], sheet: Sheet) -> None:
    sheet.label("ESTIMATE from emulated counts: no power was measured")
    lines = []
    for name, (measured, change_bpm, sensor_uw, compute_uw) in rows.items():
        sizes = [number(size / 1000, 1) for size in (measured.flash_bytes, measured.ram_bytes)]
        powers = [number(uw, 0) for uw in (sensor_uw, compute_uw, sensor_uw + compute_uw)]
        millions = number(measured.instructions / 1e6)
        lines.append([name, *sizes, millions, *powers, number(change_bpm)])
    columns = ["Flash (kB)", "RAM (kB)", "Instructions (millions)"]
    columns += ["Sensor (µW)", "Compute (µW)", "Total (µW)", "From Python (bpm)"]
    poster = rows[POSTER]
    most_cycles = (LIMIT_UW - poster.sensor_uw) / poster.compute_uw
    sheet.table(
        "firmware",
        "Power on a Cortex-M4F, with one estimate every 2 s",
        ["Method", *columns],
        lines,
        f"Built by GCC {emulator.compiler_version()} at -O2, and run in Unicorn on the first "
        f"{len(poster.measured.hr_bpm)} windows of SPC record {RECORD}, with its accelerometer. "
        "RAM includes the stack, and instructions are the mean for an estimate. The last column "
        "is the mean difference; the poster's network has 8-bit weights here, and "
        f"skips inputs that are zero. The sensor takes the poster's {SAMPLE_UJ:g} µJ a sample. A "
        f"cycle takes {PJ_PER_CYCLE:.0f} pJ, from the {CHIP}'s data sheet ({RUNNING_MA:g} mA at "
        f"{SUPPLY_V:g} V and {CLOCK_MHZ} MHz). An instruction counts as one cycle, and the "
        "accelerometer and idle power are left out, so a real device takes more. The poster's "
        f"network stays under {LIMIT_UW:g} µW up to {most_cycles:.1f} cycles an instruction.",
    )
