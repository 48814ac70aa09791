"""Training on synthetic examples, with or without real windows among them."""

from itertools import chain, islice

import numpy as np

from common.checkpoint import Checkpoint
from common.method import FIRST_STEPS
from common.training import Builder, fresh_trainer, full_batches, named_weights
from lowpower_hr.preprocess import classes, targets
from lowpower_hr.settings import Settings
from lowpower_hr.synthetic import examples

NETWORK = "lowpower_hr.model:build"
CHECKS = 10  # points on the learning curve


def fit(
    settings: Settings,
    real_x: np.ndarray,
    real_bpm: np.ndarray,
    seed: int,
    *,
    first_steps_only: bool = False,
    checkpoint: str = "",
    build: Builder = NETWORK,
    **weights: np.ndarray,
) -> dict[str, np.ndarray]:
    """Return the weights, the errors in bpm on `train` and `dev` examples, and a learning `curve`.

    The curve's columns are examples seen, accuracy and mean absolute error, on a tenth of dev.
    Training goes on from `weights`, if they are given, or from the file `checkpoint`.
    """
    train_rng, dev_rng = np.random.default_rng(seed).spawn(2)
    synthetic = settings.examples - (len(real_x) if settings.real_share else 0)
    x, y = examples(train_rng, synthetic + len(real_x), settings)
    if len(real_x):
        x[synthetic:] = real_x
        y[synthetic:] = classes(real_bpm, settings)
    dev_x, dev_y = examples(dev_rng, settings.dev_examples, settings)
    trainer = fresh_trainer(build, settings, seed)
    if weights:
        trainer.model.set_weights([weights[name] for name in sorted(weights)])

    def errors(inputs: np.ndarray, truth: np.ndarray, count: int) -> np.ndarray:
        chances = trainer.predict(inputs[:count].astype("float32"), settings.batch_size)
        return (chances.argmax(axis=1) - truth[:count]).astype("int16")

    state = Checkpoint(checkpoint, trainer)
    steps_taken, notes = state.restore()
    curve = list(notes.get("curve", []))
    first_losses = list(notes.get("first_losses", []))
    every = max(len(x) * settings.epochs // settings.batch_size // CHECKS, 1)
    batches = chain.from_iterable(full_batches(len(x), settings.batch_size, settings.epochs, seed))
    for step, rows in islice(enumerate(batches, 1), steps_taken, None):
        loss = trainer.step(x[rows].astype("float32"), targets(y[rows], settings))
        if step <= FIRST_STEPS:
            first_losses.append(loss)
        elif first_steps_only:
            break
        if step % every == 0:
            error = errors(dev_x, dev_y, settings.dev_examples // 10)
            curve.append([step * len(rows), np.mean(error == 0), np.abs(error).mean()])
        if state.is_due():
            state.save(step, curve=np.array(curve), first_losses=np.array(first_losses))
    if first_steps_only:
        return {"first_losses": np.array(first_losses)}
    return {
        "train": errors(x, y, min(settings.dev_examples, synthetic)),
        "dev": errors(dev_x, dev_y, settings.dev_examples),
        "curve": np.array(curve),
        **named_weights(trainer.model),
        "first_losses": np.array(first_losses),
    }


def predict(
    settings: Settings, x: np.ndarray, *, build: Builder = NETWORK, **weights: np.ndarray
) -> dict[str, np.ndarray]:
    """The likeliest class of each input, as `hr_bpm`."""
    trainer = fresh_trainer(build, settings, 0)
    trainer.model.set_weights([weights[name] for name in sorted(weights)])
    return {"hr_bpm": trainer.predict(x, settings.batch_size).argmax(axis=1) + settings.lowest_bpm}
