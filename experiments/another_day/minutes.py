"""`one_month`, divided into each person's enrolment and the minutes that test it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from common.datasets.record import Record
from experiments.context import Context

DATA = "one_month"
MINUTE_S = 60
SAME_SITTING = "The same sitting"
SECOND_SITTING = "A second sitting that day"


class Minutes(NamedTuple):
    """Each is a record of its own, so no filter or scale reaches from one into another."""

    enrolments: list[Record]  # by the person's number
    tests: list[Record]
    person: np.ndarray  # of each test, as are the next two
    occasion: np.ndarray
    is_another_day: np.ndarray

    @property
    def records(self) -> list[Record]:
        return self.enrolments + self.tests

    def test_of_piece(self, pieces: list[np.ndarray]) -> np.ndarray:
        """For the windows or chunks of `records`: each one's test, or -1 in an enrolment."""
        numbers = np.r_[np.full(len(self.enrolments), -1), np.arange(len(self.tests))]
        return np.repeat(numbers, list(map(len, pieces)))

    def person_of_piece(self, pieces: list[np.ndarray]) -> np.ndarray:
        people = np.r_[np.arange(len(self.enrolments)), self.person]
        return np.repeat(people, list(map(len, pieces)))


def load(context: Context) -> Minutes:
    """The first sitting enrols, less its last minute. Every whole minute after that is a test."""
    records = sorted(context.records(DATA), key=lambda r: (r.person, r.week, r.sitting))
    enrolments: list[Record] = []
    tests = []
    person = []
    for record in records:
        samples = round(MINUTE_S * record.rate_hz)
        if _occasion(record) == SAME_SITTING:
            enrolments.append(replace(record, ppg=record.ppg[:-samples]))
            starts = [len(record.ppg) - samples]
        else:
            starts = list(range(0, len(record.ppg) - samples + 1, samples))
        for start in starts:
            tests.append(replace(record, ppg=record.ppg[start : start + samples]))
            person.append(len(enrolments) - 1)
    occasion = np.array([_occasion(test) for test in tests])
    is_another_day = np.array([test.week != 1 for test in tests])
    return Minutes(enrolments, tests, np.array(person), occasion, is_another_day)


def _occasion(record: Record) -> str:
    if record.week != 1:
        return f"Week {record.week}"
    return SAME_SITTING if record.sitting == 1 else SECOND_SITTING
