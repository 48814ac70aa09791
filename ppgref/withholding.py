"""Which estimates a model has earned: by its confidence, and by its errors on held-out data."""

import numpy as np
import pandas as pd

from common.saved import SavedModel
from ppgref.kinds import kind_named
from ppgref.networks import LEAST_CONFIDENCE

RATES = ("hr_bpm", "low_bpm", "high_bpm")
PRESSURES = ("dbp_mmhg", "sbp_mmhg")
# Nothing checks a pressure window by window, so its held-out error must be lower than that of the
# training mean by both of these.
MARGIN_SHARE = 0.2
MARGIN_MMHG = 1.0


def withhold(model: SavedModel, table: pd.DataFrame) -> pd.DataFrame:
    """Empty the rows of low confidence, and the pressures that a constant would match."""
    checked = table.copy()
    estimated = [name for name in (*RATES, *PRESSURES) if name in table]
    checked.loc[table["confidence"] < LEAST_CONFIDENCE, estimated] = np.nan
    for name in unearned_pressures(model):
        checked[name] = np.nan
    return checked


def unearned_pressures(model: SavedModel) -> list[str]:
    pressures = [name for name in kind_named(model.kind).QUANTITIES if name in PRESSURES]
    return [name for name in pressures if not beats_the_mean(model, name)]


def beats_the_mean(model: SavedModel, quantity: str) -> bool:
    """Whether the model did better than its training mean on held-out data, if it was tested."""
    if "mae" not in model.info or "mae_of_mean" not in model.info:
        return False
    place = kind_named(model.kind).QUANTITIES.index(quantity)
    error = model.info["mae"][place]
    error_of_mean = model.info["mae_of_mean"][place]
    margin = max(MARGIN_SHARE * error_of_mean, MARGIN_MMHG) if quantity in PRESSURES else 0
    return bool(error < error_of_mean - margin)
