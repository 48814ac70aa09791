"""BAMI-1 (Chung, Ko, Lee and Lee, IEEE Access, 2020): 25 wrists on a treadmill."""

import io
from pathlib import Path

from scipy.io import loadmat

from common.datasets.locate import read_set
from common.datasets.record import Record

URL = (
    "https://raw.githubusercontent.com/HeewonChung92/CNN_LSTM_HeartRateEstimation/"
    "d83eddc282910ba5bf37ed40aa1cc56bb49fde68/"
)
RATE_HZ = 50.0
ACCEL_ZERO = 2**15  # of the unsigned counts; gravity is 4,096 of them


def load() -> list[Record]:
    """One record a person, with three PPG channels. A record may lack its last window's label."""
    records = []
    for path, content in read_set("bami", URL).items():
        mat = loadmat(io.BytesIO(content))
        name = Path(path).stem
        ppg = mat["rawPPG"].T.astype(float)
        accel = mat["rawAcc"].T.astype(float) - ACCEL_ZERO
        hr_bpm = mat["bpm_ecg"].ravel().astype(float)
        records.append(Record(name, name, RATE_HZ, ppg, accel, hr_bpm=hr_bpm))
    return records
