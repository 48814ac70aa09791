"""One training run of the tracker's network."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from common.saved import SavedModel
from common.training import fresh_trainer, named_weights
from hr_tracker.examples import Corpus, draw
from hr_tracker.model import build
from hr_tracker.self_training import model_labelled
from hr_tracker.settings import Settings

FIRST_STEPS = 10  # whose losses let a long fit be checked


def fit(
    settings: Settings,
    signals: np.ndarray,
    hr_bpm: np.ndarray,
    uneven: np.ndarray,
    bounds: np.ndarray,
    share: np.ndarray,
    seed: int,
    first_steps_only: bool = False,
) -> dict[str, np.ndarray]:
    """Train on the records of a `Corpus` whose `share` is not zero, and return the weights.

    A record with no label at all joins half way, with the labels that the network then gives it.
    """
    rng = np.random.default_rng(seed)
    corpus = Corpus(signals, hr_bpm, uneven, bounds)
    size = settings.batch_size
    has_no_label = np.array([np.isnan(hr_bpm[first:last]).all() for first, last in bounds])
    joining = np.flatnonzero(has_no_label & (share > 0))

    def batches(corpus: Corpus, share: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        while True:
            x, y = draw(rng, corpus, share / share.sum(), 10 * size, settings)
            for first in range(0, len(x) - size + 1, size):
                yield x[first : first + size], y[first : first + size]

    trainer = fresh_trainer(build, settings, seed)
    loss = []
    for x, y in islice(batches(corpus, share * ~has_no_label), settings.steps // 2):
        loss.append(trainer.step(x, y))
        if first_steps_only and len(loss) == FIRST_STEPS:
            return {"loss": np.array(loss)}

    teacher = SavedModel.of("tracker", settings, named_weights(trainer.model))
    corpus = model_labelled(corpus, joining, teacher)
    for x, y in islice(batches(corpus, share), settings.steps - len(loss)):
        loss.append(trainer.step(x, y))
    return {"loss": np.array(loss), **named_weights(trainer.model)}
