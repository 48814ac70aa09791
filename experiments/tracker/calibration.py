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
    "uci_cuffless": 0.14,
    "perform_af": 0.12,
    "cheap sensors": 0.08,
    "narrow filters": 0.04,
    "replayed": 0.05,
    "invented fingers": 0.06,
    "invented wrists": 0.05,
    "invented noise": 0.02,
    "invented steps": 0.03,
    "invented waves": 0.12,
    "invented breathing": 0.02,
    "invented sharp beats": 0.03,
}
NEVER_IN_USE = ("dropped samples", "no tracking")  # conditions
HIDDEN_UNITS = 32
PENALTY = 0.15  # on the squared weights; with less, it learns to recognise people
EPOCHS = 25
AVERAGED_EPOCHS = 15  # the last; the weights after any one of them are noisy
BATCH = 256
LEARNING_RATE = 0.003


def _cues(windows: pd.DataFrame) -> np.ndarray:
    return windows.filter(like="cue_").to_numpy(float)


def fitted(windows: pd.DataFrame, seed: int) -> Arrays:
    """From windows that were tracked by networks which had not seen their people."""
    windows = windows[~windows["condition"].isin(NEVER_IN_USE)]
    by_set = windows.groupby("set")["pulse_probability"]
    weights = windows["set"].map(SHARES) * windows["pulse_probability"] / by_set.transform("sum")
    count = min(EXAMPLES, len(windows))
    drawn = windows.sample(count, replace=True, weights=weights, random_state=seed)
    return fit(_cues(drawn), drawn["error"].to_numpy(), drawn["uneven"].to_numpy(), seed)


def calibrated(windows: pd.DataFrame, arrays: Arrays) -> pd.DataFrame:
    """With the confidence, interval and mark that `tracking.calibrated_track` would give."""
    pulse_probability = windows["pulse_probability"].to_numpy()
    found = trust.judge(arrays, _cues(windows), pulse_probability, windows["guess_bpm"].to_numpy())
    return windows.assign(
        uncalibrated=windows["confidence"],
        confidence=found.confidence,
        low_bpm=found.low_bpm,
        high_bpm=found.high_bpm,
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


def fit(cues: np.ndarray, error_bpm: np.ndarray, is_uneven: np.ndarray, seed: int) -> Arrays:
    """Both networks' weights. `is_uneven` is 1, 0, or NaN where that is unknown."""
    band = np.digitize(error_bpm, trust.EDGES_BPM[1:-1])
    known = np.isfinite(is_uneven)
    fitted = {
        "error": _classifier(cues, band, trust.BANDS, seed),
        "rhythm": _classifier(cues[known], is_uneven[known].astype(int), 2, seed),
    }
    return {
        f"trust_{name}_{part}": array.astype("float32")
        for name, weights in fitted.items()
        for part, array in zip(trust.PARTS, weights, strict=True)
    }


def _classifier(cues: np.ndarray, labels: np.ndarray, classes: int, seed: int) -> list[np.ndarray]:
    """The `PARTS` of a network with one hidden layer, which takes the cues unscaled."""
    from sklearn.neural_network import MLPClassifier
    from sklearn.preprocessing import StandardScaler

    scaler = StandardScaler().fit(cues)
    scaled = scaler.transform(cues)
    classifier = MLPClassifier(
        (HIDDEN_UNITS,),
        "tanh",
        alpha=PENALTY,
        batch_size=min(BATCH, len(cues)),
        learning_rate_init=LEARNING_RATE,
        random_state=np.random.RandomState(seed),
    )
    by_epoch = []
    for epoch in range(EPOCHS):
        classifier.partial_fit(scaled, labels, classes=np.arange(classes) if not epoch else None)
        by_epoch.append([part.copy() for part in classifier.coefs_ + classifier.intercepts_])

    by_part = zip(*by_epoch[-AVERAGED_EPOCHS:], strict=True)
    hidden_kernel, kernel, hidden_bias, bias = (np.mean(part, axis=0) for part in by_part)
    hidden_kernel = hidden_kernel / scaler.scale_[:, None]
    hidden_bias = hidden_bias - scaler.mean_ @ hidden_kernel
    if classes == 2:  # scikit-learn gives the second class's logit alone
        kernel = np.pad(kernel, ((0, 0), (1, 0)))
        bias = np.pad(bias, (1, 0))
    return [hidden_kernel, hidden_bias, kernel, bias]
