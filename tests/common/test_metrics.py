import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn import metrics

from common.metrics import errors, intervals, pressure, verification

RNG = np.random.default_rng(0)
A, B = RNG.normal(size=(2, 200))
GROUPS = np.arange(200) // 10
TIED = st.lists(st.integers(0, 6), min_size=1, max_size=30)


def test_errors_agree_with_the_libraries():
    assert errors.mae(A - B, GROUPS).value == pytest.approx(metrics.mean_absolute_error(A, B))
    assert errors.sdae(A - B, GROUPS).value == pytest.approx(np.abs(A - B).std())
    assert errors.correlation(A, A + B, GROUPS).value == pytest.approx(stats.pearsonr(A, A + B)[0])
    assert errors.nmae(np.array([3, -4]), 10, [0, 1]).value == pytest.approx(0.35)
    assert errors.nrmse(np.array([3, -4]), 10, [0, 1]).value == pytest.approx(12.5**0.5 / 10)
    assert errors.nrmse(np.zeros(2), 10, [0, 1])[:3] == (0, 0, 0)


def test_intervals_resample_groups_and_not_windows():
    expected = stats.bootstrap((A[:30],), np.mean, method="percentile", rng=1).confidence_interval
    repeated = intervals.pooled(np.arange(30).repeat(50), A[:30].repeat(50))
    for found in (intervals.bootstrap(A[:30]), repeated, intervals.crossed(A[None, :30])):
        assert found[1:3] == pytest.approx(expected, abs=0.04)


def test_one_unit_or_none_gives_no_interval():
    assert np.isnan(intervals.bootstrap([4.0]).low)
    assert np.isnan(intervals.pooled([], []).value)


@pytest.mark.parametrize(
    ("counts", "grade"),
    [
        ((60, 25, 10, 5), "A"),
        ((59, 26, 10, 5), "B"),
        ((60, 24, 11, 5), "B"),
        ((60, 25, 9, 6), "B"),
        ((50, 25, 15, 10), "B"),
        ((49, 26, 15, 10), "C"),
        ((40, 25, 20, 15), "C"),
        ((40, 25, 19, 16), "D"),
    ],
)
def test_bhs_boundaries(counts, grade):
    assert pressure.bhs_grade(np.repeat([5, -10, 15, 15.01], counts)) == grade


def test_aami_boundaries():
    assert pressure.aami_failures(np.array([-3.0, 13.0]), 85) == []
    assert pressure.aami_failures(np.array([-3.0, 13.0]), 84) == ["subjects"]
    assert pressure.aami_failures(np.array([-5.01, -5.01]), 85) == ["ME"]
    assert pressure.aami_failures(np.array([-8.01, 8.01]), 85) == ["SD"]


@given(TIED, TIED)
def test_verification_with_ties(own, others):
    genuine, score = np.arange(len(own) + len(others)) < len(own), np.array(own + others, float)
    wins = stats.mannwhitneyu(own, others).statistic
    assert verification.auc(genuine, score) == pytest.approx(wins / len(own) / len(others))
    fmr, accepted, thresholds = metrics.roc_curve(genuine, score, drop_intermediate=False)
    found = np.array([verification.error_rates(genuine, score, at) for at in thresholds])
    assert found == pytest.approx(np.column_stack([fmr, 1 - accepted]))
    at = verification.error_rates(genuine, score, verification.threshold_below(genuine, score, 0.1))
    assert at[0] < 0.1
    assert at[1] == pytest.approx(1 - accepted[fmr < 0.1].max())
    equal = verification.eer(genuine, score)
    assert found.min(axis=1).max() - 1e-9 <= equal <= found.max(axis=1).min() + 1e-9


def test_eer_worked_examples():
    genuine = np.arange(8) < 4
    assert verification.eer(genuine, np.array([2, 7, 8, 9, 0, 1, 1, 5])) == 0.25
    assert verification.eer(genuine, np.ones(8)) == 0.5
