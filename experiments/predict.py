"""Any model on any recording, as one table."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import estimates, signals
from common.errors import InputError
from common.saved import SavedModel
from cornet import personal as cornet
from lowpower_hr import personal as lowpower
from lowpower_hr.tracker import tracking
from lowpower_hr.tracker.settings import Decoding
from ppnet import personal as ppnet

SHIPPED = {"tracker": tracking.SHIPPED, "lowpower": lowpower.SHIPPED, "ppnet": ppnet.SHIPPED}


def load_model(model: str | PathLike[str] | SavedModel) -> SavedModel:
    """A shipped model by name, or a saved one by its path."""
    if isinstance(model, SavedModel):
        return model
    path = SHIPPED.get(str(model), Path(model))
    if not path.is_file():
        raise InputError(f"There is no model {model}; give {', '.join(SHIPPED)} or a saved file.")
    return SavedModel.load(path)


def predict(
    ppg: ArrayLike,
    rate_hz: float,
    accel: ArrayLike | None = None,
    *,
    model: str | PathLike[str] | SavedModel = "tracker",
    live: bool = False,
) -> pd.DataFrame:
    """`start_s`, `end_s`, `hr_bpm`, `confidence` and the model's further columns, a row a window.

    The papers' networks give a number for any input. For them `confidence` is the tracker's, and
    their values are NaN where it finds no pulse.
    """
    saved, x = load_model(model), signals.recording(ppg, rate_hz)
    if saved.kind == "tracker":
        own = tracking.track(x, rate_hz, accel, live=live, model=saved)
        names = ("hr_bpm", "confidence", "low_bpm", "high_bpm")
        return estimates.table(**{name: getattr(own, name) for name in names})
    if saved.kind not in ("cornet", "ppnet", "lowpower"):
        raise InputError(f"A {saved.kind} model gives no heart rate; use it with `ppgref verify`.")
    if live:
        raise InputError("Only the tracker is causal; leave out --live, or --model.")
    axes = None if accel is None else signals.columns(accel, "acceleration", len(x))
    confidence = tracking.track(x, rate_hz, axes).confidence
    good = estimates.readable(x[:, 0], rate_hz)
    confidence = confidence[: len(good)] * good[: len(confidence)]
    if saved.kind == "lowpower":
        columns = lowpower.predict(saved, x, rate_hz, axes)
    else:
        columns = (cornet if saved.kind == "cornet" else ppnet).predict(saved, x, rate_hz)
    frame = estimates.table(hr_bpm=columns.pop("hr_bpm"), confidence=confidence, **columns)
    frame.loc[frame["confidence"] < Decoding().least_confidence, ["hr_bpm", *columns]] = np.nan
    return frame
