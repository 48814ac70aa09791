"""The pictures that `--plot` draws."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from common.filters import bandpass, bridge_gaps, resample
from common.windows import STEP_S, cut
from experiments.report import plots
from ppgref.panels import draw_estimate, middles_s

if TYPE_CHECKING:
    from ppgref.scoring import Score

RATE_HZ = 12.5  # of the wave that is drawn
MOST_COLUMNS = 2000  # of the spectrogram
BAND_HZ = (0.35, 4.5)
SHOWN_BPM = (20, 265)
ROWS_PER_COLUMN = 4  # of an overview's panels, about
PANEL_INCHES = (7.0, 1.8)

Panel = Callable[[Axes], None]


def overview(panels: list[tuple[str, Panel]]) -> Figure:
    """A panel for each recording, under its title, and one legend."""
    columns = max(1, math.ceil(math.sqrt(len(panels) / ROWS_PER_COLUMN) - 1 / 2))
    rows = math.ceil(len(panels) / columns)
    width, height = PANEL_INCHES
    figure, axes = plots.panels(rows, columns, max(height, 3 / rows), width * columns)
    marks: dict[str, Artist] = {}
    for axis, (title, draw) in zip(axes, panels, strict=False):
        draw(axis)
        axis.set_title(title, parse_math=False)
        handles, labels = axis.get_legend_handles_labels()
        marks |= dict(zip(labels, handles, strict=True))
    for axis in axes[len(panels) :]:
        axis.remove()
    figure.legend(list(marks.values()), list(marks), loc="outside upper center", ncols=len(marks))
    return figure


def picture(ppg: np.ndarray, rate_hz: float, found: pd.DataFrame, title: str) -> Figure:
    """The first PPG channel, its spectrogram, and the estimate."""
    figure, (wave_axis, spectra_axis, rates_axis) = plots.panels(3, 1, height=2.1)
    wave = resample(bridge_gaps(ppg[:, 0]), rate_hz, RATE_HZ)
    time_s = np.arange(len(wave)) / RATE_HZ
    nearest_samples = (time_s * rate_hz).astype(int).clip(max=len(ppg) - 1)
    is_missing = np.isnan(ppg[nearest_samples, 0])
    wave_axis.plot(time_s, np.where(is_missing, np.nan, wave), linewidth=0.5)
    wave_axis.set(ylabel="PPG (file's units)")
    wave_axis.set_title(title, parse_math=False)

    _draw_spectrogram(spectra_axis, wave, found)
    draw_estimate(found, rates_axis)
    plots.legend(rates_axis, ncols=3)
    for axis in (wave_axis, spectra_axis, rates_axis):
        axis.set_xlim(0, len(ppg) / rate_hz)
    return figure


def _draw_spectrogram(axis: Axes, wave: np.ndarray, table: pd.DataFrame) -> None:
    windows = cut(bandpass(wave, RATE_HZ, BAND_HZ, 2), RATE_HZ)
    windows = windows[:: len(table) // MOST_COLUMNS + 1]
    one_minute = int(60 * RATE_HZ)  # a transform this long has a bin for each bpm
    magnitude = np.abs(np.fft.rfft(windows, one_minute))[:, slice(*SHOWN_BPM)]
    rounding = 1e-9 * np.abs(wave).max() + 1e-30  # so that a flat window stays dark
    relative = magnitude / (magnitude.max(axis=1, keepdims=True) + rounding)

    time_s = middles_s(table)
    extent = (time_s.iloc[0] - STEP_S / 2, time_s.iloc[-1] + STEP_S / 2, *SHOWN_BPM)
    axis.imshow(relative.T, "cividis", aspect="auto", origin="lower", extent=extent)
    axis.plot(time_s, table["hr_bpm"], color=plots.RED, linewidth=1)
    axis.set(ylabel="Frequency (bpm)")


def agreement(score: "Score", title: str) -> Figure:
    """The estimate beside its reference, and their Bland-Altman plot."""
    figure, (rates_axis, errors_axis) = plots.panels(2, 1, height=3.0)
    table = score.table
    estimate, reference = table["hr_bpm"], table["reference_bpm"]

    draw_estimate(table, rates_axis)
    rates_axis.set_title(title, parse_math=False)
    plots.legend(rates_axis, ncols=3)

    errors_axis.plot((estimate + reference) / 2, estimate - reference, ".", markersize=4, alpha=0.5)
    errors_axis.set(
        title=f"{score.answered:.0%} of {score.windows:,} windows answered",
        xlabel="Mean of estimate and reference (bpm)",
        ylabel="Estimate − reference (bpm)",
    )
    if np.isfinite(score.loa_low_bpm):
        limits = f"95% limits of agreement, {score.loa_low_bpm:.1f} to {score.loa_high_bpm:.1f}"
        errors_axis.axhline(score.bias_bpm, color=plots.BLACK, label=f"Bias, {score.bias_bpm:.2f}")
        errors_axis.axhline(score.loa_low_bpm, color=plots.RED, linestyle="--", label=limits)
        errors_axis.axhline(score.loa_high_bpm, color=plots.RED, linestyle="--")
        errors_axis.margins(y=0.25)  # room for the legend
        plots.legend(errors_axis, ncols=2, loc="upper right")
    return figure
