"""Heart-rate predictions as one row a test window, and their errors by record and by group."""

import numpy as np
import pandas as pd

from common import baselines
from common.archive import Arrays
from common.datasets.record import Record
from common.metrics.errors import mae
from common.metrics.intervals import Estimate, bootstrap, within_groups
from experiments.cornet.folds import Fit
from experiments.fits import FitSet

GROUPS = {"1-12": range(1, 13), "14-23": range(14, 24), "1-23": range(1, 24)}
COLUMNS = ["record", "window", "truth", "ours", "mean", "interpolation", "best epoch"]
WINDOW = ["record", "window"]  # the columns that name a window
BLOCK = 8  # consecutive windows that are resampled together
LEAST_BLOCKS = 8


def predictions(records: list[Record], fit_set: FitSet) -> pd.DataFrame:
    """Ours and the baselines on each fit's own split. `record` is the paper's number."""
    rows = [np.empty((0, len(COLUMNS)))]
    for fit, result in fit_set.finished:
        rows.append(_rows(records, fit, result))
    frame = pd.DataFrame(np.concatenate(rows), columns=COLUMNS)
    return frame.astype({"record": int, "window": int})


def without_ppg(records: list[Record], fit: Fit) -> dict[str, np.ndarray]:
    """What the two trivial predictors say of a fit's test windows."""
    labels = fit.fold.data.arrays["hr_bpm"]
    train = fit.fold.arguments["train"]
    train = train[np.isfinite(labels[train])]
    test = fit.fold.arguments["test"]
    nearby = np.full(len(test), np.nan)  # across records, they would be another person's
    if len(labels) == len(records[fit.record[0]].labels):
        nearby = baselines.nearby_labels(labels, train, test)
    return {"training_mean": baselines.training_mean(labels, train, test), "nearby_labels": nearby}


def _rows(records: list[Record], fit: Fit, result: Arrays) -> np.ndarray:
    """The `COLUMNS` of one fit's test windows."""
    labels = fit.fold.data.arrays["hr_bpm"]
    test = fit.fold.arguments["test"]
    numbers = np.array([int(records[place].name) for place in fit.record])
    mean, interpolation = without_ppg(records, fit).values()

    best = np.full(len(test), np.nan)
    if result["by_epoch"].size:
        error_by_epoch = np.abs(result["by_epoch"] - labels[test]).mean(axis=1)
        best = result["by_epoch"][error_by_epoch.argmin()]
    columns = [numbers, fit.window, labels[test], result["hr_bpm"], mean, interpolation, best]
    return np.column_stack(columns)


def rows_of(records: list[Record]) -> list[str]:
    """The rows of Table I."""
    return [record.name for record in records] + list(GROUPS)


def in_row(frame: pd.DataFrame, row: str) -> pd.DataFrame:
    """The windows of a row of Table I, which is a record or a group of them."""
    return frame[frame["record"].isin(GROUPS[row] if row in GROUPS else [int(row)])]


def absolute_error(frame: pd.DataFrame, column: str = "ours") -> pd.Series:
    return (frame[column] - frame["truth"]).abs()


def over_fits(frame: pd.DataFrame, column: str = "ours") -> tuple[Estimate, Estimate]:
    """The means over records of MAE and SDAE, where each window has had its own fit.

    The intervals resample each record's fits, and never the records, which the paper shares.
    """
    error = absolute_error(frame, column)
    counts = frame.groupby("record").size().to_numpy()

    def mean_sd(means: np.ndarray, squares: np.ndarray) -> np.ndarray:
        return np.sqrt(np.abs(squares - means**2) * counts / (counts - 1)).mean(axis=-1)

    return (
        within_groups(frame["record"], error, statistic=lambda means: means.mean(axis=-1)),
        within_groups(frame["record"], error, error**2, statistic=mean_sd),
    )


def correlation_over_fits(frame: pd.DataFrame) -> Estimate:
    """Pearson's coefficient over all windows, with an interval as `over_fits` has."""
    x = frame["truth"].to_numpy()
    y = frame["ours"].to_numpy()
    shares = frame.groupby("record").size().to_numpy() / max(len(frame), 1)

    def pearson(*by_record: np.ndarray) -> np.ndarray:
        x, y, xx, yy, xy = (means @ shares for means in by_record)
        return (xy - x * y) / np.sqrt((xx - x * x) * (yy - y * y))

    return within_groups(frame["record"], x, y, x * x, y * y, x * y, statistic=pearson)


def mae_of(frame: pd.DataFrame, column: str, row: str) -> Estimate:
    """The MAE in a row of Table I. A group row is the mean of its records' values.

    Its interval resamples records, or blocks of one record's windows, so it says what other people
    might get. No verdict uses it.
    """
    windows = in_row(frame, row)
    error = absolute_error(windows, column).dropna()
    if row in GROUPS:
        by_record = error.groupby(windows["record"][error.index]).mean()
        return bootstrap(by_record)._replace(n=len(error))
    return mae_of_windows(error, frame["window"])


def mae_of_windows(error: pd.Series, window: pd.Series) -> Estimate:
    """The MAE within a record, resampling blocks of windows."""
    blocks = window[error.index].to_numpy() // BLOCK
    if len(np.unique(blocks)) < LEAST_BLOCKS:
        return Estimate(error.mean(), n=len(error))
    return mae(error.to_numpy(), blocks)
