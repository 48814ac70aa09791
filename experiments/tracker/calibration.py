"""Fitting `hr_tracker.trust` to tracked windows, and judging other people's windows with it."""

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
    by_set = windows.groupby("set")["present"]
    weights = windows["set"].map(SHARES) * windows["present"] / by_set.transform("sum")
    count = min(EXAMPLES, len(windows))
    drawn = windows.sample(count, replace=True, weights=weights, random_state=seed)
    return trust.fit(_cues(drawn), drawn["error"].to_numpy(), drawn["uneven"].to_numpy(), seed)


def judged(windows: pd.DataFrame, arrays: Arrays) -> pd.DataFrame:
    """With the confidence, interval and mark that `tracking.calibrated_track` would give."""
    present = windows["present"].to_numpy()
    found = trust.judge(arrays, _cues(windows), present, windows["guess_bpm"].to_numpy())
    return windows.assign(
        uncalibrated=windows["confidence"],
        confidence=found.confidence,
        low_bpm=windows["guess_bpm"] - found.half_width_bpm,
        high_bpm=windows["guess_bpm"] + found.half_width_bpm,
        irregular=found.is_uneven,
    )


def cross_fitted(people: pd.DataFrame) -> tuple[pd.DataFrame, dict[tuple[int, int], Arrays]]:
    """Judge each fold by a fit to the seed's other folds. Also returns those, by seed and fold."""
    parts = []
    fits = {}
    for (seed, fold), windows in people.groupby(["seed", "fold"]):
        others = people[(people["seed"] == seed) & (people["fold"] != fold)]
        if len(others):
            fits[seed, fold] = fitted(others, seed)
            parts.append(judged(windows, fits[seed, fold]))
    return pd.concat(parts) if parts else people[:0], fits
