"""A user's estimator or Keras model, trained afresh in each of a paper's folds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, is_classifier

from common.archive import Arrays
from common.backend import quiet
from common.datasets.record import Record
from common.errors import InputError
from common.filters import bridge_gaps
from common.training import built
from experiments.fits import Data, Fold, Runner
from experiments.fits.machine import RESULTS
from experiments.fits.recorded.store import RecordedFits
from experiments.own_network import as_graph
from ppgref.packing import Packed, builder_of
from ppnet.preprocess import windows as ppnet_windows

ESTIMATOR_S = 0.1  # a guess at one fit's time
NUMERIC_TASKS = ("heart_rate", "pressure")
ANSWERS = ("hr_bpm", "predicted", "probability", "logit")  # among a fit's arrays

Planned = TypeVar("Planned")

_RECORDED = RecordedFits(RESULTS / "fits")


def recorded(fold: Fold) -> Arrays | None:
    """What the paper's network gave in this fold, if that is recorded."""
    outcome = _RECORDED.find(fold)
    return outcome.arrays if outcome else None


@dataclass(frozen=True)
class Learner:
    model: Any
    runner: Runner
    epochs: int | None = None
    channels: tuple[int, ...] = (0,)
    accelerometer: bool = False

    def __post_init__(self) -> None:
        if not (self._is_estimator or callable(self.model)):
            raise InputError(
                "The estimator needs the methods fit(X, y) and predict(X), or is a Keras model."
            )
        if self.epochs is not None and self._is_estimator:
            raise InputError("`epochs` is for a Keras model; set an estimator's length on itself.")
        if not self.channels or min(self.channels) < 0:
            raise InputError("`channels` are the PPG's columns from 0, as in (0, 1).")

    @property
    def _is_keras_model(self) -> bool:
        return hasattr(self.model, "train_on_batch")

    @property
    def _is_estimator(self) -> bool:
        has_methods = hasattr(self.model, "fit") and hasattr(self.model, "predict")
        return has_methods and not self._is_keras_model

    @property
    def has_only_the_first_channel(self) -> bool:
        return self.channels == (0,) and not self.accelerometer

    def plan_by_signal(
        self, plan: Callable[[list[Record]], Planned], records: list[Record], planned: Planned
    ) -> list[Planned]:
        """A plan for each signal that is asked for. `planned` is that of the first channel."""
        if self.has_only_the_first_channel:
            return [planned]
        return [plan(some) for some in self._signals_of(records)]

    def _signals_of(self, records: list[Record]) -> list[list[Record]]:
        """The records once for each signal that is asked for, with that signal as their PPG."""
        by_record = []
        for record in records:
            if max(self.channels) >= record.ppg.shape[1]:
                raise InputError(
                    f"The data have {record.ppg.shape[1]} PPG channels; give `channels` from 0 to "
                    f"{record.ppg.shape[1] - 1}."
                )
            signals = record.ppg[:, self.channels]
            if self.accelerometer:
                if record.accel is None:
                    raise InputError("The data have no accelerometer; leave `accelerometer` out.")
                signals = np.hstack([signals, record.accel])
            # Each gets the first channel's gaps, so that all are cut alike.
            signals = np.where(np.isnan(record.ppg[:, :1]), np.nan, bridge_gaps(signals))
            by_record.append([replace(record, ppg=column[:, None]) for column in signals.T])
        return [list(of_signal) for of_signal in zip(*by_record, strict=True)]

    def run(self, by_signal: list[list[Fold]], task: str, outputs: int, label: str) -> list[Arrays]:
        """Train in a paper's folds, which are given once for each signal."""
        folds = _with_signals_stacked(by_signal)
        if self._is_estimator:
            folds = self._with_estimator(folds, task)
        else:
            folds = self._with_network(folds, outputs)
        outcomes = self.runner.run(folds, label)
        if self.runner.interrupted:
            raise KeyboardInterrupt
        results = [outcome.arrays for outcome in outcomes if outcome]
        answers = [result[name] for result in results for name in ANSWERS if name in result]
        if not all(np.isfinite(each).all() for each in answers):
            raise InputError("Your model's answers are not all finite; it may have diverged.")
        return results

    def _with_estimator(self, folds: list[Fold], task: str) -> list[Fold]:
        is_sklearns = isinstance(self.model, BaseEstimator)
        if task in NUMERIC_TASKS and is_sklearns and is_classifier(self.model):
            raise InputError("This task's labels are numbers; give a regressor, not a classifier.")
        function = f"ppgref.estimator_fits:{task}"
        own = {"estimator": Packed.of(self.model)}
        return [Fold(function, f.settings, f.data, f.arguments | own, ESTIMATOR_S) for f in folds]

    def _with_network(self, folds: list[Fold], outputs: int) -> list[Fold]:
        settings = folds[0].settings
        if self.epochs is not None:
            if not hasattr(settings, "epochs"):
                raise InputError("PulseID stops early on validation chunks; leave `epochs` out.")
            settings = replace(settings, epochs=self.epochs)
        with quiet():
            build = builder_of(self.model) if self._is_keras_model else self.model
            network = as_graph(built(build, settings), "Your function")
        expected = (None, *_window_shape(folds[0])), (None, outputs)
        if (network.input_shape, network.output_shape) != expected:
            raise InputError(
                f"Your network takes {network.input_shape} and gives {network.output_shape}; here "
                f"it must take {expected[0]} and give {expected[1]}."
            )
        own = {"build": Packed.of(build)}
        return [replace(fold, settings=settings, arguments=fold.arguments | own) for fold in folds]


def _window_shape(fold: Fold) -> tuple[int, ...]:
    arrays = fold.data.arrays
    if "x" in arrays:
        return tuple(arrays["x"].shape[1:])
    return tuple(ppnet_windows(arrays["ppg"], arrays["starts"][:1], fold.settings).shape[1:])


def _with_signals_stacked(by_signal: list[list[Fold]]) -> list[Fold]:
    if len(by_signal) == 1:
        return by_signal[0]
    stacked: dict[Data, Data] = {}  # many folds share their data
    folds = []
    for of_signals in zip(*by_signal, strict=True):
        first = of_signals[0]
        if first.data not in stacked:
            x = np.concatenate([fold.data.arrays["x"] for fold in of_signals], axis=2)
            stacked[first.data] = Data(**first.data.arrays | {"x": x})
        folds.append(replace(first, data=stacked[first.data]))
    return folds
