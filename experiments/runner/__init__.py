"""Runs folds on every core or on a Dask cluster, and keeps each result as it arrives."""

from experiments.runner.fold import Data, Fold, Outcome
from experiments.runner.run import Runner

__all__ = ["Data", "Fold", "Outcome", "Runner"]
