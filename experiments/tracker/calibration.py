"""Fitting `hr_tracker.trust` to tracked windows, and calibrating other people's windows with it."""

import numpy as np
import pandas as pd

from common.archive import Arrays
from hr_tracker import trust

EXAMPLES = 80_000
# Each set's share of them.
SHARES = {
    "spc2015": 0.18,
    "bami": 0.12,
    "wrist": 0.12,
    "galaxyppg": 0.15,
    "bidmc": 0.05,
    "uci_cuffless": 0.22,
    "replayed": 0.05,
    "invented fingers": 0.06,
    "invented wrists": 0.05,
}
NEVER_IN_USE = ("dropped samples", "no tracking")  # conditions


def _cues(windows: pd.DataFrame) -> np.ndarray:
    return windows.filter(like="cue_").to_numpy(float)


def fitted(windows: pd.DataFrame, seed: int) -> Arrays:
    """From windows that were tracked by networks which had not seen their people."""
    windows = windows[~windows["condition"].isin(NEVER_IN_USE)]
    by_set = windows.groupby("set")["pulse_probability"]
    weights = windows["set"].map(SHARES) * windows["pulse_probability"] / by_set.transform("sum")
    count = min(EXAMPLES, len(windows))
    drawn = windows.sample(count, replace=True, weights=weights, random_state=seed)
    return trust.fit(_cues(drawn), drawn["error"].to_numpy(), drawn["uneven"].to_numpy(), seed)


def calibrated(windows: pd.DataFrame, arrays: Arrays) -> pd.DataFrame:
    """With the confidence, interval and mark that `tracking.calibrated_track` would give."""
    pulse_probability = windows["pulse_probability"].to_numpy()
    found = trust.judge(arrays, _cues(windows), pulse_probability, windows["guess_bpm"].to_numpy())
    return windows.assign(
        uncalibrated=windows["confidence"],
        confidence=found.confidence,
        low_bpm=windows["guess_bpm"] - found.half_width_bpm,
        high_bpm=windows["guess_bpm"] + found.half_width_bpm,
        irregular=found.is_uneven,
    )


def of_other_folds(people: pd.DataFrame, seed: int, fold: int) -> Arrays | None:
    """The calibration for one fold: a fit to the seed's other folds, if any has finished."""
    others = people[(people["seed"] == seed) & (people["fold"] != fold)]
    return fitted(others, seed) if len(others) else None


def cross_fitted(people: pd.DataFrame) -> pd.DataFrame:
    """Calibrate each fold's windows by a fit to the other folds'."""
    parts = []
    for (seed, fold), windows in people.groupby(["seed", "fold"]):
        if arrays := of_other_folds(people, seed, fold):
            parts.append(calibrated(windows, arrays))
    return pd.concat(parts) if parts else people[:0]
