"""A table's figures as their mean over seeds, with the noise between the seeds."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from experiments.report.sheet import plus_minus


class SeedTable(NamedTuple):
    means: pd.DataFrame
    sds: pd.DataFrame  # NaN where the seeds agree, as they do on a count, or there is only one
    seeds: int

    def lines(self, digits: Sequence[int]) -> list[list[str]]:
        """Each row's name, and then its cells with each column's `digits`."""
        lines = []
        for name, means in self.means.iterrows():
            cells = map(plus_minus, means, self.sds.loc[name], digits)
            lines.append([str(name), *cells])
        return lines


def seed_table(
    rows_of: Callable[[pd.DataFrame], dict[str, dict[str, float]]], windows: pd.DataFrame
) -> SeedTable:
    """`rows_of` gives the figures of one seed's windows, by row and then by column."""
    tables = []
    for _, of_seed in windows.groupby("seed"):
        tables.append(pd.DataFrame.from_dict(rows_of(of_seed), "index"))
    by_row = pd.concat(tables).groupby(level=0, sort=False)
    sds = by_row.std().replace(0, np.nan)
    return SeedTable(by_row.mean(), sds, len(tables))


def note(seeds: int) -> str:
    if seeds == 1:
        return "One seed, with four folds of people."
    return f"± is the SD over {seeds} seeds, each with its own four folds of people."
