"""Whether the tracker knows when it is wrong: its intervals, its confidence, and no pulse."""

import numpy as np
import pandas as pd

from common.archive import Arrays
from common.datasets.record import Record
from common.metrics.intervals import pooled
from experiments.one_step import Sheet
from experiments.report import plots
from experiments.report.sheet import number
from experiments.tracker.study import MODES as MODES
from experiments.tracker.study import SETS, Run, tracking
from hr_tracker.decode import NEAR_BPM
from hr_tracker.settings import Decoding

SURE = 0.9  # a confidence
FAR_BPM = 10
CONFIDENCE_EDGES = (0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 1)
LEAST_WINDOWS = 50  # for a point of the calibration curve
ON_THE_MOVE = ("spc2015", "bami", "wrist")
# Of the signals with no pulse.
RATE_HZ = 50.0
SECONDS = 120
REPEATS = 10
SLOW_SENSOR_HZ = 4.0


def _is_covered(windows: pd.DataFrame) -> pd.Series:
    return windows["truth"].between(windows["low_bpm"], windows["high_bpm"])


def percent(is_so: pd.Series) -> str:
    return number(100 * is_so.astype(float).mean(), 1)


def sure_but_far(windows: pd.DataFrame, confidence: str) -> str:
    """Of the windows that are `SURE` by the column `confidence`, the share that is far off."""
    return percent(windows["error"][windows[confidence] > SURE] > FAR_BPM)


def tables(sheet: Sheet, people: pd.DataFrame, run: Run, trained: Arrays) -> None:
    """`people` has been through `calibration`, and `trained` has its arrays."""
    _table(sheet, people)
    _draw_kept(sheet, people)
    _draw_calibration(sheet, people)
    _no_pulse(sheet, run, trained)


def _of(people: pd.DataFrame, name: str, condition: str) -> pd.DataFrame:
    return people[(people["set"] == name) & (people["condition"] == condition)]


def _table(sheet: Sheet, people: pd.DataFrame) -> None:
    least = Decoding().least_confidence
    rows = {}
    for name, label in SETS.items():
        for mode in MODES:
            windows = rows[f"{label}, {mode}"] = _of(people, name, mode)
            covered = pooled(windows["person"], 100 * _is_covered(windows))
            sheet.beside(("tracker", label, f"{mode} coverage %"), covered, "unseen people", name)
    for name in ON_THE_MOVE:
        rows[f"{SETS[name]}, no accelerometer"] = _of(people, name, "no accelerometer")

    lines = []
    for label, windows in rows.items():
        kept = windows["confidence"] >= least
        width = (windows["high_bpm"] - windows["low_bpm"]).median()
        cells = [percent(_is_covered(windows)), number(width, 1), percent(kept)]
        cells.append(number(windows["error"][kept].mean()))
        cells += [sure_but_far(windows, column) for column in ("confidence", "uncalibrated")]
        lines.append([label, *cells])
    columns = ["Data set", "Covered (%)", "Median width (bpm)", "Kept (%)", "MAE of kept (bpm)"]
    sheet.table(
        "trust",
        "Our tracker's 90% interval and its confidence, on unseen people",
        [*columns, "Sure but far (%)", "Uncalibrated (%)"],
        lines,
        f"A window is kept, and gets a heart rate, at a confidence of {least} or more. Sure but "
        f"far is the share of the windows above {SURE} that are over {FAR_BPM} bpm off; the last "
        "column is the same for the Markov model's own confidence. Each fold's calibration is "
        "fitted on the other folds' people.",
    )


def _draw_kept(sheet: Sheet, people: pd.DataFrame) -> None:
    figure, axes = plots.panels(1, 2)
    for axis, mode in zip(axes, MODES, strict=True):
        for name, label in SETS.items():
            windows = _of(people, name, mode).sort_values("confidence", ascending=False)
            counts = np.arange(len(windows)) + 1
            error = np.cumsum(windows["error"].to_numpy()) / counts
            axis.semilogy(100 * counts / len(windows), error, label=label)
        axis.set(title=mode.capitalize(), xlim=(10, 100), ylim=(0.03, 20))
        axis.set(xlabel="Windows kept, most confident first (%)", ylabel="MAE (bpm)")
        axis.yaxis.set_major_formatter("{x:g}")
    plots.legend(axes[1], ncols=3, loc="lower left")
    sheet.figure("kept", "Error against the share of windows kept, on unseen people.", figure)


def _draw_calibration(sheet: Sheet, people: pd.DataFrame) -> None:
    figure, (of_confidence, of_interval) = plots.panels(1, 2)
    for name, label in SETS.items():
        windows = people[(people["set"] == name) & people["condition"].isin(MODES)]
        windows = windows.assign(
            near=100 * (windows["error"] <= NEAR_BPM),
            covered=100 * _is_covered(windows),
            width=windows["high_bpm"] - windows["low_bpm"],
        )
        by_confidence = _means(windows, np.digitize(windows["confidence"], CONFIDENCE_EDGES))
        of_confidence.plot(by_confidence["confidence"], by_confidence["near"], "o-", label=label)
        by_width = _means(windows, np.floor(np.log2(windows["width"].to_numpy())))
        of_interval.semilogx(by_width["width"], by_width["covered"], "o-")
    of_confidence.plot([0, 1], [0, 100], color=plots.BLACK, linestyle="--", linewidth=1)
    of_confidence.set(xlabel="Confidence", ylabel=f"Windows within {NEAR_BPM:g} bpm (%)")
    of_interval.axhline(90, color=plots.BLACK, linestyle="--", linewidth=1)
    of_interval.set(xlabel="Width of the 90% interval (bpm)", ylabel="Covered (%)", ylim=(0, 102))
    of_interval.xaxis.set_major_formatter("{x:g}")
    plots.legend(of_confidence, loc="lower right")
    caption = "Calibration on unseen people, live and whole together. Dashed lines are ideal."
    sheet.figure("calibration", caption, figure)


def _means(windows: pd.DataFrame, groups: np.ndarray) -> pd.DataFrame:
    grouped = windows.groupby(groups)[["confidence", "near", "covered", "width"]]
    return grouped.mean()[grouped.size() >= LEAST_WINDOWS]


def pulseless(rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Signals with no pulse in them, made apart from those that the network trained on."""
    time_s = np.arange(int(SECONDS * RATE_HZ)) / RATE_HZ
    white = rng.normal(size=(3, len(time_s)))
    light = np.cumsum(rng.normal(size=len(time_s)) * (rng.random(len(time_s)) < 0.002)) * 40
    slow_s = np.arange(0, SECONDS + 1, 1 / SLOW_SENSOR_HZ)
    interpolated = np.interp(time_s, slow_s, rng.normal(size=len(slow_s)))
    return {
        "white noise": white[0],
        "drifting noise": np.cumsum(white[1]),
        "flat line": np.full(len(time_s), 512.0),
        "off the skin": np.round(
            900 + light + 0.7 * white[2] + 3 * np.sin(2 * np.pi * 10 * time_s)
        ),
        f"noise interpolated from {SLOW_SENSOR_HZ:g} Hz": interpolated,
    }


def _no_pulse(sheet: Sheet, run: Run, trained: Arrays) -> None:
    rng = np.random.default_rng(sheet.context.seed)
    records = [
        Record(name, "", RATE_HZ, signal[:, None])
        for _ in range(REPEATS)
        for name, signal in pulseless(rng).items()
    ]
    fold = tracking(run.settings, trained, records, MODES)
    lines = []
    for _, result in sheet.context.run([fold], [fold], "No pulse"):
        for name in dict.fromkeys(record.name for record in records):
            numbers = [place for place, record in enumerate(records) if record.name == name]
            confidence = np.array([[result[f"{m}_{n}"][1] for n in numbers] for m in MODES])
            given = (confidence >= Decoding().least_confidence).sum(axis=(1, 2))
            lines.append([name, confidence[0].size, *given])
    title = "Our tracker on simulated signals with no pulse: windows given a heart rate"
    sheet.table("no-pulse", title, ["Signal", "Windows", *MODES], lines)
