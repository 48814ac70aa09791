"""Figs. 3 to 5."""

from itertools import product
from typing import Any

import numpy as np
from sklearn.metrics import roc_curve

from common.metrics.verification import auc, error_rates
from experiments.pulseid.trials import Trial
from experiments.report import plots
from experiments.report.sheet import Sheet
from pulseid.partition import DEVELOP, TEST, VALIDATION
from pulseid.settings import PARTS

GRID = np.linspace(0, 1, 101)
Found = dict[tuple[str, int], list[Trial]]  # by cohort and seconds of a chunk


def _curves(trials: list[Trial], part: int) -> np.ndarray:
    return np.array([np.interp(GRID, *roc_curve(*trial.of(part))[:2]) for trial in trials])


def _mean(axis: Any, trials: list[Trial], part: int, name: str, **style: Any) -> None:
    area = np.mean([auc(*trial.of(part)) for trial in trials])
    axis.plot(GRID, _curves(trials, part).mean(axis=0), label=f"{name}: AUC {area:.2f}", **style)
    axis.set(xlabel="False positive rate", ylabel="True positive rate", ylim=(0, 1.02))
    plots.legend(axis, loc="lower right")


def _chance(axis: Any) -> None:
    axis.plot([0, 1], [0, 1], ":", color=plots.BLACK, linewidth=1, label="Chance")


def draw(sheet: Sheet, names: list[str], found: Found) -> None:
    _each_target(sheet, names, found)
    _mean_curves(sheet, names, found)
    _error_rates(sheet, names, found)


def _each_target(sheet: Sheet, names: list[str], found: Found) -> None:
    figure, axes = plots.panels(len(names), 2, height=3.4)
    for axis, (name, part) in zip(axes, product(names, (VALIDATION, DEVELOP)), strict=True):
        _chance(axis)
        first = [trial for trial in found[name, 1] if trial.draw == 0]
        curves = _curves(first, part)
        axis.plot(GRID, curves.T, "--", color="#999999", linewidth=0.5)
        middle = curves.mean(axis=0)
        spread = curves.std(axis=0)
        axis.fill_between(GRID, middle - spread, np.minimum(middle + spread, 1), alpha=0.2)
        _mean(axis, first, part, "Mean", color=plots.BLUE)
        axis.set_title(f"{name}, {PARTS[part]}")
    sheet.figure("fig3", "Fig. 3. Each target's ROC in the first draw, with mean and SD.", figure)


def _mean_curves(sheet: Sheet, names: list[str], found: Found) -> None:
    figure, axes = plots.panels(1, 2, height=3.4)
    for axis in axes:
        _chance(axis)
    for (name, chunk_s), trials in found.items():
        line = "--" if name == names[0] else "-"
        _mean(
            axes[0], trials, TEST, f"{name} {chunk_s} s", ls=line, color=plots.COLOURS[chunk_s - 1]
        )
        if chunk_s == 1:
            for part in (VALIDATION, DEVELOP, TEST):
                colour = plots.COLOURS[part - 1]
                _mean(axes[1], trials, part, f"{name} {PARTS[part]}", ls=line, color=colour)
    axes[0].set_title("(a) Test, by chunk length")
    axes[1].set_title("(b) 1 s, by part")
    sheet.figure("fig4", "Fig. 4. Mean ROC over all targets and draws.", figure)


def _error_rates(sheet: Sheet, names: list[str], found: Found) -> None:
    figure, axes = plots.panels(1, 2)
    for axis, name in zip(axes, names, strict=True):
        ranked = sorted(found[name, 1], key=lambda trial: auc(*trial.of(DEVELOP)))
        trial = ranked[len(ranked) // 2]
        axis.plot(GRID, [error_rates(*trial.of(TEST), at) for at in GRID], label=("FMR", "FNMR"))
        axis.axvline(trial.threshold, color=plots.BLACK, ls="--", label="Threshold from Develop")
        axis.set(title=f"{name}, Test", xlabel="Threshold", ylabel="Error rate")
    plots.legend(axes[0])
    sheet.figure("fig5", "Fig. 5. Error rates for the target with the median Develop AUC.", figure)
