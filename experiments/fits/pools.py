"""The two places where folds run. Each yields outcomes in the order in which they finish."""

from experiments.fits.cluster import ClusterPool
from experiments.fits.local import LocalPool

__all__ = ["ClusterPool", "LocalPool"]
