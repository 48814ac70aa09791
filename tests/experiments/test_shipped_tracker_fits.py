"""Fits that use the shipped tracker are stored under all of it."""

from dataclasses import replace

import pytest

from common.simulator.cohorts import one
from experiments.tracker import beats, breathing
from hr_tracker.tracking import shipped


@pytest.mark.parametrize("array", ["weight_000", "trust_error_bias"])
@pytest.mark.parametrize("target, arguments", [(beats, [False]), (breathing, [])])
def test_a_new_network_or_calibration_meets_no_stored_fit(target, arguments, array, monkeypatch):
    record = one("", "a", 30, 125.0)
    record = replace(record, breathing=record.ppg[:, 0])
    stored = target._fold(record, *arguments).key
    assert target._fold(record, *arguments).key == stored

    changed = replace(shipped(), arrays=shipped().arrays | {array: shipped().arrays[array] + 1})
    monkeypatch.setattr(target, "shipped", lambda: changed)
    assert target._fold(record, *arguments).key != stored
