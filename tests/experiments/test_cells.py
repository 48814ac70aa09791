"""How numbers print in a table's cells."""

import pytest

from common.metrics.intervals import Estimate
from experiments.ppnet.bhs import share
from experiments.report.sheet import number


@pytest.mark.parametrize(
    ("value", "digits", "text"), [(-0.004, 2, "0.00"), (-0.4, 0, "0"), (-1234.56, 1, "-1,234.6")]
)
def test_a_number_that_rounds_to_zero_has_no_sign(value, digits, text):
    assert number(value, digits) == text


@pytest.mark.parametrize(
    ("percent", "text"),
    [(39.96, "39.9"), (40.0, "40.0"), (60 - 1e-12, "60.0"), (float("nan"), "–")],
)
def test_a_share_just_under_a_bhs_limit_does_not_print_as_the_limit(percent, text):
    assert share(Estimate(percent, n=1)) == text
