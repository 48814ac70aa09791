"""Whole commands on simulated files: `ppgref predict` beside NeuroKit2, and very large inputs."""

import os
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from common.simulator import cohorts
from experiments.bench.stopwatch import Cost, cost_of
from experiments.profiles import ByProfile
from experiments.report.sheet import NONE, Sheet, number

RATE_HZ = 125
REPEATED_S = 600  # of simulated PPG, which a CSV repeats
ADC_COUNTS = 1000  # to a unit of the simulator's PPG
RECORDS_A_PART = 51
RECORD_S = 464


class Size(NamedTuple):
    rounds: int  # of the commands that read an hour
    long_hours: int
    uci_parts: int


FULL = Size(rounds=3, long_hours=240, uci_parts=15)
SIZES = ByProfile(
    demo=Size(rounds=1, long_hours=2, uci_parts=2), quick=FULL, standard=FULL, paper=FULL
)

NEUROKIT = "pandas and NeuroKit2's peaks"
FIND_PEAKS = f"""
import sys
import neurokit2
import pandas
ppg = pandas.read_csv(sys.argv[1])["ppg"].to_numpy()
clean = neurokit2.ppg_clean(ppg, sampling_rate={RATE_HZ})
print(neurokit2.ppg_findpeaks(clean, sampling_rate={RATE_HZ})["PPG_Peaks"])
"""
LABEL_AND_CACHE = """
import sys
from pathlib import Path
from experiments.context import Context
from experiments.ppnet.windows import load
load(Context(cache=Path(sys.argv[1])))
"""


class Scores(NamedTuple):
    size: Size
    an_hour: dict[str, Cost]  # by command
    long_recording: Cost
    labelling: Cost


def measure(size: Size) -> Scores:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        an_hour = _an_hour(folder, size.rounds)
        long_recording = _long_recording(folder, size.long_hours)
        labelling = _labelling(folder, size.uci_parts)
    return Scores(size, an_hour, long_recording, labelling)


def render(scores: Scores, sheet: Sheet) -> None:
    size, an_hour, long_recording, labelling = scores
    records = size.uci_parts * RECORDS_A_PART
    uci_hours = records * RECORD_S / 3600
    rows = [_row(f"{task}, 1 h", cost, an_hour.get(NEUROKIT)) for task, cost in an_hour.items()]
    rows.append(_row(f"ppgref predict, {size.long_hours} h", long_recording))
    rows.append(_row(f"Labelling for PP-Net, {records:,} records, {uci_hours:.0f} h", labelling))
    note = (
        f"A recording is a CSV of one channel at {RATE_HZ} Hz. The commands that read an hour take "
        f"turns, and each of their rows is a median (runs: {size.rounds})."
    )
    if NEUROKIT not in an_hour:
        note += " NeuroKit2 is not installed; `make extras` adds it."
    sheet.table(
        "reading",
        "Whole processes on simulated files",
        ["Task", "Seconds", "Peak GB", "CPU seconds", "Time over NeuroKit2's"],
        rows,
        note,
    )


def _row(task: str, cost: Cost, rival: Cost | None = None) -> list[str]:
    ratio = f"{cost.seconds / rival.seconds:.2f}×" if rival else NONE
    peak_gb = cost.peak_bytes / 1e9
    return [task, number(cost.seconds, 1), number(peak_gb, 2), number(cost.cpu_s, 1), ratio]


def _an_hour(folder: Path, rounds: int) -> dict[str, Cost]:
    """The median cost of each command. They take turns, so that a slow spell falls on all."""
    path = _write_csv(folder, hours=1)
    commands = {
        "ppgref predict": _predict(path),
        "ppgref predict --model ppnet": [*_predict(path), "--model", "ppnet"],
    }
    if find_spec("neurokit2"):
        commands[NEUROKIT] = ["-c", FIND_PEAKS, str(path)]

    # An untimed run leaves each command's bytecode compiled, as installing it would.
    env = os.environ | {"PYTHONPYCACHEPREFIX": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    for arguments in commands.values():
        cost_of(arguments, env)

    costs: dict[str, list[Cost]] = {task: [] for task in commands}
    for _ in range(rounds):
        for task, arguments in commands.items():
            costs[task].append(cost_of(arguments, env))
    return {task: Cost(*np.median(runs, axis=0)) for task, runs in costs.items()}


def _long_recording(folder: Path, hours: int) -> Cost:
    return cost_of(_predict(_write_csv(folder, hours)), dict(os.environ))


def _predict(path: Path) -> list[str]:
    return ["-m", "ppgref", "predict", str(path), "--rate", str(RATE_HZ)]


def _write_csv(folder: Path, hours: int) -> Path:
    ppg = cohorts.one("", "day", REPEATED_S, RATE_HZ).ppg[:, 0]
    lines = "".join(f"{int(ADC_COUNTS * value)}\n" for value in ppg)
    path = folder / f"{hours}-hours.csv"
    with path.open("w") as file:
        file.write("ppg\n")
        for _ in range(hours * 3600 // REPEATED_S):
            file.write(lines)
    return path


def _labelling(folder: Path, parts: int) -> Cost:
    """Label and cache a set that is one part in UCI's official format, under many names."""
    data = folder / "data"
    data.mkdir()
    first_part = data / "Part_1.mat"
    with h5py.File(first_part, "w") as file:
        cell = file.create_dataset("Part_1", (RECORDS_A_PART, 1), h5py.ref_dtype)
        for row in range(RECORDS_A_PART):
            record = cohorts.one("", f"patient-{row}", RECORD_S, RATE_HZ)
            signals = np.column_stack([record.ppg, np.asarray(record.abp), np.asarray(record.ecg)])
            cell[row, 0] = file.create_dataset(f"#refs#/{row}", data=signals).ref
    for part in range(2, parts + 1):
        (data / f"Part_{part}.mat").hardlink_to(first_part)
    env = os.environ | {"PPG_DATA": str(data)}
    return cost_of(["-c", LABEL_AND_CACHE, str(folder / "cache")], env)
