"""Pretraining on other people, and adaptation to one record."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from common.method import FIRST_LOSSES, FIRST_STEPS, first_steps, whole_fit
from common.training import Builder, Trainer, fresh_trainer, named_weights
from cornet.pretraining.corpus import Corpus, clear_of, corpus_of_channel, inputs, pieces
from cornet.pretraining.stages import ADAPTATION, Stage
from cornet.settings import Settings
from cornet.train import HEART_RATE, HEART_RATE_NETWORK, PREDICT_BATCH

OFFSET_BPM = 120.0  # the network's output times SCALE_BPM, plus this, is the heart rate
SCALE_BPM = 30.0


def train_by_step(
    trainer: Trainer, corpus: Corpus, rows: np.ndarray, stage: Stage, settings: Settings, seed: int
) -> Iterator[float]:
    """Train on the windows `rows`, yielding each step's loss."""
    if not stage.every_channel:
        rows = rows[corpus.channel[rows] == settings.channel]
    for step, (x, hr_bpm) in enumerate(pieces(corpus, rows, stage, settings, seed)):
        trainer.model.optimizer.learning_rate = stage.learning_rate * (1 - step / stage.steps)
        scaled_bpm = (hr_bpm[:, None] - OFFSET_BPM) / SCALE_BPM
        yield trainer.step(x, scaled_bpm.astype("float32"))


def train_stage(
    trainer: Trainer, corpus: Corpus, rows: np.ndarray, stage: Stage, settings: Settings, seed: int
) -> None:
    for _loss in train_by_step(trainer, corpus, rows, stage, settings, seed):
        pass


def estimate(trainer: Trainer, corpus: Corpus, rows: np.ndarray, settings: Settings) -> np.ndarray:
    x = inputs(corpus, rows, settings)
    return trainer.predict(x, PREDICT_BATCH)[:, 0] * SCALE_BPM + OFFSET_BPM


def pretrain(
    settings: Settings, pretraining: Stage, seed: int, **arrays: np.ndarray
) -> dict[str, np.ndarray]:
    """The weights after the first stage on a whole `Corpus`, which is given as its `arrays`."""
    corpus = Corpus(**arrays)
    trainer = fresh_trainer(HEART_RATE_NETWORK, settings, seed)
    train_stage(trainer, corpus, np.arange(len(corpus.start)), pretraining, settings, seed)
    return _as_saved(trainer)


def adapt(
    settings: Settings,
    ppg: np.ndarray,
    hr_bpm: np.ndarray,
    train: np.ndarray,
    test: np.ndarray,
    seed: int,
    **weights: np.ndarray,
) -> dict[str, np.ndarray]:
    """Go on from `weights` for `settings.epochs`, on the `train` windows of one filtered channel.

    Returns the new weights, the `hr_bpm` of the `test` windows, and the `first_losses`.
    """
    corpus = corpus_of_channel(ppg, hr_bpm, settings)
    steps = math.ceil(settings.epochs * len(train) / settings.batch_size)
    trainer = fresh_trainer(HEART_RATE_NETWORK, settings, seed)
    trainer.model.set_weights([weights[name] for name in sorted(weights)])
    stage = ADAPTATION._replace(steps=steps)
    losses = list(train_by_step(trainer, corpus, train, stage, settings, seed))
    return {
        "hr_bpm": estimate(trainer, corpus, test, settings),
        **_as_saved(trainer),
        "first_losses": np.array(losses[:FIRST_STEPS]),
    }


def _as_saved(trainer: Trainer) -> dict[str, np.ndarray]:
    scaling = {"offset": np.array([OFFSET_BPM]), "scale": np.array([SCALE_BPM])}
    return scaling | named_weights(trainer.model)


def fit(
    settings: Settings,
    test: np.ndarray,
    pretraining: Stage,
    adaptations: tuple[Stage, ...],
    seed: int,
    first_steps_only: bool = False,
    build: Builder = HEART_RATE_NETWORK,
    **arrays: np.ndarray,
) -> dict[str, np.ndarray]:
    """Pretrain once on everyone who is not in `test`, and adapt afresh for each of its lines.

    A line of `test` (lines, windows) holds rows of one record of the `Corpus`, which is given as
    its `arrays`. Returns the estimates `unadapted`, and `hr_bpm` (adaptations, lines, windows).
    `first_steps_only` gives the `first_losses` of the pretraining alone, to check a recorded fit.
    """
    corpus = Corpus(**arrays)
    other_people = np.flatnonzero(~np.isin(corpus.person, corpus.person[test]))
    trainer = fresh_trainer(build, settings, seed)
    steps = train_by_step(trainer, corpus, other_people, pretraining, settings, seed)
    losses = list(islice(steps, FIRST_STEPS if first_steps_only else None))
    if first_steps_only:
        return {"first_losses": np.array(losses)}
    pretrained_weights = trainer.model.get_weights()
    unadapted = estimate(trainer, corpus, test.ravel(), settings).reshape(test.shape)

    hr_bpm = np.empty((len(adaptations), *test.shape))
    for place, adaptation in enumerate(adaptations):
        for line, tested in enumerate(test):
            trainer.reset(seed + line)
            trainer.model.set_weights(pretrained_weights)
            training_rows = clear_of(corpus, tested, settings.gap_windows)
            train_stage(trainer, corpus, training_rows, adaptation, settings, seed + line)
            hr_bpm[place, line] = estimate(trainer, corpus, tested, settings)
    return {
        "hr_bpm": hr_bpm,
        "unadapted": unadapted,
        "first_losses": np.array(losses[:FIRST_STEPS]),
    }


PRETRAINED = HEART_RATE._replace(
    fit=fit,
    name="cornet-pretrained",
    version=1,
    title="CorNET pretrained",
    arrays=("hr_bpm", "unadapted", "first_losses"),
    early=(FIRST_LOSSES,),
    beginning=first_steps,
)
ADAPTED = HEART_RATE._replace(
    fit=adapt,
    name="cornet-adapted",
    version=1,
    title="CorNET adapted to one person",
    arrays=("hr_bpm", "first_losses"),
    early=(FIRST_LOSSES,),
    beginning=whole_fit,  # a shorter fit would have other learning rates
    network="",  # the starting weights fit no other
)
