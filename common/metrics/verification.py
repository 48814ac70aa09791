"""Error rates of a verifier. A trial is accepted when its score is at or above the threshold."""

import numpy as np
from sklearn.metrics import roc_auc_score, roc_curve


def auc(genuine: np.ndarray, score: np.ndarray) -> float:
    return float(roc_auc_score(genuine, score))


def error_rates(genuine: np.ndarray, score: np.ndarray, threshold: float) -> tuple[float, float]:
    """The false match rate (FMR) and the false non-match rate (FNMR)."""
    accepted = score >= threshold
    return float(accepted[~genuine].mean()), float(1 - accepted[genuine].mean())


def eer(genuine: np.ndarray, score: np.ndarray) -> float:
    """The rate at which FMR equals FNMR, on the straight line between two thresholds."""
    fmr, true_match_rate, _ = roc_curve(genuine, score, drop_intermediate=False)
    fnmr = 1 - true_match_rate
    return float(np.interp(0, fmr - fnmr, fmr))


def threshold_below(genuine: np.ndarray, score: np.ndarray, max_fmr: float) -> float:
    """The lowest threshold whose FMR is below `max_fmr`, and so the least FNMR with it."""
    impostors = np.sort(score[~genuine])[::-1]
    fmr_just_above = np.arange(len(impostors)) / len(impostors)
    highest_rejected = impostors[fmr_just_above < max_fmr][-1]
    return float(np.nextafter(highest_rejected, impostors.dtype.type(np.inf)))
