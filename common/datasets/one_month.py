"""One-Month Wrist PPG (AIST, IEEE Sensors Journal, 2024): 11 people lying down, in four weeks."""

import io

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from common.datasets.locate import read_set
from common.datasets.record import Record

URL = (
    "https://raw.githubusercontent.com/aistairc/One_Month_Wrist_PPG_Dataset/"
    "28cd29ce38f906ad79b9ff80256742c122990aa9/"
)
RATE_HZ = 31.25

# A row holds 250 samples, then the sitting's heart rate, systolic and diastolic pressure. The
# publishers' README gives those three in another order.
ROW_SAMPLES = 250
SYSTOLIC, DIASTOLIC = 251, 252
ROW_STEP_S = 2.0
# Measured: each row repeats the one before it, 62.29 samples on. That is the step if a row's
# first and last samples are those of 8 s at 200 Hz.
ROW_SPAN_S = 8 - 1 / 200
SETTLING_ROWS = 2  # in which the publishers' filter swings to 40 times the pulse's size


def join_rows(rows: np.ndarray) -> np.ndarray:
    """The one signal, at `RATE_HZ`, that overlapping `rows` (rows, `ROW_SAMPLES`) were cut from."""
    within_row_s = np.linspace(0, ROW_SPAN_S, ROW_SAMPLES)
    time_s = ROW_STEP_S * np.arange(len(rows))[:, None] + within_row_s
    before_next_row = np.tile(within_row_s < ROW_STEP_S, (len(rows), 1))
    before_next_row[-1] = True
    signal = CubicSpline(time_s[before_next_row], rows[before_next_row])
    return signal(np.arange(0, time_s[-1, -1], 1 / RATE_HZ))


def load() -> list[Record]:
    """Five records a person: two sittings on the first day, and one in each later week."""
    records = []
    for path, content in read_set("one_month", URL).items():
        person, week, sitting = path.split("/")[:3]
        table = pd.read_csv(io.BytesIO(content), header=None).to_numpy(float)
        ppg = join_rows(table[SETTLING_ROWS:, :ROW_SAMPLES])
        records.append(
            Record(
                f"{person}-{week}-{sitting}",
                f"one_month-{person}",
                RATE_HZ,
                ppg[:, None],
                cuff_mmhg=(float(table[0, SYSTOLIC]), float(table[0, DIASTOLIC])),
                week=int(week.removeprefix("week")),
                sitting=int(sitting.removeprefix("session")),
            )
        )
    return records
