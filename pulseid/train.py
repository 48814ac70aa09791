"""Sec. 2.2: one person's verifier, with fresh impostors in every batch and early stopping."""

import numpy as np
from scipy import special
from sklearn.metrics import log_loss

from common.archive import Arrays
from common.method import Arguments, Limit, Method, whole_fit
from common.metrics.verification import auc
from common.training import Builder, fresh_trainer, named_weights
from pulseid.partition import TEST, TRAIN, VALIDATION
from pulseid.settings import Settings

NETWORK = "pulseid.model:build"
PREDICT_BATCH = 270
FIRST_STEPS = 5  # whose losses are kept, so that a recorded fit can be checked
SUREST = 1e-7  # a score nearer than this to 0 or 1 has an infinite logit in float32
TINY = 1e-20  # so that a flat signal is not divided by zero


def fit(
    settings: Settings,
    x: np.ndarray,
    genuine: np.ndarray,
    part: np.ndarray,
    seed: int,
    build: Builder = NETWORK,
) -> dict[str, np.ndarray]:
    """Return the best weights, and each chunk's `score`, which is NaN in Train.

    `logit` is the scores outside Train once more, in the half precision that is recorded.
    """
    rng = np.random.default_rng(seed)
    offset = x[part == TRAIN].mean()
    scale = x[part == TRAIN].std() + TINY
    half = settings.targets_in_batch
    is_genuine = np.repeat([[1.0], [0.0]], half, axis=0).astype("float32")

    def balanced_batch(name: int) -> np.ndarray:
        """Chunks of one part: half of them the target's, and then as many of impostors."""
        targets = rng.permutation(np.flatnonzero((part == name) & genuine))
        impostors = rng.permutation(np.flatnonzero((part == name) & np.logical_not(genuine)))
        rows = np.concatenate([np.resize(targets, half), np.resize(impostors, half)])
        return (x[rows] - offset) / scale

    trainer = fresh_trainer(build, settings, seed)
    validation = balanced_batch(VALIDATION)
    best_loss = np.inf
    best_step = 0
    best_weights = trainer.model.get_weights()
    losses = []
    for step in range(1, settings.max_steps + 1):
        losses.append(trainer.step(balanced_batch(TRAIN), is_genuine))
        if step % settings.check_every:
            continue
        score = trainer.predict(validation, PREDICT_BATCH)
        diverged = not np.isfinite(score).all()
        loss = np.inf if diverged else log_loss(is_genuine, score)
        if loss < best_loss:
            best_loss = loss
            best_step = step
            best_weights = trainer.model.get_weights()
        elif step - best_step >= settings.patience * settings.check_every:
            break
    trainer.model.set_weights(best_weights)

    scored = part != TRAIN
    scores = np.full(len(x), np.nan, "float32")
    scores[scored] = trainer.predict((x[scored] - offset) / scale, PREDICT_BATCH)[:, 0]
    return {
        "score": scores,
        "steps": np.array(best_step),
        "offset": np.array([offset]),
        "scale": np.array([scale]),
        **named_weights(trainer.model),
        "logit": special.logit(np.clip(scores[scored], SUREST, 1 - SUREST)).astype("float16"),
        "first_losses": np.array(losses[:FIRST_STEPS]),
    }


def _pairs_in_the_wrong_order(given: Arguments, result: Arrays) -> float:
    is_test = given["part"] == TEST
    logit = result["logit"][is_test[given["part"] != TRAIN]]
    return 100 * (1 - auc(given["genuine"][is_test], logit.astype(float)))


METHOD = Method(
    fit,
    name="pulseid",
    version=1,
    title="PulseID",
    arrays=("logit", "first_losses"),
    early=(Limit("loss in the first 5 steps", "first_losses", 0.002, share_of_fits=0.8),),
    final=(Limit("logit at the end", "logit", 0.5, share_of_fits=0.5),),
    error=_pairs_in_the_wrong_order,
    error_unit="% of pairs in the wrong order",
    beginning=whole_fit,
    dtype="<f2",  # a thousand fits score thousands of chunks each
    network=NETWORK,
)
