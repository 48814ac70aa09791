"""Sec. III-C: one network, trained on some windows and tried on others."""

import numpy as np

from common.training import fresh_trainer, named_weights
from cornet.model import build_heart_rate, build_identity
from cornet.settings import IdentitySettings, Settings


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
    """Return `hr_bpm` for the test windows, and with `trace` that of every epoch, `by_epoch`."""
    y = hr_bpm[train, None].astype("float32")
    offset, scale = (y.mean(), max(y.std(), 1.0)) if settings.scale_labels else (0.0, 1.0)
    trainer = fresh_trainer(build_heart_rate, settings, seed)

    def predict() -> np.ndarray:
        return trainer.predict(x[test], batch_size=8)[:, 0] * scale + offset

    epochs = trainer.epochs(
        x[train],
        (y - offset) / scale,
        epochs=settings.epochs,
        batch_size=settings.batch_size,
        seed=seed,
    )
    by_epoch = [predict() if trace else np.empty(0) for _ in epochs]
    return {
        "hr_bpm": predict(),
        "by_epoch": np.array(by_epoch),
        "offset": np.array([offset]),
        "scale": np.array([scale]),
        **(named_weights(trainer.model) if keep_weights else {}),
    }


def fit_identity(
    settings: IdentitySettings,
    x: np.ndarray,
    person: np.ndarray,
    target: int,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
) -> dict[str, np.ndarray]:
    """Train `target` against the rest, and return the test windows' `probability` of being it."""
    y = (person[train] == target).astype("int32")
    weight = (len(y) / (2 * np.bincount(y)))[y].astype("float32")  # Sec. II: 19 to 1
    trainer = fresh_trainer(build_identity, settings, seed)
    epochs = trainer.epochs(
        x[train],
        y,
        epochs=settings.epochs,
        batch_size=settings.batch_size,
        seed=seed,
        weight=weight,
    )
    loss = np.array(list(epochs))
    return {"probability": trainer.predict(x[test])[:, 1], "loss": loss}
