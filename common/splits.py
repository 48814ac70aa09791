"""The protocols that divide windows into training and test, shared by every experiment.

`gap` is the number of windows dropped on each side of a test window. Windows of 8 s every 2 s
overlap their three nearest neighbours, so a gap of 3 keeps training and test samples apart.
"""

from typing import NamedTuple

import numpy as np
from sklearn.model_selection import GroupKFold, KFold, StratifiedKFold


class Split(NamedTuple):
    train: np.ndarray
    test: np.ndarray


def hold_out(count: int, test: np.ndarray, gap: int, series: np.ndarray | None = None) -> Split:
    """Train on every window over `gap` from the test windows of its own recording (`series`)."""
    test = np.asarray(test)
    series = np.zeros(count) if series is None else series
    near = np.clip(test[:, None] + np.arange(-gap, gap + 1), 0, count - 1)
    return Split(np.setdiff1d(np.arange(count), near[series[near] == series[test, None]]), test)


def leave_one_window_out(count: int, gap: int, order: np.ndarray | None = None) -> list[Split]:
    """One split for each window in `order`, which is `spread_order` unless given."""
    order = spread_order(count) if order is None else order
    return [hold_out(count, np.array([window]), gap) for window in order]


def shuffled_windows(
    count: int, folds: int, seed: int, classes: np.ndarray | None = None
) -> list[Split]:
    """Windows at random. Overlapping windows fall on both sides, so this protocol leaks."""
    kind = KFold if classes is None else StratifiedKFold
    splitter = kind(folds, shuffle=True, random_state=seed)
    return [Split(*pair) for pair in splitter.split(np.arange(count), classes)]


def contiguous_blocks(series: np.ndarray, folds: int, gap: int) -> list[Split]:
    """Split k tests the k-th stretch of time in every recording that `series` names."""
    blocks = [np.array_split(np.flatnonzero(series == name), folds) for name in np.unique(series)]
    tests = [np.concatenate(stretches) for stretches in zip(*blocks, strict=True)]
    return [hold_out(len(series), test, gap, series) for test in tests]


def unseen_people(people: np.ndarray, folds: int, seed: int) -> list[Split]:
    """Whole people at random."""
    splitter = GroupKFold(folds, shuffle=True, random_state=seed)
    return [Split(*pair) for pair in splitter.split(people, groups=people)]


def unseen_runs(record: np.ndarray, folds: int, margin: int) -> list[Split]:
    """Runs of neighbouring records, for sets that keep one person's records together unnamed.

    The `margin` records on each side of a run may be the same person's, and are left out.
    """
    names, place = np.unique(record, return_inverse=True)
    return [
        Split(
            np.flatnonzero((place < run[0] - margin) | (place > run[-1] + margin)),
            np.flatnonzero(np.isin(place, run)),
        )
        for run in np.array_split(np.arange(len(names)), folds)
    ]


def spread_order(count: int, offset: float = 0.5) -> np.ndarray:
    """Order 0..count-1 so that every prefix is spread evenly, by golden-ratio steps."""
    points = (offset + np.arange(4 * count) * (np.sqrt(5) - 1) / 2) % 1
    return np.array(list(dict.fromkeys((points * count).astype(int))))
