"""The settings that the paper leaves open, tried one at a time on validation windows."""

from dataclasses import replace
from typing import Any

import numpy as np

from common.datasets.record import Record
from common.metrics.intervals import bootstrap
from cornet.settings import Settings
from experiments.context import Context
from experiments.cornet import folds, plan, profiles
from experiments.report import plots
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
LENGTHS = (0.5, 2, 3)  # of the default number of epochs
LAST_EPOCHS = 10  # whose errors are averaged, since one epoch's is noisy


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "cornet", "spc2015")
    settings = plan.settings(context)
    records = plan.records(context)[:: context.pick(profiles.TUNING_EVERY_NTH_RECORD)]

    longest = replace(settings, epochs=round(max(LENGTHS) * settings.epochs))
    long_curves = _curves(context, records, longest, "the defaults")
    default = _error_after(long_curves, settings.epochs)
    results = {}
    for length in LENGTHS:
        epochs = int(length * settings.epochs)
        results[f"{epochs} epochs"] = _error_after(long_curves, epochs)
    for name, change in list(CANDIDATES.items())[: context.pick(profiles.TUNING_CANDIDATES)]:
        curves = _curves(context, records, replace(settings, **change), name)
        results[name] = _error_after(curves, settings.epochs)

    lines = [["none: the defaults", interval(bootstrap(default)), ""]]
    for name, mae in results.items():
        if np.isfinite(mae).all():
            lines.append([name, interval(bootstrap(mae)), interval(bootstrap(mae - default))])
    sheet.table(
        "tuning",
        "CorNET's open settings on validation windows, MAE in bpm",
        ["Change", "MAE [95%]", "Against the defaults [95%]"],
        lines,
        f"{folds.VALIDATION_WINDOWS} windows in each of {len(records)} records; the mean of a "
        f"fit's last {LAST_EPOCHS} epochs. Intervals resample records, and are not widened for the "
        "number of changes that are tried.",
    )
    _draw(sheet, long_curves, settings.epochs)
    return sheet


def _curves(context: Context, records: list[Record], settings: Settings, name: str) -> np.ndarray:
    """Validation MAE: (records, epochs), NaN for a fit that a stopped run lacks."""
    fits = folds.validation(records, settings, folds.VALIDATION_WINDOWS, context.seed)
    curves = np.full((len(records), settings.epochs), np.nan)
    for fit, result in context.run(fits, [fit.fold for fit in fits], f"CorNET tuning, {name}"):
        place = fit.record[0]
        truth = records[place].labels[fit.window]
        curves[place] = np.abs(result["by_epoch"] - truth).mean(axis=1)
    return curves


def _error_after(curves: np.ndarray, epochs: int) -> np.ndarray:
    return curves[:, max(epochs - LAST_EPOCHS, 0) : epochs].mean(axis=1)


def _draw(sheet: Sheet, curves: np.ndarray, default_epochs: int) -> None:
    figure, (axis,) = plots.panels(1, 1, width=6)
    axis.plot(np.arange(curves.shape[1]) + 1, curves.mean(axis=0))
    axis.axvline(default_epochs, color=plots.RED, ls="--", label="Default")
    axis.set(xlabel="Epoch", ylabel="Validation MAE (bpm)", ylim=(0, None))
    plots.legend(axis)
    sheet.figure("epochs", "Validation error against the length of training.", figure)
