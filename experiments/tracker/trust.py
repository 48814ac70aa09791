"""Whether the tracker knows when it is wrong: its intervals and its confidence."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.metrics.intervals import pooled
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet
from experiments.tracker import seeds, tracked
from experiments.tracker.seeds import SeedTable, seed_table
from experiments.tracker.study import SETS
from experiments.tracker.tracked import MODES
from hr_tracker.decode import NEAR_BPM
from hr_tracker.settings import Decoding
from hr_tracker.trust import COVERAGE

SURE = 0.9  # a confidence
FAR_BPM = 10
CONFIDENCE_EDGES = (0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 1)
LEAST_WINDOWS = 50  # for a point of the calibration curve
EXERCISE_SETS = ("spc2015", "bami", "wrist")


class Scores(NamedTuple):
    table: SeedTable  # a row for each data set and condition
    mae_of_kept: dict[tuple[str, str], pd.Series]  # by mode and data set; indexed by the % kept
    by_confidence: dict[str, pd.DataFrame]  # each data set's points of the calibration curve
    by_width: dict[str, pd.DataFrame]  # of the interval


def percent(is_true: pd.Series) -> float:
    return 100 * is_true.astype(float).mean()


def is_kept(windows: pd.DataFrame) -> pd.Series:
    """Whether each window gets a heart rate."""
    return windows["confidence"] >= Decoding().least_confidence


def sure_but_far(windows: pd.DataFrame, confidence: str = "confidence") -> float:
    """Of the windows that are `SURE` by the column `confidence`, the % that are far off."""
    sure = windows[windows[confidence] > SURE]
    return percent(sure["error"] > FAR_BPM)


def score(people: pd.DataFrame, ledger: Ledger) -> Scores:
    """`people` has been through `calibration`."""
    people = people.assign(
        near=100 * (people["error"] <= NEAR_BPM),
        covered=100 * people["truth"].between(people["low_bpm"], people["high_bpm"]),
        width=people["high_bpm"] - people["low_bpm"],
    )
    mae_of_kept = {}
    by_confidence = {}
    by_width = {}
    for name, label in SETS.items():
        for mode in MODES:
            windows = tracked.of(people, name, mode)
            covered = pooled(windows["person"], windows["covered"])
            ledger.beside(("tracker", label, f"{mode} coverage %"), covered, "unseen people", name)
            mae_of_kept[mode, label] = _mae_of_kept(windows)
        windows = people[(people["set"] == name) & people["condition"].isin(MODES)]
        by_confidence[label] = _means(windows, np.digitize(windows["confidence"], CONFIDENCE_EDGES))
        by_width[label] = _means(windows, np.floor(np.log2(windows["width"].to_numpy())))
    return Scores(seed_table(_rows, people), mae_of_kept, by_confidence, by_width)


def _rows(people: pd.DataFrame) -> dict[str, dict[str, float]]:
    rows = {}
    for name, label in SETS.items():
        for mode in MODES:
            rows[f"{label}, {mode}"] = _row(tracked.of(people, name, mode))
    for name in EXERCISE_SETS:
        rows[f"{SETS[name]}, no accelerometer"] = _row(tracked.of(people, name, "no accelerometer"))
    return rows


def _row(windows: pd.DataFrame) -> dict[str, float]:
    errors_of_kept = windows["error"][is_kept(windows)]
    return {
        "Covered (%)": windows["covered"].mean(),
        "Median width (bpm)": windows["width"].median(),
        "Kept (%)": percent(is_kept(windows)),
        "MAE of kept (bpm)": errors_of_kept.mean(),
        "Kept but far (%)": percent(errors_of_kept > FAR_BPM),
        "Sure but far (%)": sure_but_far(windows),
        "Uncalibrated (%)": sure_but_far(windows, "uncalibrated"),
    }


def _mae_of_kept(windows: pd.DataFrame) -> pd.Series:
    errors = windows.sort_values("confidence", ascending=False)["error"].to_numpy()
    kept = np.arange(len(errors)) + 1
    return pd.Series(np.cumsum(errors) / kept, index=100 * kept / len(errors))


def _means(windows: pd.DataFrame, groups: np.ndarray) -> pd.DataFrame:
    grouped = windows.groupby(groups)[["confidence", "near", "covered", "width"]]
    return grouped.mean()[grouped.size() >= LEAST_WINDOWS]


def render(scores: Scores, sheet: Sheet) -> None:
    _table(scores.table, sheet)
    _draw_kept(scores, sheet)
    _draw_calibration(scores, sheet)


def _table(table: SeedTable, sheet: Sheet) -> None:
    least = Decoding().least_confidence
    digits = [2 if column.startswith("MAE") else 1 for column in table.means]
    sheet.table(
        "trust",
        "Our tracker's 90% interval and its confidence, on unseen people",
        ["Data set", *table.means],
        table.lines(digits),
        f"A window is kept, and gets a heart rate, at a confidence of {least} or more, and is sure "
        f"above {SURE}. Far is the share of those that are over {FAR_BPM} bpm off; the last column "
        "is sure but far by the Markov model's own confidence. Each fold's calibration is fitted "
        f"on the other folds' people. {seeds.note(table.seeds)}",
    )


def _draw_kept(scores: Scores, sheet: Sheet) -> None:
    figure, axes = plots.panels(1, 2)
    for axis, mode in zip(axes, MODES, strict=True):
        for label in SETS.values():
            axis.semilogy(scores.mae_of_kept[mode, label], label=label)
        axis.set(title=mode.capitalize(), xlim=(10, 100), ylim=(0.03, 20))
        axis.set(xlabel="Windows kept, most confident first (%)", ylabel="MAE (bpm)")
        axis.yaxis.set_major_formatter("{x:g}")
    plots.legend(axes[1], ncols=3, loc="lower left")
    sheet.figure("kept", "Error against the share of windows kept, on unseen people.", figure)


def _draw_calibration(scores: Scores, sheet: Sheet) -> None:
    figure, (of_confidence, of_interval) = plots.panels(1, 2)
    for label, points in scores.by_confidence.items():
        of_confidence.plot(points["confidence"], points["near"], "o-", label=label)
    for points in scores.by_width.values():
        of_interval.semilogx(points["width"], points["covered"], "o-")
    of_confidence.plot([0, 1], [0, 100], color=plots.BLACK, linestyle="--", linewidth=1)
    of_confidence.set(xlabel="Confidence", ylabel=f"Windows within {NEAR_BPM:g} bpm (%)")
    of_interval.axhline(100 * COVERAGE, color=plots.BLACK, linestyle="--", linewidth=1)
    of_interval.set(xlabel="Width of the 90% interval (bpm)", ylabel="Covered (%)", ylim=(0, 102))
    of_interval.xaxis.set_major_formatter("{x:g}")
    plots.legend(of_confidence, loc="lower right")
    caption = "Calibration on unseen people, live and whole together. Dashed lines are ideal."
    sheet.figure("calibration", caption, figure)
