"""One recording's results on one pair of axes. Naming these functions loads no Matplotlib."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# With dots, a window between two gaps still shows.
DOTTED: dict[str, Any] = {"marker": ".", "markersize": 2, "linewidth": 1}
LONGEST_DRAWN_MS = 2000


def middles_s(table: pd.DataFrame) -> pd.Series:
    return (table["start_s"] + table["end_s"]) / 2


def draw_estimate(table: pd.DataFrame, axis: "Axes") -> None:
    """The rows of `predict`, or of a score's table with their reference."""
    from experiments.report import plots

    time_s = middles_s(table)
    axis.plot(time_s, table["hr_bpm"], label="Estimate", **DOTTED)
    if "low_bpm" in table:
        interval = table["low_bpm"], table["high_bpm"]
        axis.fill_between(time_s, *interval, color=plots.SKY, alpha=0.4, label="90% interval")
    if "irregular" in table and table["irregular"].any():
        marked = table["hr_bpm"].where(table["irregular"] == 1)
        axis.plot(time_s, marked, "x", color=plots.RED, markersize=4, label="Irregular")
    if "reference_bpm" in table:
        axis.plot(time_s, table["reference_bpm"], color=plots.BLACK, label="Reference", **DOTTED)
    axis.set(xlabel="Time (s)", ylabel="Heart rate (bpm)", xlim=(0, table["end_s"].max()))


def draw_intervals(beats: pd.DataFrame, axis: "Axes") -> None:
    """The rows of `beats`. An interval that is far too long is drawn at the top."""
    from experiments.report import plots

    time_s = beats["time_s"]
    apart_ms = (1000 * time_s.diff()).clip(upper=LONGEST_DRAWN_MS)
    left_out_ms = apart_ms.where(beats["interval_ms"].isna())
    axis.plot(time_s, left_out_ms, "x", color=plots.RED, markersize=2, mew=0.5, label="Left out")
    axis.plot(time_s, beats["interval_ms"], ".", markersize=2, label="Used")
    axis.set(xlabel="Time (s)", ylabel="Interval (ms)")


def draw_stretches(rows: pd.DataFrame, axis: "Axes") -> None:
    """The rows of `summary`: a line for each, with its event's name."""
    from experiments.report import plots

    has_rmssd = rows["rmssd_ms"].notna()
    for chosen, colour, label in (
        (rows[has_rmssd], plots.BLUE, "With an RMSSD"),
        (rows[~has_rmssd], plots.RED, "Without"),
    ):
        spans_s = chosen["start_s"], chosen["end_s"]
        axis.hlines(chosen["hr_bpm"], *spans_s, color=colour, linewidth=2, label=label)
    named = rows[(rows["event"] != "") & np.isfinite(rows["hr_bpm"])]
    for event, time_s, hr_bpm in zip(
        named["event"], middles_s(named), named["hr_bpm"], strict=True
    ):
        name = "".join(filter(str.isprintable, f" {event:.18}"))
        axis.text(time_s, hr_bpm, name, size=5, rotation=90, ha="center", parse_math=False)
    axis.margins(y=0.7 if len(named) else 0.1)
    axis.set(xlabel="Time (s)", ylabel="Heart rate (bpm)")
