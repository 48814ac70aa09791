"""A diagnostic that leaks, and no part of the paper: one network for all windows of a record.

Each window is left out of its own turn as Sec. IV says, but the network is never reset, so it has
trained on that window in earlier turns.
"""

import numpy as np

from common.method import Arguments, one_epoch
from common.splits import hold_out
from common.training import Builder, fresh_trainer, full_batches
from cornet.settings import Settings
from cornet.train import HEART_RATE, HEART_RATE_NETWORK, label_scaler


def fit(
    settings: Settings,
    x: np.ndarray,
    hr_bpm: np.ndarray,
    test: np.ndarray,
    seed: int,
    build: Builder = HEART_RATE_NETWORK,
) -> dict[str, np.ndarray]:
    """Train for `settings.epochs` before each of the `test` windows, in their order.

    Returns their `hr_bpm`, and the first one's after the `first_epoch`.
    """
    labels = hr_bpm[:, None].astype("float32")
    offset, scale = label_scaler(labels, settings)
    scaled_bpm = (labels - offset) / scale
    trainer = fresh_trainer(build, settings, seed)

    by_window = []
    for turn, window in enumerate(test):
        train = hold_out(len(x), np.array([window]), settings.gap_windows).train
        by_epoch = []
        for batches in full_batches(len(train), settings.batch_size, settings.epochs, seed + turn):
            for rows in batches:
                trainer.step(x[train[rows]], scaled_bpm[train[rows]])
            by_epoch.append(trainer.predict(x[[window]])[0, 0] * scale + offset)
        by_window.append(by_epoch)
    estimates = np.array(by_window)
    return {"hr_bpm": estimates[:, -1], "first_epoch": estimates[:1, 0]}


def _one_epoch_of_one_window(
    settings: Settings, arguments: Arguments
) -> tuple[Settings, Arguments]:
    return one_epoch(settings, arguments | {"test": arguments["test"][:1]})


METHOD = HEART_RATE._replace(
    fit=fit,
    name="cornet-carried-over",
    version=1,
    title="CorNET with weights carried over",
    arrays=("hr_bpm", "first_epoch"),
    beginning=_one_epoch_of_one_window,
)
