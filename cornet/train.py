"""Sec. III-C: one network, trained on some windows and tried on others."""

from collections.abc import Iterator

import numpy as np
from sklearn.utils.class_weight import compute_sample_weight

from common.training import Trainer, fresh_trainer, full_batches, named_weights
from cornet.model import build_heart_rate, build_identity
from cornet.settings import IdentitySettings, Settings

LEAST_SCALE_BPM = 1.0  # so that a steady heart rate is not divided by zero
PREDICT_BATCH = 8
TARGET_UNIT = 1  # of the softmax's two
FIRST_STEPS = 10  # whose losses are kept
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
    trainer = fresh_trainer(build_heart_rate, settings, seed)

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


def fit_personal(
    settings: Settings,
    x: np.ndarray,
    hr_bpm: np.ndarray,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
) -> dict[str, np.ndarray]:
    """`fit_heart_rate` on one person's long recording (Sec. IV-A).

    It has a name of its own since its recorded fits are checked by their `first_losses`: an epoch
    is so long here that two processors' estimates part within the first.
    """
    return fit_heart_rate(settings, x, hr_bpm, train, test, seed)


def fit_identity(
    settings: IdentitySettings,
    x: np.ndarray,
    person: np.ndarray,
    target: int,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
) -> dict[str, np.ndarray]:
    """Train the person `target` against the rest.

    Returns each test window's `probability` of being the target's, the same after the
    `first_epoch`, each epoch's `loss`, and the loss of each step of the first, `first_losses`.
    """
    trainer = fresh_trainer(build_identity, settings, seed)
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
) -> dict[str, np.ndarray]:
    """`fit_identity`, for a learning curve.

    `by_epoch` has the test windows' probabilities after every `TRACE_EVERY` epochs.
    """
    trainer = fresh_trainer(build_identity, settings, seed)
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
