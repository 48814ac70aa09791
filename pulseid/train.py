"""Sec. 2.2: one person's verifier, with fresh impostors in every batch and early stopping."""

import numpy as np

from common.training import fresh_trainer, named_weights
from pulseid.model import build
from pulseid.partition import TRAIN, VALIDATION
from pulseid.settings import Settings

PREDICT_BATCH = 270


def fit(
    settings: Settings, x: np.ndarray, genuine: np.ndarray, part: np.ndarray, seed: int
) -> dict[str, np.ndarray]:
    """Return the best weights, and each chunk's `score`, which is NaN in Train."""
    rng, half = np.random.default_rng(seed), settings.targets_in_batch
    offset, scale = x[part == TRAIN].mean(), x[part == TRAIN].std() + 1e-20
    y = np.repeat([[1.0], [0.0]], half, axis=0).astype("float32")

    def batch(name: int) -> np.ndarray:
        pools = [np.flatnonzero((part == name) & (genuine == side)) for side in (True, False)]
        rows = [np.resize(rng.permutation(pool), half) for pool in pools]
        return (x[np.concatenate(rows)] - offset) / scale

    trainer, validation = fresh_trainer(build, settings, seed), batch(VALIDATION)
    best_loss, best_step, best_weights = np.inf, 0, trainer.model.get_weights()
    for step in range(1, settings.max_steps + 1):
        trainer.step(batch(TRAIN), y)
        if step % settings.check_every == 0:
            score = trainer.predict(validation, PREDICT_BATCH)
            loss = -np.log(np.where(y, score, 1 - score) + 1e-7).mean()
            if loss < best_loss:
                best_loss, best_step, best_weights = loss, step, trainer.model.get_weights()
            elif step - best_step >= settings.patience * settings.check_every:
                break
    trainer.model.set_weights(best_weights)
    scores, rest = np.full(len(x), np.nan, "float32"), part > TRAIN
    scores[rest] = trainer.predict((x[rest] - offset) / scale, PREDICT_BATCH)[:, 0]
    return {
        "score": scores,
        "steps": np.array(best_step),
        "offset": np.array([offset]),
        "scale": np.array([scale]),
        **named_weights(trainer.model),
    }
