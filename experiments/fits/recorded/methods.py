"""The training functions whose fits are recorded, and what it takes for a rerun to agree."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from common.archive import Arrays
from common.metrics.verification import auc
from experiments.fits import Fold
from ppnet.settings import TARGETS
from pulseid.partition import TEST, TRAIN


class Limit(NamedTuple):
    """A bound on a fit's mean absolute difference from its record, in one of its arrays."""

    what: str
    array: str
    tolerance: float
    share_of_fits: float  # that must keep within the tolerance
    first_values: int | None = None  # compare only so many


FIRST_LOSSES = Limit("loss in the first 10 steps", "first_losses", 0.002, share_of_fits=0.8)
FIRST_EPOCH_BPM = Limit("bpm after the first epoch", "first_epoch", 0.05, share_of_fits=0.8)
FINAL_BPM = Limit("bpm at the end", "hr_bpm", 5.0, share_of_fits=0.5)


def _one_epoch(fold: Fold) -> Fold:
    cost_s = fold.cost_s / fold.settings.epochs
    return replace(fold, settings=replace(fold.settings, epochs=1), cost_s=cost_s)


def _one_epoch_of_one_window(fold: Fold) -> Fold:
    test = fold.arguments["test"]
    arguments = fold.arguments | {"test": test[:1]}
    return _one_epoch(replace(fold, arguments=arguments, cost_s=fold.cost_s / len(test)))


def _unchanged(fold: Fold) -> Fold:
    return fold


def _first_steps(fold: Fold) -> Fold:
    return replace(fold, arguments=fold.arguments | {"first_steps_only": True}, cost_s=1.0)


class Method(NamedTuple):
    name: str
    version: int  # raise it when the mathematics change, and record the fits again
    title: str
    arrays: tuple[str, ...]  # that are recorded: never signals, labels or weights
    early: tuple[Limit, ...]  # in the first epoch, before training has amplified the rounding
    final: tuple[Limit, ...]
    error: Callable[[Fold, Arrays], float]  # of a whole fit, on its test windows
    error_unit: str
    beginning: Callable[[Fold], Fold] = _one_epoch  # what a check retrains of a long fit
    dtype: str = "<f4"  # of the recorded arrays

    @property
    def folder(self) -> str:
        return f"{self.name}-v{self.version}"


def _heart_rate_error(fold: Fold, result: Arrays) -> float:
    truth = fold.data.arrays["hr_bpm"][fold.arguments["test"]]
    return float(np.abs(result["hr_bpm"] - truth).mean())


def _identity_error(fold: Fold, result: Arrays) -> float:
    is_target = fold.data.arrays["person"][fold.arguments["test"]] == fold.arguments["target"]
    return float(100 * np.mean((result["probability"] > 0.5) != is_target))


def _identity_curve_error(fold: Fold, result: Arrays) -> float:
    return _identity_error(fold, {"probability": result["by_epoch"][-1]})


def _pressure_error(fold: Fold, result: Arrays) -> float:
    truth = fold.data.arrays["labels"][fold.arguments["test"]]
    return float(np.abs(result["predicted"] - truth)[:, TARGETS.index("SBP")].mean())


def _poster_error(fold: Fold, result: Arrays) -> float:
    truth = np.concatenate([fold.data.arrays[f"bpm_{place}"] for place in fold.arguments["test"]])
    return float(np.nanmean(np.abs(result["hr_bpm"] - truth)))


def _sweep_error(fold: Fold, result: Arrays) -> float:
    return float(np.abs(result["hr_bpm"] - fold.data.arrays["true_bpm"]).mean())


def _verification_error(fold: Fold, result: Arrays) -> float:
    is_test = fold.arguments["part"] == TEST
    logit = result["logit"][is_test[fold.arguments["part"] != TRAIN]]
    return 100 * (1 - auc(fold.arguments["genuine"][is_test], logit.astype(float)))


METHODS = {
    "cornet.train:fit_heart_rate": Method(
        name="cornet-heart-rate",
        version=1,
        title="CorNET heart rate",
        arrays=("hr_bpm", "by_epoch", "first_epoch"),
        early=(FIRST_EPOCH_BPM,),
        final=(FINAL_BPM,),
        error=_heart_rate_error,
        error_unit="bpm",
    ),
    "cornet.train:fit_identity": Method(
        name="cornet-identity",
        version=1,
        title="CorNET identification",
        arrays=("probability", "loss", "first_epoch", "first_losses"),
        early=(
            FIRST_LOSSES._replace(first_values=10),
            Limit("mean loss of the first epoch", "loss", 0.1, 0.5, first_values=1),
        ),
        final=(Limit("probability at the end", "probability", 0.15, share_of_fits=0.5),),
        error=_identity_error,
        error_unit="% of windows",
    ),
    "cornet.train:trace_identity": Method(
        name="cornet-identity-curve",
        version=1,
        title="CorNET identification, learning curve",
        arrays=("by_epoch", "loss", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(),  # no recorded fit is short enough to be retrained whole
        error=_identity_curve_error,
        error_unit="% of windows",
    ),
    "cornet.pretraining.train:fit": Method(
        name="cornet-pretrained",
        version=1,
        title="CorNET pretrained",
        arrays=("hr_bpm", "unadapted", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(FINAL_BPM,),
        error=_heart_rate_error,
        error_unit="bpm",
        beginning=_first_steps,
    ),
    "cornet.carried_over:fit": Method(
        name="cornet-carried-over",
        version=1,
        title="CorNET with weights carried over",
        arrays=("hr_bpm", "first_epoch"),
        early=(FIRST_EPOCH_BPM,),
        final=(FINAL_BPM,),
        error=_heart_rate_error,
        error_unit="bpm",
        beginning=_one_epoch_of_one_window,
    ),
    "cornet.train:fit_personal": Method(
        name="cornet-personal",
        version=1,
        title="CorNET for one person",
        arrays=("hr_bpm", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(),  # no recorded fit is short enough to be retrained whole
        error=_heart_rate_error,
        error_unit="bpm",
    ),
    "cornet.pretraining.train:adapt": Method(
        name="cornet-adapted",
        version=1,
        title="CorNET adapted to one person",
        arrays=("hr_bpm", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(FINAL_BPM,),
        error=_heart_rate_error,
        error_unit="bpm",
        beginning=_unchanged,  # a shorter fit would have other learning rates
    ),
    "ppnet.train:fit": Method(
        name="ppnet",
        version=1,
        title="PP-Net",
        arrays=("predicted", "loss", "first_losses"),
        early=(
            FIRST_LOSSES,
            Limit("mean loss of the first epoch", "loss", 0.02, 0.5, first_values=1),
        ),
        final=(Limit("mmHg and bpm at the end", "predicted", 5.0, share_of_fits=0.5),),
        error=_pressure_error,
        error_unit="mmHg of SBP",
    ),
    "pulseid.train:fit": Method(
        name="pulseid",
        version=1,
        title="PulseID",
        arrays=("logit", "first_losses"),
        early=(Limit("loss in the first 5 steps", "first_losses", 0.002, share_of_fits=0.8),),
        final=(Limit("logit at the end", "logit", 0.5, share_of_fits=0.5),),
        error=_verification_error,
        error_unit="% of pairs in the wrong order",
        beginning=_unchanged,
        dtype="<f2",  # a thousand fits score thousands of chunks each
    ),
    "lowpower_hr.protocol:fit": Method(
        name="lowpower",
        version=1,
        title="The poster",
        arrays=("hr_bpm", "train_by_error", "dev_by_error", "curve", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(FINAL_BPM,),
        error=_poster_error,
        error_unit="bpm",
        beginning=_first_steps,
    ),
    "experiments.lowpower.sweep_fits:network": Method(
        name="lowpower-sweep",
        version=1,
        title="The poster's network in the sweeps",
        arrays=("hr_bpm", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(),  # in strong noise, two honest runs guess differently
        error=_sweep_error,
        error_unit="bpm",
        beginning=_first_steps,
    ),
    "experiments.lowpower.sweep_fits:tracker": Method(
        name="tracker-sweep",
        version=1,
        title="Our tracker in the sweeps",
        arrays=("hr_bpm", "first_losses"),
        early=(FIRST_LOSSES,),
        final=(),  # in strong noise, two honest runs guess differently
        error=_sweep_error,
        error_unit="bpm",
        beginning=_first_steps,
    ),
}
