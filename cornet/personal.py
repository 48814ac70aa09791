"""Sec. IV-A: a network for one person, from their PPG and the beats of a chest device."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from common import signals, splits
from common.archive import Arrays
from common.beats import heart_rate
from common.errors import InputError
from common.estimates import readable
from common.saved import SavedModel
from common.splits import Split
from common.windows import STEP_S
from cornet import wfpv
from cornet.preprocess import filtered, windows
from cornet.pretraining.weights import starting_weights
from cornet.settings import Settings

TEST_SHARE = 0.2
FOLDS = 5
LEAST_WINDOWS = 60
BLOCK_WINDOWS = 30  # a minute, where the test windows are drawn at random


class Study(NamedTuple):
    """A fifth of the labelled windows is `test`; the rest make five `folds`."""

    x: np.ndarray
    hr_bpm: np.ndarray
    folds: list[Split]
    test: np.ndarray

    def trial(self, fold: Split) -> Split:
        """A fold's network is tried on its validation windows, and then on the test windows."""
        return Split(fold.train, np.concatenate([fold.test, self.test]))

    def choose(self, results: list[Arrays]) -> tuple[Arrays, np.ndarray]:
        """The network with the least error on its own validation fold, and its test estimates."""
        errors = [
            np.abs(result["hr_bpm"][: len(fold.test)] - self.hr_bpm[fold.test]).mean()
            for fold, result in zip(self.folds, results, strict=False)
        ]
        best = results[int(np.argmin(errors))]
        return best, best["hr_bpm"][-len(self.test) :]

    @property
    def training_mean(self) -> float:
        return float(self.hr_bpm[np.concatenate(self.folds[0])].mean())


def prepare(
    ppg: np.ndarray,
    rate_hz: float,
    beats_s: np.ndarray,
    settings: Settings,
    blocks_seed: int | None = None,
) -> Study:
    """Label the windows whose beats are steady, and split them with gaps.

    The test windows are the last ones or, with a `blocks_seed`, blocks drawn at random.
    """
    good = readable(ppg[:, settings.channel], rate_hz)
    x = windows(ppg, rate_hz, settings)[: len(good)]
    hr_bpm = heart_rate(beats_s, np.arange(len(x)) * STEP_S, steady=True)
    kept = np.flatnonzero(good[: len(x)] & np.isfinite(hr_bpm))
    if len(kept) < LEAST_WINDOWS:
        raise InputError(
            f"Only {len(kept)} windows have both PPG and steady beats, and {LEAST_WINDOWS} are "
            "needed; record for 3 min or more, and check that the two start together."
        )
    if blocks_seed is None:
        test = kept[-round(TEST_SHARE * len(kept)) :]
    else:
        test = _random_blocks(kept, blocks_seed)
    pool = np.intersect1d(kept, splits.hold_out(len(x), test, settings.gap_windows).train)
    folds = []
    for block in np.array_split(pool, FOLDS):
        clear_of_block = splits.hold_out(len(x), block, settings.gap_windows).train
        folds.append(Split(np.intersect1d(pool, clear_of_block), block))
    return Study(x, hr_bpm, folds, test)


def _random_blocks(kept: np.ndarray, seed: int) -> np.ndarray:
    blocks = np.array_split(kept, max(len(kept) // BLOCK_WINDOWS, FOLDS))
    drawn = np.random.default_rng(seed).permutation(len(blocks))[: round(TEST_SHARE * len(blocks))]
    return np.concatenate([blocks[place] for place in sorted(drawn)])


def train(
    ppg: ArrayLike,
    rate_hz: float,
    beats_s: ArrayLike,
    accel: ArrayLike | None = None,
    *,
    settings: Settings | None = None,
    seed: int = 0,
    progress: Callable[[str], None] = lambda text: None,
    pretrained: bool = False,
) -> SavedModel:
    """Train five networks and keep the best. `beats_s` are seconds from the PPG's first sample.

    The model's `info` has its `mae` on the last fifth of the recording, which no choice has seen,
    beside `mae_of_mean` and `mae_of_wfpv`. Only WFPV uses `accel`. With `pretrained`, which is
    ours and not the paper's, each network starts from weights trained on other people.
    """
    x = signals.recording(ppg, rate_hz)
    settings = settings or Settings()
    axes = None if accel is None else signals.columns(accel, "acceleration", len(x))
    study = prepare(x, rate_hz, np.unique(signals.columns(beats_s, "beat times")), settings)
    weights = starting_weights(settings) if pretrained else {}
    from cornet.pretraining.train import adapt
    from cornet.train import fit_heart_rate

    results = []
    for number, fold in enumerate(study.folds):
        progress(f"Training network {number + 1} of {FOLDS} on {len(fold.train)} windows.")
        train_rows, tried_rows = study.trial(fold)
        rows = (train_rows, tried_rows)
        if pretrained:
            channel = filtered(x[:, settings.channel], rate_hz, settings)
            result = adapt(settings, channel, study.hr_bpm, *rows, seed + number, **weights)
        else:
            result = fit_heart_rate(
                settings, study.x, study.hr_bpm, *rows, seed + number, keep_weights=True
            )
        results.append(result)
    best, ours = study.choose(results)
    estimates = {
        "mae": ours,
        "mae_of_mean": study.training_mean,
        "mae_of_wfpv": wfpv.estimate(x, axes, rate_hz)[study.test],
    }
    truth = study.hr_bpm[study.test]
    errors = {name: [round(float(np.abs(e - truth).mean()), 2)] for name, e in estimates.items()}
    return SavedModel.of("cornet", settings, best, tested_on="the recording's last fifth", **errors)
