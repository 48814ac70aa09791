"""95% intervals. They resample whole records, people or fits, since windows overlap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

DRAWS = 2000
LEAST_TO_RESAMPLE = 10  # rows of a group; fewer give too narrow an interval


class Estimate(NamedTuple):
    value: float
    low: float = np.nan
    high: float = np.nan
    n: int = 0


def _percentiles(value: float, draws: np.ndarray, n: int) -> Estimate:
    draws = draws[np.isfinite(draws)]
    low, high = np.percentile(draws, [2.5, 97.5]) if len(draws) else (np.nan, np.nan)
    return Estimate(float(value), float(low), float(high), n)


def bootstrap(units: ArrayLike, statistic: Callable[..., np.ndarray] = np.mean) -> Estimate:
    """`statistic(units, axis=-1)` of independent values, with NaN left out."""
    values = np.asarray(units, float)
    values = values[np.isfinite(values)]
    if len(values) < 2:
        return Estimate(float(statistic(values)) if len(values) else np.nan, n=len(values))
    draws = np.random.default_rng(0).choice(values, (DRAWS, len(values)))
    return _percentiles(float(statistic(values)), statistic(draws, axis=-1), len(values))


def pooled(
    groups: ArrayLike, *terms: ArrayLike, statistic: Callable[..., np.ndarray] = lambda mean: mean
) -> Estimate:
    """A function of the means of `terms` over all windows, resampling whole `groups`."""
    _, group = np.unique(np.asarray(groups), return_inverse=True)
    if not len(group):
        return Estimate(np.nan)
    sizes = np.bincount(group)
    sums = np.stack([np.bincount(group, np.asarray(term, float)) for term in terms])
    with np.errstate(invalid="ignore", divide="ignore"):
        value = float(statistic(*sums.sum(axis=1) / len(group)))
        if len(sizes) < 2:
            return Estimate(value, n=len(group))
        equal_chances = np.full(len(sizes), 1 / len(sizes))
        times_drawn = np.random.default_rng(0).multinomial(len(sizes), equal_chances, DRAWS).T
        drawn_means = (sums @ times_drawn) / (sizes @ times_drawn)
        return _percentiles(value, statistic(*drawn_means), len(group))


def crossed(table: np.ndarray) -> Estimate:
    """The mean of (draws, people), with NaN for none, resampling both draws and people."""
    known = np.isfinite(table)
    if not known.any():
        return Estimate(np.nan)
    rng = np.random.default_rng(0)
    # How often each row, and each column, is in each resampled table.
    rows, columns = (rng.multinomial(n, np.full(n, 1 / n), DRAWS) for n in table.shape)
    sums = ((rows @ np.where(known, table, 0)) * columns).sum(axis=1)
    counts = ((rows @ known) * columns).sum(axis=1)
    means = sums[counts > 0] / counts[counts > 0]
    return _percentiles(table[known].mean(), means, int(known.sum()))


def within_groups(
    groups: ArrayLike, *terms: ArrayLike, statistic: Callable[..., np.ndarray]
) -> Estimate:
    """A function of the `terms`' means in each group, resampling rows and never the groups.

    `statistic` takes each term's means with the groups on the last axis, and reduces that axis.
    With a fit in each row, the interval is what other seeds could give on the same records.
    """
    names, group = np.unique(np.asarray(groups), return_inverse=True)
    if not len(group):
        return Estimate(np.nan)
    columns = np.array(terms, float)
    rng = np.random.default_rng(0)
    means = np.empty((len(terms), len(names)))
    drawn = np.empty((len(terms), DRAWS, len(names)))
    for place in range(len(names)):
        rows = columns[:, group == place]
        picks = rng.integers(rows.shape[1], size=(DRAWS, rows.shape[1]))
        means[:, place] = rows.mean(axis=1)
        drawn[:, :, place] = rows[:, picks].mean(axis=2)
    with np.errstate(invalid="ignore", divide="ignore"):
        value = float(statistic(*means))
        if np.bincount(group).min() < LEAST_TO_RESAMPLE:
            return Estimate(value, n=len(group))
        return _percentiles(value, statistic(*drawn), len(group))


def of_repeats(groups: ArrayLike, values: ArrayLike) -> Estimate:
    """The mean of the groups' means, with Student's interval from a few repeats in each group."""
    from scipy import stats

    groups = np.asarray(groups)
    values = np.asarray(values, float)
    by_group = [values[groups == name] for name in np.unique(groups)]
    if not by_group:
        return Estimate(np.nan)
    value = float(np.mean([repeats.mean() for repeats in by_group]))
    if min(map(len, by_group)) < 2:
        return Estimate(value, n=len(values))
    variance = sum(repeats.var(ddof=1) / len(repeats) for repeats in by_group) / len(by_group) ** 2
    half_width = float(stats.t.ppf(0.975, len(values) - len(by_group)) * np.sqrt(variance))
    return Estimate(value, value - half_width, value + half_width, len(values))


def of_one_draw(values: ArrayLike) -> Estimate:
    """The mean of a few draws, with the interval in which one more draw would fall."""
    mean = of_repeats(np.zeros(np.size(values)), values)
    half_width = (mean.high - mean.value) * np.sqrt(mean.n + 1)
    return mean._replace(low=mean.value - half_width, high=mean.value + half_width)
