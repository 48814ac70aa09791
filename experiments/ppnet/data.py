"""What the exclusions remove, and how well the beat detectors label."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from common import beats
from common.datasets.record import Record
from common.metrics.intervals import Estimate, pooled
from common.windows import WINDOW_S, window_starts
from experiments.context import Context
from experiments.fits import Fits
from experiments.ppnet.windows import study
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number
from ppnet.labels import AGREEMENT_BPM, REASONS, Windows
from ppnet.settings import TARGETS, Selection

Detector = Callable[[np.ndarray, float], np.ndarray]
TOLERANCE_S = 0.15
FAST_BPM = 160  # few of these patients' hearts beat faster


class Stage(NamedTuple):
    """What is left after an exclusion."""

    records: int
    windows: int


class RateLabels(NamedTuple):
    """The ECG's heart rates against those of the pressure wave."""

    disagreeing: dict[str, tuple[float, int]]  # % of windows and records, for higher and lower
    windows: int
    records: int
    fast_labels: int
    labels: int


class Scores(NamedTuple):
    stages: list[Stage]
    counts: dict[str, float]
    share_of_windows_lost: float
    detectors: dict[str, tuple[Estimate, Estimate, Estimate]]
    rate_labels: RateLabels


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    study(context).enter(ledger)
    windows = study(context).windows
    long_enough = windows.counts[windows.minutes >= Selection().minimum_minutes]
    stages = [Stage(len(windows.counts), windows.counts[:, 0].sum())]
    stages += [Stage(int(np.count_nonzero(left)), left.sum()) for left in long_enough.T]

    read, long, *_, kept = stages
    counts = {
        "records read": read.records,
        "% of records too short": 100 * (1 - long.records / read.records),
        "% of records unreliable": 100 * (1 - kept.records / max(long.records, 1)),
        "records kept": kept.records,
    }
    for metric, value in counts.items():
        ours = Estimate(float(value), n=read.records)
        ledger.claim(("text", "data", metric), ours, "counted", random=False)

    detectors = {}
    for name, detect in (("Pan-Tompkins", beats.pan_tompkins), ("CWT", beats.cwt_beats)):
        sensitivity, precision = _against_marked_peaks(detect, context.records("wrist"))
        difference = _against_the_monitor(detect, context.records("bidmc"))
        detectors[name] = sensitivity, precision, difference
    windows_lost = 1 - kept.windows / max(long.windows, 1)
    return Scores(stages, counts, windows_lost, detectors, _rate_labels(windows))


def _rate_labels(windows: Windows) -> RateLabels:
    compared, too_high, too_low = windows.rate_check.T
    disagreeing = {}
    for name, count in (("higher", too_high), ("lower", too_low)):
        percent = 100 * count.sum() / max(compared.sum(), 1)
        disagreeing[name] = percent, int(np.count_nonzero(count > compared / 2))
    is_fast = windows.labels[:, TARGETS.index("HR")] > FAST_BPM
    records = int(np.count_nonzero(compared))
    return RateLabels(disagreeing, compared.sum(), records, is_fast.sum(), len(is_fast))


def _against_marked_peaks(detect: Detector, records: list[Record]) -> tuple[Estimate, Estimate]:
    """Sensitivity and precision, in %."""
    counts = []
    for record in records:
        true_s = np.asarray(record.beats_s)
        found_s = detect(np.asarray(record.ecg), record.rate_hz)
        found_s = found_s[
            (found_s > true_s[0] - TOLERANCE_S) & (found_s < true_s[-1] + TOLERANCE_S)
        ]
        counts.append((beats.matched(found_s, true_s, TOLERANCE_S), len(true_s), len(found_s)))
    hits, true, found = np.transpose(counts)
    people = [record.person for record in records]
    return (
        pooled(people, 100 * hits, true, statistic=np.divide),
        pooled(people, 100 * hits, found, statistic=np.divide),
    )


def _against_the_monitor(detect: Detector, records: list[Record]) -> Estimate:
    """The mean absolute difference in bpm, at each window's end."""
    differences: list[float] = []
    patients: list[str] = []
    for record in records:
        starts_s = window_starts(len(record.ppg), record.rate_hz) / record.rate_hz
        ours = beats.heart_rate(detect(np.asarray(record.ecg), record.rate_hz), starts_s)
        monitor = np.asarray(record.monitor_bpm)
        shown = monitor[np.minimum(starts_s + WINDOW_S, len(monitor) - 1).astype(int)]
        known = np.abs(ours - shown)[np.isfinite(ours - shown)]
        differences += list(known)
        patients += [record.person] * len(known)
    return pooled(patients, differences)


def render(scores: Scores, sheet: Sheet) -> None:
    _exclusions_table(scores.stages, sheet)
    _counts_table(scores, sheet)
    _detectors_table(scores, sheet)
    _rate_labels_table(scores.rate_labels, sheet)


def _exclusions_table(stages: list[Stage], sheet: Sheet) -> None:
    lines = [["as read", "", f"{stages[0].records:,}", "", f"{stages[0].windows:,}"]]
    for name, (before, after) in zip(("under 8 min", *REASONS), pairwise(stages), strict=True):
        records = [before.records - after.records, after.records]
        windows = [before.windows - after.windows, after.windows]
        lines.append([name, *(f"{count:,}" for count in records + windows)])
    columns = ["Exclusion", "Records removed", "Records left", "Windows removed", "Windows left"]
    sheet.table("exclusions", "PP-Net Sec. III-A: the exclusions, in turn", columns, lines)


def _counts_table(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for metric, value in scores.counts.items():
        lines.append([metric, sheet.printed("text", "data", metric), number(value, 0)])
    sheet.table(
        "counts",
        "PP-Net Sec. III-A: beside the paper",
        ["", "Published", "Ours"],
        lines,
        "The paper's shares lead from its first count of records to its last, so they are of "
        "records. An unreliable record keeps no window. Of windows, we lose "
        f"{scores.share_of_windows_lost:.0%}.",
    )


def _rate_labels_table(found: RateLabels, sheet: Sheet) -> None:
    lines = []
    for name, (percent, records) in found.disagreeing.items():
        lines.append([f"over {AGREEMENT_BPM} bpm {name}", number(percent), records])
    sheet.table(
        "rate-labels",
        "PP-Net's heart-rate labels against the pulses of the pressure wave",
        ["The ECG's rate is", "% of windows", "Records where most windows are"],
        lines,
        f"{found.windows:,} windows of {found.records:,} records, before the exclusions. After "
        f"them, {found.fast_labels:,} of {found.labels:,} labels are above {FAST_BPM} bpm. "
        "Either signal can be the wrong one, and a weak beat may give no pulse. Pan-Tompkins's "
        "bands were chosen by this comparison, so it flatters them.",
    )


def _detectors_table(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for name, (sensitivity, precision, difference) in scores.detectors.items():
        lines.append([name, interval(sensitivity, 1), interval(precision, 1), interval(difference)])
    sheet.table(
        "detectors",
        "The beat detectors",
        ["Detector", "Sensitivity (%)", "Precision (%)", "Against the monitor (bpm)"],
        lines,
        "Sensitivity and precision are against the publishers' R peaks of the wrist set, within "
        "150 ms, during exercise. The last column is the mean absolute difference from BIDMC's "
        "monitor at each window's end. Intervals resample people.",
    )
