"""Figs. 1 and 7."""

import numpy as np
import pandas as pd
from scipy.signal import periodogram

from common.datasets.record import Record
from common.windows import STEP_S, WINDOW_S, cut
from experiments.report import plots
from experiments.report.sheet import Sheet


def motion(sheet: Sheet, record: Record) -> None:
    """Fig. 1: a window of the first 6-8 km/h phase, and one as the fast phase begins."""
    figure, axes = plots.panels(3, 2, height=1.9)
    signals = cut(np.column_stack([np.asarray(record.ecg), record.ppg[:, 0]]), record.rate_hz)
    time_s = np.arange(signals.shape[1]) / record.rate_hz
    for side, (title, start_s) in enumerate([("At 6-8 km/h", 50), ("Speeding up", 90)]):
        window = min(int(start_s / STEP_S), len(record.labels) - 1)
        for row, name in enumerate(("ECG", "PPG")):
            axes[2 * row + side].plot(time_s, signals[window, :, row], linewidth=0.8)
            axes[2 * row + side].set(xlabel="Time (s)", ylabel=f"{name} (raw)")
        hz, power = periodogram(signals[window, :, 1], record.rate_hz, nfft=8192)
        axes[side].set_title(f"{title}, from {window * STEP_S:.0f} s")
        axes[4 + side].plot(60 * hz, power / power.max())
        axes[4 + side].axvline(record.labels[window], color=plots.RED, ls="--", label="ECG rate")
        axes[4 + side].set(xlim=(0, 240), xlabel="Frequency (bpm)", ylabel="Relative power")
    plots.legend(axes[5])
    caption = f"Fig. 1. ECG, PPG and the PPG's spectrum in two {WINDOW_S:g} s windows of record 1."
    sheet.figure("fig1", caption, figure)


def estimates(sheet: Sheet, records: list[Record], ours: pd.DataFrame) -> None:
    """Fig. 7."""
    figure, axes = plots.panels(1, 3, height=3.2)
    truth = ours["truth"].to_numpy()
    estimate = ours["ours"].to_numpy()
    plots.agreement(axes[0], "(a) All records", truth, estimate, "bpm")
    by_name = {record.name: record for record in records}
    for axis, letter, name in zip(axes[1:], "bc", "51", strict=True):
        record = by_name[name]
        tested = ours[ours["record"] == int(name)]
        shown = np.full(len(record.labels), np.nan)
        shown[tested["window"]] = tested["ours"]
        plots.heart_rates(axis, f"({letter}) Record {name}", record.labels, {"CorNET": shown})
    plots.legend(axes[2])
    sheet.figure("fig7", "Fig. 7. Estimates for the windows left out, against the ECG.", figure)
