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
from experiments.ppnet.windows import study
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


def run(context: Context) -> Sheet:
    started = study(context)
    sheet = started.sheet
    counts = started.windows.counts
    long_enough = counts[started.windows.minutes >= Selection().minimum_minutes]
    stages = [Stage(len(counts), counts[:, 0].sum())]
    stages += [Stage(int(np.count_nonzero(left)), left.sum()) for left in long_enough.T]

    read, long, *_, kept = stages
    lines = [["as read", "", f"{read.records:,}", "", f"{read.windows:,}"]]
    for name, (before, after) in zip(("under 8 min", *REASONS), pairwise(stages), strict=True):
        records = [before.records - after.records, after.records]
        windows = [before.windows - after.windows, after.windows]
        lines.append([name, *(f"{count:,}" for count in records + windows)])
    columns = ["Exclusion", "Records removed", "Records left", "Windows removed", "Windows left"]
    sheet.table("exclusions", "PP-Net Sec. III-A: the exclusions, in turn", columns, lines)

    ours = {
        "records read": read.records,
        "% of records too short": 100 * (1 - long.records / read.records),
        "% of records unreliable": 100 * (1 - kept.records / max(long.records, 1)),
        "records kept": kept.records,
    }
    lines = []
    for metric, value in ours.items():
        place = ("text", "data", metric)
        sheet.claim(place, Estimate(float(value), n=read.records), "counted", random=False)
        lines.append([metric, sheet.printed(*place), number(value, 0)])
    windows_lost = 1 - kept.windows / max(long.windows, 1)
    sheet.table(
        "counts",
        "PP-Net Sec. III-A: beside the paper",
        ["", "Published", "Ours"],
        lines,
        "The paper's shares lead from its first count of records to its last, so they are of "
        f"records. An unreliable record keeps no window. Of windows, we lose {windows_lost:.0%}.",
    )
    _detectors(sheet, context)
    _rate_labels(sheet, started.windows)
    return sheet


def _rate_labels(sheet: Sheet, windows: Windows) -> None:
    compared, too_high, too_low = windows.rate_check.T
    lines = []
    for name, count in (("higher", too_high), ("lower", too_low)):
        share = 100 * count.sum() / max(compared.sum(), 1)
        mostly = np.count_nonzero(count > compared / 2)
        lines.append([f"over {AGREEMENT_BPM} bpm {name}", number(share), mostly])
    fast = windows.labels[:, TARGETS.index("HR")] > FAST_BPM
    sheet.table(
        "rate-labels",
        "PP-Net's heart-rate labels against the pulses of the pressure wave",
        ["The ECG's rate is", "% of windows", "Records where most windows are"],
        lines,
        f"{compared.sum():,} windows of {np.count_nonzero(compared):,} records, before the "
        f"exclusions. After them, {fast.sum():,} of {len(fast):,} labels are above {FAST_BPM} bpm. "
        "Either signal can be the wrong one, and a weak beat may give no pulse. Pan-Tompkins's "
        "bands were chosen by this comparison, so it flatters them.",
    )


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


def _detectors(sheet: Sheet, context: Context) -> None:
    lines = []
    for name, detect in (("Pan-Tompkins", beats.pan_tompkins), ("CWT", beats.cwt_beats)):
        sensitivity, precision = _against_marked_peaks(detect, context.records("wrist"))
        difference = _against_the_monitor(detect, context.records("bidmc"))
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
