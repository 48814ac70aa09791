"""Sec. III-C: one network, trained on some windows and tried on others."""

from collections.abc import Iterator

import numpy as np

from common.archive import Arrays
from common.method import FIRST_LOSSES, FIRST_STEPS, Arguments, Limit, Method
from common.training import Builder, Trainer, fresh_trainer, full_batches, named_weights
from ppnet.preprocess import windows
from ppnet.settings import TARGETS, Settings

NETWORK = "ppnet.model:build"
CHUNK = 5000  # windows are cut as they are needed, since together they would not fit in memory
LEAST_SCALE = 1.0  # mmHg or bpm, so that a steady label is not divided by zero


def fit(
    settings: Settings,
    ppg: np.ndarray,
    starts: np.ndarray,
    labels: np.ndarray,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
    build: Builder = NETWORK,
) -> dict[str, np.ndarray]:
    """Return DBP, SBP and HR `predicted` for the test windows, with the weights and the scaler.

    Each epoch's `loss` comes too, and that of each of the first steps, as `first_losses`.
    """
    offset, scale = label_scaler(labels[train])
    scaled_labels = ((labels[train] - offset) / scale).astype("float32")
    trainer = fresh_trainer(build, settings, seed)
    losses = list(train_by_epoch(trainer, settings, ppg, starts[train], scaled_labels, seed))
    return {
        "predicted": outputs(trainer, settings, ppg, starts[test]) * scale + offset,
        "loss": np.array([np.mean(epoch) for epoch in losses]),
        "offset": offset,
        "scale": scale,
        **named_weights(trainer.model),
        "first_losses": np.ravel(losses[:1])[:FIRST_STEPS],
    }


def label_scaler(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The offset and the scale of DBP, SBP and HR."""
    return labels.mean(axis=0), np.maximum(labels.std(axis=0), LEAST_SCALE)


def train_by_epoch(
    trainer: Trainer,
    settings: Settings,
    ppg: np.ndarray,
    starts: np.ndarray,
    scaled_labels: np.ndarray,
    seed: int,
) -> Iterator[list[float]]:
    """Train on the windows at `starts`, and after each epoch yield the losses of its steps."""
    for batches in full_batches(len(starts), settings.batch_size, settings.epochs, seed):
        losses = []
        for rows in batches:
            losses.append(trainer.step(windows(ppg, starts[rows], settings), scaled_labels[rows]))
        yield losses


def outputs(
    trainer: Trainer, settings: Settings, ppg: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """Scaled DBP, SBP and HR for the windows at `starts`."""
    parts = []
    for first in range(0, len(starts), CHUNK):
        parts.append(trainer.predict(windows(ppg, starts[first : first + CHUNK], settings)))
    return np.concatenate(parts)


def _systolic_error(given: Arguments, result: Arrays) -> float:
    error = result["predicted"] - given["labels"][given["test"]]
    return float(np.abs(error[:, TARGETS.index("SBP")]).mean())


METHOD = Method(
    fit,
    name="ppnet",
    version=1,
    title="PP-Net",
    arrays=("predicted", "loss", "first_losses"),
    early=(FIRST_LOSSES, Limit("mean loss of the first epoch", "loss", 0.02, 0.5, first_values=1)),
    final=(Limit("mmHg and bpm at the end", "predicted", 5.0, share_of_fits=0.5),),
    error=_systolic_error,
    error_unit="mmHg of SBP",
    network=NETWORK,
)
