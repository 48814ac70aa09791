"""Sec. III-C: one network, trained on some windows and tried on others."""

import numpy as np

from common.training import fresh_trainer, full_batches, named_weights
from ppnet.model import build
from ppnet.preprocess import windows
from ppnet.settings import Settings

CHUNK = 5000  # windows are cut as they are needed, since together they would not fit in memory


def fit(
    settings: Settings,
    ppg: np.ndarray,
    starts: np.ndarray,
    labels: np.ndarray,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
) -> dict[str, np.ndarray]:
    """Return DBP, SBP and HR `predicted` for the test windows, with the weights and the scaler."""
    offset, scale = labels[train].mean(axis=0), np.maximum(labels[train].std(axis=0), 1.0)
    y = ((labels - offset) / scale).astype("float32")
    trainer = fresh_trainer(build, settings, seed)
    loss = [
        np.mean([trainer.step(windows(ppg, starts[rows], settings), y[rows]) for rows in train[b]])
        for b in full_batches(len(train), settings.batch_size, settings.epochs, seed)
    ]
    scaled = [
        trainer.predict(windows(ppg, starts[test[first : first + CHUNK]], settings))
        for first in range(0, len(test), CHUNK)
    ]
    return {
        "predicted": np.concatenate(scaled) * scale + offset,
        "loss": np.array(loss),
        "offset": offset,
        "scale": scale,
        **named_weights(trainer.model),
    }
