"""PP-Net's fits, which its tables share, and the predictors that stand beside them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from common import baselines, splits
from common.errors import InputError
from common.metrics.intervals import Estimate, of_repeats
from experiments.context import Context
from experiments.fits import Fits, FitSet, Fold, Plan
from experiments.ppnet import profiles
from experiments.ppnet.profiles import PUBLISHED
from experiments.ppnet.windows import Study, study
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.published import Place
from experiments.report.sheet import Sheet
from ppnet.labels import LENGTH, Windows
from ppnet.settings import Settings
from ppnet.train import METHOD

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

    def by_fold(self, values: np.ndarray) -> list[np.ndarray]:
        """Split what has a row for each window."""
        return [values[self.fold == fold] for fold in np.unique(self.fold)]

    def only(self, rows: np.ndarray) -> "Predictions":
        return Predictions(*(column[rows] for column in self))


def _join(parts: list[Predictions]) -> Predictions:
    none = Predictions(np.empty(0, int), np.empty(0, int), *np.empty((3, 0, 3)))
    return Predictions(*map(np.concatenate, zip(none, *parts, strict=True)))


def folds(context: Context, kind: str, minutes: float = 8, **change: Any) -> list[Fold]:
    """Sec. III-C: ten folds of the windows of records that last `minutes` or more.

    The `kind` is "main", "unseen" patients, or a "variant".
    """
    started = study(context)
    windows = started.windows
    seed = context.seed
    budget = context.pick(BUDGETS[kind])
    settings = replace(context.settings(Settings(epochs=budget.epochs)), **change)
    rows = started.rows(minutes)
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
    return of_splits(started, settings, rows, ten[: budget.folds], seed)


def of_splits(
    started: Study, settings: Settings, rows: np.ndarray, parts: list[splits.Split], seed: int
) -> list[Fold]:
    """A fit for each split of the windows `rows`."""
    sample_s = FULL_RATE_SAMPLE_S / settings.downsample / settings.stride
    fits = []
    for place, (train, test) in enumerate(parts):
        arguments = {"train": rows[train], "test": rows[test], "seed": 100 * seed + place}
        cost_s = len(train) * settings.epochs * sample_s
        fits.append(Fold.of(METHOD, settings, started.data, arguments, cost_s))
    return fits


def label_of(kind: str, minutes: float = 8, **change: Any) -> str:
    differences = [f"{name}={value}" for name, value in change.items()]
    protocol = UNSEEN if kind == "unseen" else SHUFFLED
    return ", ".join(["PP-Net", protocol, f"records of {minutes:g} min", *differences])


def fit_set(context: Context, kind: str, **change: Any) -> FitSet:
    return FitSet(label_of(kind, **change), folds(context, kind, **change))


def predictions(context: Context, fits: Fits, kind: str, **change: Any) -> dict[str, Predictions]:
    """The network's predictions, and those of the baselines on the same split, by protocol."""
    unseen = kind == "unseen"
    names = (UNSEEN, MEAN_UNSEEN, CALIBRATED, READING) if unseen else (SHUFFLED, MEAN, RECORD_MEAN)
    beside = _for_unseen_patients if unseen else _for_shuffled_windows
    windows = study(context).windows

    parts = defaultdict(list)
    for place, (fit, result) in enumerate(fits[label_of(kind, **change)].finished):
        train = fit.arguments["train"]
        test = fit.arguments["test"]
        truth = windows.labels[test]
        divisor = np.broadcast_to(np.ptp(windows.labels[train], axis=0), truth.shape)
        fold = np.full(len(test), place)
        network = Predictions(windows.record[test], fold, truth, result["predicted"], divisor)
        for name, predicted in beside(network, windows, train, test).items():
            parts[name].append(predicted)
    return {name: _join(parts[name]) for name in names}


def _for_shuffled_windows(
    network: Predictions, windows: Windows, train: np.ndarray, test: np.ndarray
) -> dict[str, Predictions]:
    return {
        SHUFFLED: network,
        MEAN: network.saying(baselines.training_mean(windows.labels, train, test)),
        RECORD_MEAN: network.saying(
            baselines.own_mean(windows.labels, windows.record, train, test)
        ),
    }


def _for_unseen_patients(
    network: Predictions, windows: Windows, train: np.ndarray, test: np.ndarray
) -> dict[str, Predictions]:
    # A record's first window is its reading. Windows that overlap it are not scored.
    first = np.searchsorted(network.record, network.record)
    later = windows.starts[test] - windows.starts[test[first]] >= LENGTH
    return {
        UNSEEN: network,
        MEAN_UNSEEN: network.saying(baselines.training_mean(windows.labels, train, test)),
        CALIBRATED: network.saying(network.predicted - network.error[first]).only(later),
        READING: network.saying(network.truth[first]).only(later),
    }


def both_protocols(context: Context) -> Plan:
    """The plan of every table that gives the main result."""
    yield fit_set(context, "main")
    yield fit_set(context, "unseen")


def every_protocol(context: Context, fits: Fits, ledger: Ledger) -> dict[str, Predictions]:
    """The paper's protocol first, then its baselines, then the same for unseen patients."""
    study(context).enter(ledger)
    ledger.judged &= context.pick(profiles.MAIN) == PUBLISHED
    return predictions(context, fits, "main") | predictions(context, fits, "unseen")


def say_what_is_cut(sheet: Sheet, kinds: tuple[str, ...] = ("main", "unseen")) -> None:
    for kind in kinds:
        budget = BUDGETS[kind].at(sheet.summary.profile)
        if budget == PUBLISHED:
            continue
        what = (
            f"{UNSEEN if kind == 'unseen' else SHUFFLED}: {budget.folds} of {PUBLISHED.folds} "
            f"folds, at {budget.epochs} of {PUBLISHED.epochs} epochs."
        )
        if kind == "unseen":
            names = (UNSEEN, MEAN_UNSEEN, CALIBRATED, READING)
            sheet.cut_rows(what, *names, *(f"ours: {name}" for name in names))
            sheet.cut_parts(what, "fig5", "fig6")
        else:
            sheet.cut(what)


def enter(
    ledger: Ledger, place: Place, ours: Estimate, name: str, by_fold: Sequence[float] = ()
) -> None:
    """The paper's protocol stands against the published number, and all else beside it.

    The interval of its verdict comes from the value in each fold, since the records are the same.
    """
    if name != SHUFFLED:
        ledger.beside(place, ours, protocol(name))
        return
    mean = of_repeats(np.zeros(len(by_fold)), by_fold)
    half_width = mean.high - mean.value
    ledger.claim(
        place, ours._replace(low=ours.value - half_width, high=ours.value + half_width), name
    )


def enter_normalised(ledger: Ledger, place: Place, ours: Estimate, name: str) -> None:
    """NMAE and NRMSE are never judged: the paper's do not follow from its MAEs by our divisor."""
    if name == SHUFFLED:
        ledger.claim(place, ours, f"{name}, on another scale", stand_in=True)
    else:
        ledger.beside(place, ours, protocol(name))


def protocol(name: str) -> str:
    """How a claim names a predictor."""
    return name if name in (SHUFFLED, UNSEEN, CALIBRATED) else f"baseline: {name}"
