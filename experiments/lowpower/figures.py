"""The poster's learning curves, and its estimates against the ECG."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments.lowpower import folds
from experiments.lowpower.estimates import TEST_GROUP, Row, Truth
from experiments.lowpower.networks import Network
from experiments.report import plots
from experiments.report.sheet import Sheet

PUBLISHED_SEEN = folds.FULL.examples * folds.FULL.epochs


def learning(sheet: Sheet, networks: list[Network]) -> None:
    figure, (of_accuracy, of_error) = plots.panels(1, 2)
    for network in networks:
        seen, accuracy, error = network.trained["curve"].T
        of_accuracy.semilogx(seen, 100 * accuracy, ".-", label=network.name)
        (line,) = of_error.semilogx(seen, error, ".-")
        if network.main and network.shortened:
            _extend(of_error, seen, error, line.get_color())
    for axis in (of_accuracy, of_error):
        axis.axvline(PUBLISHED_SEEN, color=plots.BLACK, linestyle=":", linewidth=1)
    of_accuracy.set(xlabel="Examples seen", ylabel="Dev accuracy (%)")
    of_error.set(xlabel="Examples seen", ylabel="Dev avAE (bpm)", ylim=(0, None))
    plots.legend(of_accuracy)
    caption = (
        "Learning curves, on a tenth of the synthetic dev examples, so they end a little off the "
        "table. The dotted line is the poster's training. A dashed line carries a power law on to "
        "it, which is a guess and no measurement."
    )
    sheet.figure("learning", caption, figure)


def _extend(axis: Axes, seen: np.ndarray, error: np.ndarray, colour: object) -> None:
    """A power law through the second half of the curve."""
    later = slice(len(seen) // 2, None)
    if len(seen[later]) > 1:
        slope, _ = np.polyfit(np.log(seen[later]), np.log(error[later]), 1)
        ahead = np.geomspace(seen[-1], PUBLISHED_SEEN)
        axis.plot(ahead, error[-1] * (ahead / seen[-1]) ** slope, "--", color=colour, linewidth=1)


def estimates(sheet: Sheet, rows: list[Row], truth: Truth) -> None:
    figure, axes = plots.panels(3, 3)
    test = truth.in_group(TEST_GROUP)
    for column, row in enumerate(rows):
        title = f"{row.name}: {TEST_GROUP}"
        plots.agreement(axes[column], title, truth.hr_bpm[test], row.hr_bpm[test], "bpm")
        errors = pd.Series(np.abs(row.hr_bpm - truth.hr_bpm)[test])
        by_record = errors.groupby(truth.record[test]).mean()
        traced = {"best": by_record.idxmin(), "worst": by_record.idxmax()}
        for axis, (rank, name) in zip(axes[3 + column :: 3], traced.items(), strict=True):
            inside = truth.record == name
            estimate = {"Estimate": row.hr_bpm[inside]}
            plots.heart_rates(axis, f"Its {rank} record, {name}", truth.hr_bpm[inside], estimate)
    plots.legend(axes[3])
    caption = "The first seed's estimates against the ECG, on records not trained on."
    sheet.figure("estimates", caption, figure)
