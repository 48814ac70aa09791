"""The tracker on real pulses against sampling rate, noise, quantisation and shape."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.datasets.record import Record
from experiments.report.sheet import Sheet, number
from experiments.tracker import degraded, seeds
from experiments.tracker.seeds import SeedTable, seed_table
from experiments.tracker.study import CHEAP_SENSORS
from experiments.tracker.trust import FAR_BPM, is_kept, percent
from lowpower_hr import peak

FAR = f"over {FAR_BPM} bpm off (%)"


class PeakErrors(NamedTuple):
    mae_bpm: float
    far_percent: float


class Scores(NamedTuple):
    tracker: SeedTable  # a row for each sensor
    peak_errors: dict[str, PeakErrors]  # of the highest spectral peak, by sensor
    people: int


def score(people: pd.DataFrame, records: list[Record]) -> Scores:
    """`people` has been through `calibration`, and `records` are the degraded ones."""
    swept = people[people["set"] == CHEAP_SENSORS]
    records = [record for record in records if record.person in set(swept["person"])]
    peak_errors = {}
    for sensor in swept["record"].unique():
        peak_errors[sensor] = _peak_errors([record for record in records if record.name == sensor])
    return Scores(seed_table(_rows, swept), peak_errors, swept["person"].nunique())


def _rows(swept: pd.DataFrame) -> dict[str, dict[str, float]]:
    rows = {}
    for sensor, windows in swept.groupby("record", sort=False):
        answers = windows[is_kept(windows)]
        rows[str(sensor)] = {
            "Answered (%)": percent(is_kept(windows)),
            "MAE (bpm)": answers["error"].mean(),
            FAR.capitalize(): percent(answers["error"] > FAR_BPM),
            "Marked irregular (%)": percent(windows["irregular"][windows["uneven"] == 0]),
        }
    return rows


def _peak_errors(records: list[Record]) -> PeakErrors:
    errors = []
    for record in records:
        hr_bpm = peak.highest_peak(record.ppg[:, 0], record.rate_hz)
        count = min(len(hr_bpm), len(record.labels))
        errors.append(np.abs(hr_bpm[:count] - record.labels[:count]))
    errors_bpm = pd.Series(np.concatenate(errors)).dropna()
    return PeakErrors(errors_bpm.mean(), percent(errors_bpm > FAR_BPM))


def render(scores: Scores, sheet: Sheet) -> None:
    lines = scores.tracker.lines(digits=(1, 2, 1, 1))
    for line in lines:
        errors = scores.peak_errors[line[0]]
        line += [number(errors.mae_bpm), number(errors.far_percent, 1)]
    sheet.table(
        "sweep",
        "Our tracker on unseen people's finger pulses, as worse sensors would give them",
        ["Sensor", *scores.tracker.means, "Spectral peak: MAE (bpm)", f"Spectral peak: {FAR}"],
        lines,
        f"The first {degraded.SECONDS} s of {scores.people} people of BIDMC and PERform AF whose "
        "pulse is even there, live and whole together. The rate is 25 Hz unless given, with no "
        "anti-alias filter. Noise is white, and its SD and the levels are measured against the "
        "pulse's height. The tracker's errors are those of its answers; the highest spectral peak "
        "answers always. Training and calibration include changes of these kinds, to other people. "
        + seeds.note(scores.tracker.seeds),
    )
