"""A scikit-learn estimator in place of each paper's training function, with its arguments."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.multioutput import MultiOutputRegressor
from sklearn.utils import get_tags

from common.archive import Arrays
from common.errors import InputError
from ppgref.packing import Packed
from ppnet.preprocess import windows
from pulseid.partition import TRAIN


def heart_rate(
    settings: Any, x: np.ndarray, hr_bpm: np.ndarray, estimator: Packed, **split: Any
) -> Arrays:
    fresh = _fresh(estimator)
    fresh.fit(_flat(x[split["train"]]), hr_bpm[split["train"]])
    test = split["test"]
    return {"hr_bpm": _checked(fresh.predict(_flat(x[test])), len(test))}


def pressure(
    settings: Any,
    ppg: np.ndarray,
    starts: np.ndarray,
    labels: np.ndarray,
    estimator: Packed,
    **split: Any,
) -> Arrays:
    fresh = _fresh(estimator)
    if isinstance(fresh, BaseEstimator) and not get_tags(fresh).target_tags.multi_output:
        fresh = MultiOutputRegressor(fresh)
    train, test = split["train"], split["test"]
    fresh.fit(_flat(windows(ppg, starts[train], settings)), labels[train])
    predicted = fresh.predict(_flat(windows(ppg, starts[test], settings)))
    return {"predicted": _checked(predicted, *labels[test].shape)}


def identity(
    settings: Any, x: np.ndarray, person: np.ndarray, target: int, estimator: Packed, **split: Any
) -> Arrays:
    fresh = _fresh(estimator)
    train, test = split["train"], split["test"]
    fresh.fit(_flat(x[train]), (person[train] == target).astype(int))
    return {"probability": _checked(fresh.predict(_flat(x[test])), len(test))}


def verification(
    settings: Any, x: np.ndarray, genuine: np.ndarray, part: np.ndarray, estimator: Packed, **_: Any
) -> Arrays:
    is_train = part == TRAIN
    rows = _flat((x - x[is_train].mean()) / x[is_train].std())
    fresh = _fresh(estimator)
    fresh.fit(rows[is_train], genuine[is_train].astype(int))
    scored = rows[~is_train]
    if hasattr(fresh, "decision_function"):
        scores = fresh.decision_function(scored)
    elif hasattr(fresh, "predict_proba"):
        scores = fresh.predict_proba(scored)[:, 1]
    else:
        scores = fresh.predict(scored)
    # Only their order counts, and the logistic function would make large scores equal.
    ranks = np.unique(_checked(scores, len(scored)), return_inverse=True)[1]
    return {"logit": ranks / len(ranks)}


def _fresh(estimator: Packed) -> Any:
    return clone(estimator.opened(), safe=False)


def _flat(x: np.ndarray) -> np.ndarray:
    """(windows, samples, signals) to a row a window, with one signal after another."""
    return x.swapaxes(1, 2).reshape(len(x), -1)


def _checked(answers: Any, *shape: int) -> np.ndarray:
    given = np.asarray(answers, float)
    if given.shape not in (shape, (*shape, 1)):
        raise InputError(f"Your estimator gives the shape {given.shape}; here it must be {shape}.")
    return given.reshape(shape)
