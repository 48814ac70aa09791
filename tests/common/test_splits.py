import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from common import splits


def samples(windows, series=None):
    """Every 2 s piece that these 8 s windows cover, with its recording."""
    return {(0 if series is None else series[w], w + k) for w in windows for k in range(4)}


@given(st.integers(9, 160))
def test_leave_one_window_out_drops_exactly_the_overlapping_windows(count):
    found = splits.leave_one_window_out(count, 3)
    assert sorted(split.test[0] for split in found) == list(range(count))
    for train, test in found[:10]:
        assert list(train) == [w for w in range(count) if not samples([w]) & samples(test)]


@given(st.lists(st.integers(25, 60), min_size=1, max_size=4), st.integers(2, 5))
def test_blocks_share_no_sample_and_test_everything_once(sizes, folds):
    series = np.repeat(np.arange(len(sizes)), sizes)
    found = splits.contiguous_blocks(series, folds, 3)
    assert sorted(np.concatenate([split.test for split in found])) == list(range(len(series)))
    for train, test in found:
        assert len(train)
        assert not samples(train, series) & samples(test, series)


@given(st.lists(st.integers(0, 9), max_size=60), st.integers(0, 99))
def test_nobody_is_on_both_sides(more, seed):
    people = np.array([0, 1, 2, 3, *more])
    for train, test in splits.unseen_people(people, 4, seed):
        assert not set(people[train]) & set(people[test])
        assert len(train) + len(test) == len(people)


@given(st.integers(30, 80), st.integers(0, 5))
def test_runs_keep_a_margin_of_records(records, margin):
    record = np.repeat(np.arange(records), 3)
    for train, test in splits.unseen_runs(record, 10, margin):
        assert np.abs(record[train, None] - record[test]).min() == margin + 1


def test_shuffled_windows_do_leak():
    train, test = splits.shuffled_windows(100, 5, 0)[0]
    assert samples(train) & samples(test)


@given(st.integers(60, 200), st.floats(0, 0.999))
def test_a_prefix_of_the_order_is_spread_out(count, offset):
    order = splits.spread_order(count, offset)
    assert sorted(order) == list(range(count))
    assert np.diff(np.sort(order[:15])).max() <= count / 7
