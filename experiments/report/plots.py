"""The look that all figures share."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from common.windows import STEP_S, WINDOW_S

# Okabe and Ito's colour-blind-safe palette.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN, PINK, ORANGE, SKY, BLACK = COLOURS


def panels(rows: int, columns: int, height: float = 2.8, width: float = 9) -> tuple[Figure, Any]:
    """A figure and its axes in a flat array. `height` is that of one row, in inches."""
    figure = Figure((width, rows * height + 0.3), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for axis in axes:
        axis.set_prop_cycle(color=COLOURS)
        axis.spines[["top", "right"]].set_visible(False)
        axis.title.set_fontsize(10)
    return figure, axes


def legend(axis: Any, **options: Any) -> None:
    if axis.get_legend_handles_labels()[0]:
        axis.legend(edgecolor="none", framealpha=0.9, fontsize=8, **options)


def heart_rates(axis: Any, title: str, truth: np.ndarray, estimates: dict[str, np.ndarray]) -> None:
    """Each window's reference as a line, and estimates (NaN where there are none) as dots."""
    time_s = np.arange(len(truth)) * STEP_S + WINDOW_S / 2
    axis.plot(time_s, truth, color=BLACK, linewidth=1, label="ECG", zorder=3)
    for (name, estimate), marker in zip(estimates.items(), "ox+^", strict=False):
        size = 5 if np.isfinite(estimate).sum() < 40 else 2.5
        axis.plot(time_s, estimate, marker, markersize=size, label=name)
    axis.set(title=title, xlabel="Time (s)", ylabel="Heart rate (bpm)")


def agreement(axis: Any, title: str, truth: np.ndarray, estimate: np.ndarray, unit: str) -> None:
    """Estimate against truth, with the line of equality."""
    axis.plot(truth, estimate, ".", markersize=3, alpha=0.5 if len(truth) < 5000 else 0.1)
    if len(truth):
        axis.axline((truth[0], truth[0]), slope=1, color=BLACK, linewidth=0.8)
    axis.set(title=title, xlabel=f"Reference ({unit})", ylabel=f"Estimate ({unit})")
