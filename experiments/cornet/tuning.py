"""The settings that the paper leaves open, tried one at a time on validation windows."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from common.datasets.record import Record
from common.metrics.intervals import Estimate, bootstrap
from experiments.context import Context
from experiments.cornet import folds, profiles, table1
from experiments.fits import Fits, FitSet, Plan
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval

CANDIDATES: dict[str, dict[str, Any]] = {
    "Keras 3's gates": {"gates": "sigmoid"},
    "Keras 3's RMSProp": {"rmsprop": "keras3"},
    "Keras 3's gates and RMSProp": {"gates": "sigmoid", "rmsprop": "keras3"},
    "z-score by window": {"normalise": "window"},
    "squared-error loss": {"loss": "mse"},
    "second PPG channel": {"channel": 1},
    "normalisation before ReLU": {"norm_after_relu": False},
    "filter forwards only": {"zero_phase": False},
    "momentum 0.99": {"norm_momentum": 0.99},
    "labels in bpm": {"scale_labels": False},
    # Two claims of the text on complexity.
    "down-sampled to 62.5 Hz": {"rate_hz": 62.5},
    "64 filters and 256 units": {"filters": 64, "lstm_units": 256},
}
DEFAULTS = "the defaults"
LENGTHS = (0.5, 2, 3)  # of the default number of epochs
LAST_EPOCHS = 10  # whose errors are averaged, since one epoch's is noisy


class Scores(NamedTuple):
    default: Estimate
    changes: dict[str, tuple[Estimate, Estimate]]  # the MAE, and its difference from the default
    mae_by_epoch: np.ndarray
    default_epochs: int
    records: int


def _records(context: Context) -> list[Record]:
    return table1.records(context)[:: context.pick(profiles.TUNING_EVERY_NTH_RECORD)]


def _candidates(context: Context) -> list[str]:
    return list(CANDIDATES)[: context.pick(profiles.TUNING_CANDIDATES)]


def _label(name: str) -> str:
    return f"CorNET tuning, {name}"


def plan(context: Context) -> Plan:
    settings = table1.settings(context)
    tried = {DEFAULTS: replace(settings, epochs=round(max(LENGTHS) * settings.epochs))}
    for name in _candidates(context):
        tried[name] = replace(settings, **CANDIDATES[name])
    for name, changed in tried.items():
        fits = folds.validation(_records(context), changed, folds.VALIDATION_WINDOWS, context.seed)
        yield folds.as_set(_label(name), fits)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    records = _records(context)
    default_epochs = table1.settings(context).epochs
    long_curves = _curves(records, fits[_label(DEFAULTS)])
    default = _error_after(long_curves, default_epochs)

    by_record = {}
    for length in LENGTHS:
        epochs = int(length * default_epochs)
        by_record[f"{epochs} epochs"] = _error_after(long_curves, epochs)
    for name in _candidates(context):
        by_record[name] = _error_after(_curves(records, fits[_label(name)]), default_epochs)

    changes = {}
    for name, mae in by_record.items():
        if np.isfinite(mae).all():
            changes[name] = bootstrap(mae), bootstrap(mae - default)
    mae_by_epoch = long_curves.mean(axis=0)
    return Scores(bootstrap(default), changes, mae_by_epoch, default_epochs, len(records))


def _curves(records: list[Record], fits: FitSet) -> np.ndarray:
    """Validation MAE: (records, epochs), NaN for a fit that a stopped run lacks."""
    curves = np.full((len(records), fits.folds[0].settings.epochs), np.nan)
    for fit, result in fits.finished:
        place = fit.record[0]
        truth = records[place].labels[fit.window]
        curves[place] = np.abs(result["by_epoch"] - truth).mean(axis=1)
    return curves


def _error_after(curves: np.ndarray, epochs: int) -> np.ndarray:
    return curves[:, max(epochs - LAST_EPOCHS, 0) : epochs].mean(axis=1)


def render(scores: Scores, sheet: Sheet) -> None:
    lines = [["none: the defaults", interval(scores.default), ""]]
    for name, (mae, difference) in scores.changes.items():
        lines.append([name, interval(mae), interval(difference)])
    sheet.table(
        "tuning",
        "CorNET's open settings on validation windows, MAE in bpm",
        ["Change", "MAE [95%]", "Against the defaults [95%]"],
        lines,
        f"{folds.VALIDATION_WINDOWS} windows in each of {scores.records} records; the mean of a "
        f"fit's last {LAST_EPOCHS} epochs. Intervals resample records, and are not widened for the "
        "number of changes that are tried.",
    )
    _draw(sheet, scores.mae_by_epoch, scores.default_epochs)


def _draw(sheet: Sheet, mae_by_epoch: np.ndarray, default_epochs: int) -> None:
    figure, (axis,) = plots.panels(1, 1, width=6)
    axis.plot(np.arange(len(mae_by_epoch)) + 1, mae_by_epoch)
    axis.axvline(default_epochs, color=plots.RED, ls="--", label="Default")
    axis.set(xlabel="Epoch", ylabel="Validation MAE (bpm)", ylim=(0, None))
    plots.legend(axis)
    sheet.figure("epochs", "Validation error against the length of training.", figure)
