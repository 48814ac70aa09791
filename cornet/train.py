"""Sec. III-C: one network, trained on some windows and tried on others."""

from collections.abc import Iterator

import numpy as np
from sklearn.utils.class_weight import compute_sample_weight

from common.archive import Arrays
from common.method import (
    FINAL_BPM,
    FIRST_LOSSES,
    FIRST_STEPS,
    Arguments,
    Limit,
    Method,
    heart_rate_error,
)
from common.training import Builder, Trainer, fresh_trainer, full_batches, named_weights
from cornet.settings import IdentitySettings, Settings

HEART_RATE_NETWORK = "cornet.model:build_heart_rate"
IDENTITY_NETWORK = "cornet.model:build_identity"
LEAST_SCALE_BPM = 1.0  # so that a steady heart rate is not divided by zero
PREDICT_BATCH = 8
TARGET_UNIT = 1  # of the softmax's two
TRACE_EVERY = 2  # epochs, between the points of identification's learning curve


def label_scaler(hr_bpm: np.ndarray, settings: Settings) -> tuple[float, float]:
    """The offset and the scale that turn the network's output into bpm."""
    if not settings.scale_labels:
        return 0.0, 1.0
    return hr_bpm.mean(), max(hr_bpm.std(), LEAST_SCALE_BPM)


def fit_heart_rate(
    settings: Settings,
    x: np.ndarray,
    hr_bpm: np.ndarray,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
    trace: bool = False,
    keep_weights: bool = False,
    build: Builder = HEART_RATE_NETWORK,
) -> dict[str, np.ndarray]:
    """Train on the `train` rows of the windows `x`, and estimate the `test` rows.

    Returns their `hr_bpm`, the same after the `first_epoch`, and with `trace` after every epoch,
    as `by_epoch`. The network's output times `scale`, plus `offset`, is in bpm. `first_losses` are
    those of the first steps.
    """
    inputs = x[train]
    labels = hr_bpm[train, None].astype("float32")
    offset, scale = label_scaler(labels, settings)
    scaled_bpm = (labels - offset) / scale
    trainer = fresh_trainer(build, settings, seed)

    def predict() -> np.ndarray:
        return trainer.predict(x[test], PREDICT_BATCH)[:, 0] * scale + offset

    losses = []
    by_epoch: list[np.ndarray] = []
    for batches in full_batches(len(train), settings.batch_size, settings.epochs, seed):
        for rows in batches:
            losses.append(trainer.step(inputs[rows], scaled_bpm[rows]))
        if trace or not by_epoch:
            by_epoch.append(predict())
    return {
        "hr_bpm": predict(),
        "by_epoch": np.array(by_epoch) if trace else np.empty((settings.epochs, 0)),
        "offset": np.array([offset]),
        "scale": np.array([scale]),
        **(named_weights(trainer.model) if keep_weights else {}),
        "first_epoch": np.ravel(by_epoch[:1]),
        "first_losses": np.array(losses[:FIRST_STEPS]),
    }


FIRST_EPOCH_BPM = Limit("bpm after the first epoch", "first_epoch", 0.05, share_of_fits=0.8)
HEART_RATE = Method(
    fit_heart_rate,
    name="cornet-heart-rate",
    version=1,
    title="CorNET heart rate",
    arrays=("hr_bpm", "by_epoch", "first_epoch"),
    early=(FIRST_EPOCH_BPM,),
    final=(FINAL_BPM,),
    error=heart_rate_error,
    error_unit="bpm",
    network=HEART_RATE_NETWORK,
)
# Sec. IV-A. An epoch of one person's long recording is so long that two processors part within it.
PERSONAL = HEART_RATE._replace(
    name="cornet-personal",
    title="CorNET for one person",
    arrays=("hr_bpm", "first_losses"),
    early=(FIRST_LOSSES,),
    final=(),
)


def fit_identity(
    settings: IdentitySettings,
    x: np.ndarray,
    person: np.ndarray,
    target: int,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
    build: Builder = IDENTITY_NETWORK,
) -> dict[str, np.ndarray]:
    """Train the person `target` against the rest.

    Returns each test window's `probability` of being the target's, the same after the
    `first_epoch`, each epoch's `loss`, and the loss of each step of the first, `first_losses`.
    """
    trainer = fresh_trainer(build, settings, seed)
    is_target = person[train] == target
    losses = []
    first_epoch = np.empty(0)
    for epoch_losses in _identity_epochs(trainer, settings, x[train], is_target, seed):
        losses.append(epoch_losses)
        if len(losses) == 1:
            first_epoch = trainer.predict(x[test])[:, TARGET_UNIT]
    return {
        "probability": trainer.predict(x[test])[:, TARGET_UNIT],
        "loss": np.array([np.mean(epoch) for epoch in losses]),
        "first_epoch": first_epoch,
        "first_losses": np.ravel(losses[:1]),
    }


def trace_identity(
    settings: IdentitySettings,
    x: np.ndarray,
    person: np.ndarray,
    target: int,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
    build: Builder = IDENTITY_NETWORK,
) -> dict[str, np.ndarray]:
    """`fit_identity`, for a learning curve.

    `by_epoch` has the test windows' probabilities after every `TRACE_EVERY` epochs.
    """
    trainer = fresh_trainer(build, settings, seed)
    is_target = person[train] == target
    losses = []
    by_epoch = []
    for epoch_losses in _identity_epochs(trainer, settings, x[train], is_target, seed):
        losses.append(epoch_losses)
        if len(losses) % TRACE_EVERY == 0:
            by_epoch.append(trainer.predict(x[test])[:, TARGET_UNIT])
    return {
        "by_epoch": np.reshape(by_epoch, (-1, len(test))),
        "loss": np.array([np.mean(epoch) for epoch in losses]),
        "first_losses": np.ravel(losses[:1])[:FIRST_STEPS],
    }


def _identity_epochs(
    trainer: Trainer, settings: IdentitySettings, x: np.ndarray, is_target: np.ndarray, seed: int
) -> Iterator[list[float]]:
    """Train on the windows `x`, and after each epoch yield the losses of its steps."""
    classes = is_target.astype("int32")
    weight = compute_sample_weight("balanced", classes).astype("float32")  # Sec. II: 19 to 1
    for batches in full_batches(len(x), settings.batch_size, settings.epochs, seed):
        losses = []
        for rows in batches:
            losses.append(trainer.step(x[rows], classes[rows], weight[rows]))
        yield losses


def _identity_error(given: Arguments, result: Arrays) -> float:
    is_target = given["person"][given["test"]] == given["target"]
    return float(100 * np.mean((result["probability"] > 0.5) != is_target))


def _last_identity_error(given: Arguments, result: Arrays) -> float:
    return _identity_error(given, {"probability": result["by_epoch"][-1]})


IDENTITY = Method(
    fit_identity,
    name="cornet-identity",
    version=1,
    title="CorNET identification",
    arrays=("probability", "loss", "first_epoch", "first_losses"),
    early=(FIRST_LOSSES, Limit("mean loss of the first epoch", "loss", 0.1, 0.5, first_values=1)),
    final=(Limit("probability at the end", "probability", 0.15, share_of_fits=0.5),),
    error=_identity_error,
    error_unit="% of windows",
    network=IDENTITY_NETWORK,
)
IDENTITY_CURVE = IDENTITY._replace(
    fit=trace_identity,
    name="cornet-identity-curve",
    title="CorNET identification, learning curve",
    arrays=("by_epoch", "loss", "first_losses"),
    early=(FIRST_LOSSES,),
    final=(),
    error=_last_identity_error,
)
