"""Predictors that see no PPG. Each takes all labels, and the rows of a split."""

import numpy as np


def training_mean(labels: np.ndarray, train: np.ndarray, test: np.ndarray) -> np.ndarray:
    return np.broadcast_to(labels[train].mean(axis=0, dtype=float), labels[test].shape)


def nearby_labels(labels: np.ndarray, train: np.ndarray, test: np.ndarray) -> np.ndarray:
    """A straight line between the nearest training labels of one recording."""
    return np.interp(test, train, labels[train])


def own_mean(
    labels: np.ndarray, record: np.ndarray, train: np.ndarray, test: np.ndarray
) -> np.ndarray:
    """The mean of the same record's training labels, or of all for a record that has none."""
    estimates = training_mean(labels, train, test).copy()
    for name in np.intersect1d(record[train], record[test]):
        known = train[record[train] == name]
        estimates[record[test] == name] = labels[known].mean(axis=0, dtype=float)
    return estimates
