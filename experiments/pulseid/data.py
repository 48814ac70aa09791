"""Tables 1 and 2, and Fig. 1: who is in each cohort, and how their chunks are divided."""

import numpy as np

from common.filters import resample
from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.pulseid import trials
from experiments.pulseid.cohorts import Cohort, study
from experiments.report import plots
from experiments.report.sheet import Sheet
from pulseid.settings import PARTS


def _cells(sheet: Sheet, table: str, cohort: Cohort, ours: dict[str, float]) -> list[str]:
    stand_in = cohort.stand_in or sheet.context.synthetic
    for metric, value in ours.items():
        estimate = Estimate(value, n=len(cohort.people))
        place = (table, cohort.row, metric)
        sheet.claim(place, estimate, "counted", stand_in, cohort.data, random=False)
    return [f"{sheet.printed(table, cohort.row, m)} / {value:.0f}" for m, value in ours.items()]


def cohorts(context: Context) -> Sheet:
    sheet, both = study(context)
    lines = []
    for cohort in both:
        seconds = sum(len(record.ppg) / record.rate_hz for record in cohort.records)
        ours = {"subjects": len(cohort.people), "seconds a subject": seconds / len(cohort.people)}
        sexes = "/".join(sheet.printed("1", cohort.row, sex) for sex in ("male", "female"))
        lines.append([cohort.row, cohort.name, *_cells(sheet, "1", cohort, ours), sexes])
    columns = ["Data set", "Ours is", "Subjects", "Seconds a subject", "Male/female, quoted"]
    sheet.table("table1", "PulseID Table 1: the data, published / ours", columns, lines)

    figure, axes = plots.panels(1, 3, height=2.4)
    shown = [(cohort, "PPG", cohort.records[0].ppg[:, 0]) for cohort in both]
    shown.append((both[1], "ECG", np.asarray(both[1].records[0].ecg)))
    for axis, letter, (cohort, name, signal) in zip(axes, "abd", shown, strict=True):
        x = resample(signal, cohort.records[0].rate_hz, cohort.rate_hz)[: int(5 * cohort.rate_hz)]
        axis.plot(np.arange(len(x)) / cohort.rate_hz, x, linewidth=0.9)
        axis.set(title=f"({letter}) {cohort.name} {name}", xlabel="Time (s)", ylabel="Raw units")
    caption = (
        "Fig. 1. Five seconds of each. Panel (c), the authors' sampling jitter, needs their rig."
    )
    sheet.figure("fig1", caption, figure)
    return sheet


def partitions(context: Context) -> Sheet:
    sheet, both = study(context)
    lines = []
    for cohort in both:
        planned = trials.plan(context, cohort)
        for side, genuine in (("target", True), ("impostor", False)):
            counts = [np.bincount(t.part[(t.person == t.target) == genuine]) for t in planned]
            names = [f"{part} {side} seconds" for part in PARTS]
            ours = dict(zip(names, np.mean(counts, axis=0).tolist(), strict=True))
            known = len(cohort.people) - cohort.strangers
            ours[f"{side} subjects"] = known if genuine else cohort.strangers
            lines.append([f"{cohort.name} {side}", *_cells(sheet, "2", cohort, ours)])
    sheet.table(
        "table2",
        "PulseID Table 2: seconds in each part for one target, published / ours",
        ["Trials", *PARTS, "Subjects"],
        lines,
        "Means over targets and draws. The impostor subjects are Test's, who appear nowhere else.",
    )
    return sheet
