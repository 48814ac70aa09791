"""Runs folds on every core or on a Dask cluster, and keeps each result as it arrives."""

from experiments.fits.fold import Data, Fold, Outcome
from experiments.fits.plan import Fits, FitSet, Plan, Supply
from experiments.fits.run import Runner

__all__ = ["Data", "FitSet", "Fits", "Fold", "Outcome", "Plan", "Runner", "Supply"]
