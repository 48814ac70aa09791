"""Table 1 and Fig. 1: who is in each cohort."""

import numpy as np

from common.filters import resample
from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.fits import Fits
from experiments.pulseid.cohorts import Cohort, entered
from experiments.report import plots
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet

Counts = dict[str, float]  # by metric


def claim_counts(ledger: Ledger, table: str, cohort: Cohort, ours: Counts) -> None:
    stand_in = cohort.stand_in or ledger.synthetic
    for metric, value in ours.items():
        estimate = Estimate(value, n=len(cohort.people))
        place = (table, cohort.row, metric)
        ledger.claim(place, estimate, "counted", stand_in, cohort.data, random=False)


def cells(sheet: Sheet, table: str, cohort: Cohort, ours: Counts) -> list[str]:
    return [f"{sheet.printed(table, cohort.row, m)} / {value:.0f}" for m, value in ours.items()]


def score(context: Context, fits: Fits, ledger: Ledger) -> list[tuple[Cohort, Counts]]:
    scores = []
    for cohort in entered(context, ledger):
        seconds = sum(len(record.ppg) / record.rate_hz for record in cohort.records)
        ours = {"subjects": len(cohort.people), "seconds a subject": seconds / len(cohort.people)}
        claim_counts(ledger, "1", cohort, ours)
        scores.append((cohort, ours))
    return scores


def render(scores: list[tuple[Cohort, Counts]], sheet: Sheet) -> None:
    lines = []
    for cohort, ours in scores:
        sexes = "/".join(sheet.printed("1", cohort.row, sex) for sex in ("male", "female"))
        lines.append([cohort.row, cohort.name, *cells(sheet, "1", cohort, ours), sexes])
    columns = ["Data set", "Ours is", "Subjects", "Seconds a subject", "Male/female, quoted"]
    sheet.table("table1", "PulseID Table 1: the data, published / ours", columns, lines)
    _fig_1(sheet, [cohort for cohort, _ in scores])


def _fig_1(sheet: Sheet, both: list[Cohort]) -> None:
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
