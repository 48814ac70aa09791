"""The protocol of the two `another-day` targets, on simulated people."""

import numpy as np
import pytest

from experiments.another_day import cornet, minutes, pulseid, table
from experiments.context import Context
from experiments.report.ledger import Ledger
from pulseid.partition import DEVELOP, TEST

CONTEXT = Context("demo", synthetic=True)


@pytest.fixture(scope="module")
def divided():
    return minutes.load(CONTEXT)


def test_the_first_sitting_is_shared_out_between_the_enrolment_and_one_test(divided):
    first = [r for r in CONTEXT.records(minutes.DATA) if (r.week, r.sitting) == (1, 1)]
    last_minutes = np.flatnonzero(divided.occasion == minutes.SAME_SITTING)
    for record, enrolment, test in zip(first, divided.enrolments, last_minutes, strict=True):
        assert np.array_equal(np.vstack([enrolment.ppg, divided.tests[test].ppg]), record.ppg)
    owners = [divided.enrolments[person].person for person in divided.person]
    assert owners == [test.person for test in divided.tests]


def test_cornet_trains_on_no_window_of_a_test():
    (fit_set,) = cornet.plan(CONTEXT)
    for fold, (_, test_of_window) in zip(fit_set.folds, fit_set.items, strict=True):
        assert fold.arguments["train"].max() < fold.arguments["test"].min()
        assert test_of_window.min() == 0


def test_pulseid_learns_from_enrolments_and_is_tested_on_strangers():
    (fit_set,) = pulseid.plan(CONTEXT)
    people = minutes.load(CONTEXT).person
    for fold, (owner, part, test_of_chunk) in zip(fit_set.folds, fit_set.items, strict=True):
        assert (test_of_chunk[part < DEVELOP] == -1).all()
        assert (test_of_chunk[part == TEST] >= 0).all()
        enrolments = part[test_of_chunk < 0].reshape(people.max() + 1, -1)
        learnt_from = set(np.flatnonzero((enrolments < DEVELOP).any(axis=1)))
        assert set(people[test_of_chunk[part == TEST]]) & learnt_from == {owner}
        assert fold.arguments["genuine"][part == TEST].any()


def test_a_network_that_knows_only_the_first_day_is_at_chance_later(divided):
    tests = np.repeat(np.arange(len(divided.tests)), 3)
    networks = []
    for owner in (0, 1):
        is_known = (divided.person == owner) & ~divided.is_another_day
        networks.append(table.Scored(owner, tests, is_known[tests]))
    rows = table.score(divided, networks, Ledger("cornet", "demo", synthetic=True))
    assert rows[minutes.SECOND_SITTING].of_a_minute.value == 0
    assert rows[table.LATER_WEEKS].of_a_piece.value == 0.5
    assert rows[table.LATER_WEEKS].of_the_median_beat.value < 0.4  # each has a shape of their own
