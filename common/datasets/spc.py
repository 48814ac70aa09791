"""IEEE Signal Processing Cup 2015, or TROIKA (Zhang, Pi and Liu, IEEE TBME 62(2), 2015)."""

import io

from scipy.io import loadmat

from common.datasets.locate import read_set
from common.datasets.record import Record

URL = (
    "https://raw.githubusercontent.com/mintisan/hr_estimate/"
    "2c2c9a905b1b656e755e471c2e05b401dc48690b/datasets/"
)
RATE_HZ = 125.0
TREADMILL_PLAN_S = (30, 60, 60, 60, 60, 30)

# A file's signals end with two PPG channels and three axes. Only some have the ECG before them.
_PPG = slice(-5, -3)
_ACCEL = slice(-3, None)
_SIGNALS_WITH_ECG = 6

_TREADMILL = ["01_TYPE01", *(f"{number:02}_TYPE02" for number in range(2, 13))]
_TESTS = ["01_T01", "02_T01", "02_T02", "03_T02", "04_T02"]
_TESTS += ["05_T02", "06_T01", "06_T02", "07_T02", "08_T01"]
# Signals and labels of records 1 to 23, as the papers number them.
FILES = [
    *((f"Training_data/DATA_{n}.mat", f"Training_data/DATA_{n}_BPMtrace.mat") for n in _TREADMILL),
    ("Extra_TrainingData/DATA_S04_T01.mat", "Extra_TrainingData/BPM_S04_T01.mat"),
    *((f"TestData/TEST_S{n}.mat", f"TrueBPM/True_S{n}.mat") for n in _TESTS),
]
_SAME_PERSON = {13: 18, 16: 15, 21: 20}


def person_of(number: int) -> str:
    """People are named by one of their records."""
    return f"spc{_SAME_PERSON.get(number, number):02}"


def subject_number(person: str) -> int:
    """From 1 to 20, as people first appear in all 23 records. CorNET's Table I counts so."""
    return _people().index(person) + 1


def are_subjects(people: list[str]) -> bool:
    """Whether all of `people` are of this set."""
    return set(people) <= set(_people())


def _people() -> list[str]:
    return list(dict.fromkeys(person_of(number) for number in range(1, len(FILES) + 1)))


def load() -> list[Record]:
    """Records "1" to "23", from 20 people."""
    files = read_set("spc2015", URL)
    records = []
    for number, (signals, labels) in enumerate(FILES, 1):
        rows = loadmat(io.BytesIO(files[signals]))["sig"].T.astype(float)
        ppg = rows[:, _PPG]
        accel = rows[:, _ACCEL]
        ecg = rows[:, 0] if rows.shape[1] == _SIGNALS_WITH_ECG else None
        hr_bpm = loadmat(io.BytesIO(files[labels]))["BPM0"].ravel().astype(float)
        person = person_of(number)
        records.append(Record(str(number), person, RATE_HZ, ppg, accel, ecg, hr_bpm=hr_bpm))
    return records


def without_13(records: list[Record]) -> list[Record]:
    """The 22 records that CorNET reports on."""
    return [record for record in records if record.name != "13"]
