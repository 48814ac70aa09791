"""PP-Net's fits, which its tables share, and the predictors that stand beside them."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from common import splits
from common.errors import InputError
from experiments.fits import Fold
from experiments.ppnet import profiles
from experiments.ppnet.profiles import PUBLISHED, Budget
from experiments.ppnet.windows import Study
from experiments.report import protocols
from ppnet.labels import LENGTH, Windows
from ppnet.settings import Settings

MARGIN = 5  # records on each side of a held-out run, which may be the same patient's
LEAST_RECORDS = 2 * MARGIN + 4
FULL_RATE_SAMPLE_S = 0.00088  # training time of one window that is not down-sampled

SHUFFLED = protocols.SHUFFLED
UNSEEN = protocols.UNSEEN_PATIENTS
CALIBRATED = "unseen patients, one calibration"
MEAN = "training mean"
MEAN_UNSEEN = "training mean, unseen"
RECORD_MEAN = protocols.RECORD_MEAN.removeprefix("baseline: ")
READING = "calibration reading alone"
BUDGETS = {"main": profiles.MAIN, "unseen": profiles.UNSEEN_PATIENTS, "variant": profiles.VARIANTS}


class Predictions(NamedTuple):
    """One row a test window; `truth`, `predicted` and `divisor` have DBP, SBP and HR."""

    record: np.ndarray
    fold: np.ndarray
    truth: np.ndarray
    predicted: np.ndarray
    divisor: np.ndarray  # for `accuracy.by_range`: the range of the fold's training labels

    @property
    def error(self) -> np.ndarray:
        return self.predicted - self.truth

    def saying(self, predicted: np.ndarray) -> "Predictions":
        """Another predictor on the same windows."""
        return self._replace(predicted=np.broadcast_to(predicted, self.truth.shape))

    def only(self, rows: np.ndarray) -> "Predictions":
        return Predictions(*(column[rows] for column in self))


def _join(parts: list[Predictions]) -> Predictions:
    none = Predictions(np.empty(0, int), np.empty(0, int), *np.empty((3, 0, 3)))
    return Predictions(*map(np.concatenate, zip(none, *parts, strict=True)))


def plan(study: Study, kind: str) -> Budget:
    """Folds and epochs for the `main` result, for `unseen` patients, or for a `variant`."""
    return study.context.pick(BUDGETS[kind])


def folds(study: Study, kind: str, minutes: float = 8, **change: Any) -> list[Fold]:
    """Sec. III-C: ten folds of the windows of records that last `minutes` or more."""
    windows = study.windows
    seed = study.context.seed
    budget = plan(study, kind)
    settings = replace(study.context.settings(Settings(epochs=budget.epochs)), **change)
    rows = study.rows(minutes)
    if len(np.unique(windows.record[rows])) < LEAST_RECORDS:
        raise InputError(
            f"PP-Net needs {LEAST_RECORDS} usable records of {minutes:g} min or more; add some."
        )
    if kind == "unseen":
        rows = rows[~windows.duplicate[windows.record[rows]]]
        runs = splits.unseen_runs(windows.record[rows], settings.folds, MARGIN)
        ten = [runs[place] for place in splits.spread_order(settings.folds)]
    else:
        ten = splits.shuffled_windows(len(rows), settings.folds, seed)

    sample_s = FULL_RATE_SAMPLE_S / settings.downsample / settings.stride
    fits = []
    for place, (train, test) in enumerate(ten[: budget.folds]):
        arguments = {"train": rows[train], "test": rows[test], "seed": 100 * seed + place}
        cost_s = len(train) * settings.epochs * sample_s
        fits.append(Fold("ppnet.train:fit", settings, study.data, arguments, cost_s))
    return fits


def predict(study: Study, kind: str, minutes: float = 8, **change: Any) -> dict[str, Predictions]:
    """The network's predictions, and those of the baselines on the same split, by protocol."""
    unseen = kind == "unseen"
    names = (UNSEEN, MEAN_UNSEEN, CALIBRATED, READING) if unseen else (SHUFFLED, MEAN, RECORD_MEAN)
    beside = _for_unseen_patients if unseen else _for_shuffled_windows
    windows = study.windows
    fits = folds(study, kind, minutes, **change)

    differences = [f"{name}={value}" for name, value in change.items()]
    label = ", ".join(["PP-Net", names[0], f"records of {minutes:g} min", *differences])
    parts = defaultdict(list)
    for place, result in study.context.run(range(len(fits)), fits, label):
        train = fits[place].arguments["train"]
        test = fits[place].arguments["test"]
        truth = windows.labels[test]
        divisor = np.broadcast_to(np.ptp(windows.labels[train], axis=0), truth.shape)
        fold = np.full(len(test), place)
        network = Predictions(windows.record[test], fold, truth, result["predicted"], divisor)
        for name, predictions in beside(network, windows, train, test).items():
            parts[name].append(predictions)

    budget = plan(study, kind)
    cut = (
        f"{names[0]}: {budget.folds} of {PUBLISHED.folds} folds, "
        f"at {budget.epochs} of {PUBLISHED.epochs} epochs."
    )
    if budget != PUBLISHED and cut not in study.sheet.summary.cuts:
        study.sheet.cut(cut, judged=unseen)
    return {name: _join(parts[name]) for name in names}


def _for_shuffled_windows(
    network: Predictions, windows: Windows, train: np.ndarray, test: np.ndarray
) -> dict[str, Predictions]:
    known = pd.DataFrame(windows.labels[train])
    by_record = known.groupby(windows.record[train]).mean()
    record_means = by_record.reindex(network.record).fillna(known.mean())
    return {
        SHUFFLED: network,
        MEAN: network.saying(known.mean().to_numpy()),
        RECORD_MEAN: network.saying(record_means.to_numpy()),
    }


def _for_unseen_patients(
    network: Predictions, windows: Windows, train: np.ndarray, test: np.ndarray
) -> dict[str, Predictions]:
    # A record's first window is its reading. Windows that overlap it are not scored.
    first = np.searchsorted(network.record, network.record)
    later = windows.starts[test] - windows.starts[test[first]] >= LENGTH
    return {
        UNSEEN: network,
        MEAN_UNSEEN: network.saying(windows.labels[train].mean(axis=0)),
        CALIBRATED: network.saying(network.predicted - network.error[first]).only(later),
        READING: network.saying(network.truth[first]).only(later),
    }


def every_protocol(study: Study) -> dict[str, Predictions]:
    """The paper's protocol first, then its baselines, then the same for unseen patients."""
    return predict(study, "main") | predict(study, "unseen")


def protocol(name: str) -> str:
    """How a claim names a predictor."""
    return name if name in (SHUFFLED, UNSEEN, CALIBRATED) else f"baseline: {name}"
