"""Errors of a regression. `groups` names the unit to resample for each window."""

import numpy as np

from common.metrics.intervals import Estimate, pooled


def mae(error: np.ndarray, groups: np.ndarray) -> Estimate:
    """The mean absolute error, which the poster calls avAE."""
    return pooled(groups, np.abs(error))


def sd(values: np.ndarray, groups: np.ndarray) -> Estimate:
    """The population standard deviation."""

    def from_moments(mean: np.ndarray, mean_square: np.ndarray) -> np.ndarray:
        return np.sqrt(np.abs(mean_square - mean**2))

    return pooled(groups, values, values**2, statistic=from_moments)


def sdae(error: np.ndarray, groups: np.ndarray) -> Estimate:
    """The standard deviation of the absolute error."""
    return sd(np.abs(error), groups)


def nmae(error: np.ndarray, divisor: float, groups: np.ndarray) -> Estimate:
    """The mean absolute error as a share of `divisor`."""
    return mae(error / divisor, groups)


def nrmse(error: np.ndarray, divisor: float, groups: np.ndarray) -> Estimate:
    """The root mean square error as a share of `divisor`."""
    return pooled(groups, (error / divisor) ** 2, statistic=np.sqrt)


def correlation(a: np.ndarray, b: np.ndarray, groups: np.ndarray) -> Estimate:
    """Pearson's coefficient."""

    def pearson(*means: np.ndarray) -> np.ndarray:
        x, y, xx, yy, xy = means
        return (xy - x * y) / np.sqrt((xx - x * x) * (yy - y * y))

    a, b = np.asarray(a, float), np.asarray(b, float)
    return pooled(groups, a, b, a * a, b * b, a * b, statistic=pearson)
