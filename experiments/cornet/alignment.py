"""How well two devices are aligned by their accelerometers, as in Sec. IV-A."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from common.alignment import clock_shift
from common.errors import InputError
from common.filters import resample
from experiments.context import Context
from experiments.report.sheet import Sheet, number

SECOND_DEVICE_HZ = 32
SECOND_DEVICE_NOISE = 0.3  # of the movement's SD
LATEST_START_S = 30


class Scores(NamedTuple):
    records: int
    aligned: int
    median_ms: float
    largest_ms: float


def score(context: Context) -> Scores:
    """A second device is made from the first: turned, noisy, at another rate, and started late."""
    rng = np.random.default_rng(context.seed)
    records = context.records("wrist")
    errors_ms = []
    for record in records:
        accel = np.asarray(record.accel)
        late = rng.integers(int(LATEST_START_S * record.rate_hz))
        turned = Rotation.random(rng=rng).apply(accel[late:])
        other = resample(turned, record.rate_hz, SECOND_DEVICE_HZ)
        other += rng.normal(0, SECOND_DEVICE_NOISE * accel.std(axis=0).mean(), other.shape)
        try:
            shift_s = clock_shift(accel, record.rate_hz, other, SECOND_DEVICE_HZ)
        except InputError:
            continue
        errors_ms.append(1000 * abs(shift_s - late / record.rate_hz))
    return Scores(len(records), len(errors_ms), float(np.median(errors_ms)), max(errors_ms))


def render(scores: Scores, sheet: Sheet) -> None:
    sheet.table(
        "alignment",
        "Aligning two devices by their accelerometers",
        ["Records", "Aligned", "Median error (ms)", "Largest error (ms)"],
        [
            [
                scores.records,
                scores.aligned,
                number(scores.median_ms, 1),
                number(scores.largest_ms, 1),
            ]
        ],
        "The second device is a copy of the wrist set's accelerometer: turned at random, at 32 Hz, "
        "with added noise, and started up to 30 s late. A chest and a wrist agree less than that. "
        "`make ppnet-data` checks the CWT beat detector.",
    )
