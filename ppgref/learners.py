"""A user's estimator or Keras model, trained afresh on one split."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from sklearn.base import clone

from common.errors import InputError
from cornet.settings import Settings
from cornet.train import HEART_RATE_NETWORK, fit_heart_rate
from experiments.own_network import as_graph, check_shapes

# From the windows, their heart rates, the rows to train on and to test, and a seed, to estimates.
Learner: TypeAlias = Callable[[np.ndarray, np.ndarray, np.ndarray, np.ndarray, int], np.ndarray]


def learner(model: Any, epochs: int | None) -> Learner:
    is_keras = hasattr(model, "train_on_batch")
    if not is_keras and hasattr(model, "fit") and hasattr(model, "predict"):
        if epochs is not None:
            raise InputError("`epochs` is for a Keras model; set an estimator's length on itself.")
        return partial(_fit_estimator, model)
    if not callable(model):
        raise InputError(
            "The estimator needs the methods fit(X, y) and predict(X), or is a Keras model."
        )
    if epochs is not None and epochs < 1:
        raise InputError("`epochs` is 1 or more.")

    def build(settings: Settings) -> Any:
        if is_keras:
            return _with_new_weights(as_graph(model, "The estimator"))
        return as_graph(model(settings), "Your function")

    settings = Settings() if epochs is None else Settings(epochs=epochs)
    check_shapes(build, HEART_RATE_NETWORK, settings)
    fit = partial(fit_heart_rate, settings, build=build)
    return lambda *split: fit(*split)["hr_bpm"]


def _fit_estimator(
    estimator: Any, x: np.ndarray, hr_bpm: np.ndarray, train: np.ndarray, test: np.ndarray, _: int
) -> np.ndarray:
    fresh = clone(estimator, safe=False)
    fresh.fit(x[train, :, 0], hr_bpm[train])
    return np.asarray(fresh.predict(x[test, :, 0]))


def _with_new_weights(model: Any) -> Any:
    import keras

    from common.fast import new_layer

    copy = keras.models.clone_model(model, clone_function=new_layer)
    copy.compile(type(model.optimizer).from_config(model.optimizer.get_config()), model.loss)
    return copy
