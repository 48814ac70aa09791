"""The tracker on real pulses against sampling rate, noise, quantisation and shape."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.datasets.record import Record
from experiments.report.sheet import Sheet, number
from experiments.tracker import degraded
from experiments.tracker.study import CHEAP_SENSORS
from experiments.tracker.trust import FAR_BPM, is_kept, percent
from lowpower_hr import peak


class Point(NamedTuple):
    answered_percent: float
    mae_bpm: float  # of the answers, as is the next
    far_percent: float
    irregular_percent: float
    peak_mae_bpm: float
    peak_far_percent: float


class Scores(NamedTuple):
    points: dict[str, Point]
    people: int


def score(people: pd.DataFrame, records: list[Record]) -> Scores:
    """`people` has been through `calibration`, and `records` are the degraded ones."""
    swept = people[people["set"] == CHEAP_SENSORS]
    records = [record for record in records if record.person in set(swept["person"])]
    points = {}
    for sensor, windows in swept.groupby("record", sort=False):
        answers = windows[is_kept(windows)]
        peak_errors = _peak_errors([record for record in records if record.name == sensor])
        points[str(sensor)] = Point(
            answered_percent=percent(is_kept(windows)),
            mae_bpm=answers["error"].mean(),
            far_percent=percent(answers["error"] > FAR_BPM),
            irregular_percent=percent(windows["irregular"][windows["uneven"] == 0]),
            peak_mae_bpm=peak_errors.mean(),
            peak_far_percent=percent(peak_errors > FAR_BPM),
        )
    return Scores(points, swept["person"].nunique())


def _peak_errors(records: list[Record]) -> pd.Series:
    errors = []
    for record in records:
        hr_bpm = peak.highest_peak(record.ppg[:, 0], record.rate_hz)
        count = min(len(hr_bpm), len(record.labels))
        errors.append(np.abs(hr_bpm[:count] - record.labels[:count]))
    return pd.Series(np.concatenate(errors)).dropna()


def render(scores: Scores, sheet: Sheet) -> None:
    digits = (1, 2, 1, 1, 2, 1)
    far = f"over {FAR_BPM} bpm off (%)"
    columns = ["Answered (%)", "MAE (bpm)", far.capitalize(), "Marked irregular (%)"]
    sheet.table(
        "sweep",
        "Our tracker on unseen people's finger pulses, as worse sensors would give them",
        ["Sensor", *columns, "Spectral peak: MAE (bpm)", f"Spectral peak: {far}"],
        [[sensor, *map(number, point, digits)] for sensor, point in scores.points.items()],
        f"The first {degraded.SECONDS} s of {scores.people} people of BIDMC and PERform AF whose "
        "pulse is even there, live and whole together. The rate is 25 Hz unless given, with no "
        "anti-alias filter. Noise is white, and its SD and the levels are measured against the "
        "pulse's height. The tracker's errors are those of its answers; the highest spectral peak "
        "answers always. Training and calibration include changes of these kinds, to other people.",
    )
