"""Table 3, the operating point, and the count of operations."""

from typing import NamedTuple

import numpy as np

from common.complexity import Cost, together
from common.metrics.intervals import Estimate, crossed, of_one_draw
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.pulseid import cohorts, figures, profiles, trials
from experiments.pulseid.cohorts import Cohort
from experiments.pulseid.trials import Trial
from experiments.report.ledger import Ledger
from experiments.report.protocols import CHUNKS_AT_RANDOM, CHUNKS_IN_TIME_ORDER
from experiments.report.published import published
from experiments.report.sheet import Sheet, interval, plus_minus
from pulseid.partition import DEVELOP, TEST, VALIDATION
from pulseid.settings import PARTS, Settings
from pulseid.train import NETWORK

READINGS = {CHUNKS_AT_RANDOM: "random", CHUNKS_IN_TIME_ORDER: "time"}  # and the order of each
SCORED_PARTS = PARTS[VALIDATION:]
MACS = ("text", "network", "MACs")


class Row(NamedTuple):
    """One cohort and length of chunk, under each reading."""

    cohort: Cohort
    chunk_s: int
    metrics: dict[str, dict[str, Estimate]]
    verdicts_on_test: dict[str, str]


class Scores(NamedTuple):
    rows: list[Row]
    error_rates: list[tuple[Cohort, Estimate, Estimate, Estimate]]  # EER, FMR and FNMR
    costs: list[tuple[Cohort, Cost]]
    at_random: figures.Found
    most_targets: int | None
    draws: int


def _label(cohort: Cohort, chunk_s: int, reading: str) -> str:
    return f"{cohort.name} {chunk_s} s, {reading}"


def plan(context: Context) -> Plan:
    targets = context.pick(profiles.TARGETS)
    for cohort in cohorts.both(context):
        for chunk_s in context.pick(profiles.CHUNKS_S):
            for reading, order in READINGS.items():
                planned = trials.plan(context, cohort, chunk_s, order, targets=targets)
                yield trials.as_set(_label(cohort, chunk_s, reading), planned)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    both = cohorts.entered(context, ledger)
    draws = context.pick(profiles.DRAWS)
    ledger.judged &= draws >= profiles.JUDGED_DRAWS
    rows = []
    at_random = {}
    for cohort in both:
        for chunk_s in context.pick(profiles.CHUNKS_S):
            scored = {r: trials.scored(fits[_label(cohort, chunk_s, r)]) for r in READINGS}
            at_random[cohort.name, chunk_s] = scored[CHUNKS_AT_RANDOM]
            rows.append(_score_row(ledger, cohort, chunk_s, scored))
    rates = [_error_rates(ledger, cohort, at_random[cohort.name, 1]) for cohort in both]
    operations = [(cohort, _operations(context, ledger, cohort)) for cohort in both]
    return Scores(rows, rates, operations, at_random, context.pick(profiles.TARGETS), draws)


def _over_draws(aucs: np.ndarray) -> tuple[Estimate, Estimate]:
    """The mean and the SD over targets, each averaged over the draws of (draws, people)."""
    draws = [draw[np.isfinite(draw)] for draw in aucs if np.isfinite(draw).any()]
    mean = of_one_draw([draw.mean() for draw in draws])
    spread = of_one_draw([draw.std() for draw in draws])
    return mean, spread


def _score_row(
    ledger: Ledger, cohort: Cohort, chunk_s: int, by_reading: dict[str, list[Trial]]
) -> Row:
    row = f"{cohort.row} {chunk_s} s"
    stand_in = cohort.stand_in or not ledger.judged
    metrics: dict[str, dict[str, Estimate]] = {reading: {} for reading in by_reading}
    for reading, scored in by_reading.items():
        for part in (VALIDATION, DEVELOP, TEST):
            mean, spread = _over_draws(trials.aucs(scored, part))
            metrics[reading][f"{PARTS[part]} AUC"] = mean
            metrics[reading][f"{PARTS[part]} SD"] = spread

    verdicts = {}
    for metric in metrics[CHUNKS_AT_RANDOM]:
        ours = {reading: of_reading[metric] for reading, of_reading in metrics.items()}
        for place in (("3", row, metric), ("text", row, metric)):
            if place in published("pulseid"):
                verdicts[place] = ledger.claim_readings(place, ours, stand_in, cohort.data)
    return Row(cohort, chunk_s, metrics, verdicts["3", row, "Test AUC"])


def _error_rates(
    ledger: Ledger, cohort: Cohort, scored: list[Trial]
) -> tuple[Cohort, Estimate, Estimate, Estimate]:
    row = f"{cohort.row} 1 s"
    eer = crossed(trials.eers(scored))
    fmr = crossed(trials.by_draw(scored, lambda trial: trial.rates()[0]))
    fnmr = crossed(trials.by_draw(scored, lambda trial: trial.rates()[1]))
    protocol = "mean of all targets, for the paper's one"
    ledger.claim(("text", row, "EER"), eer, protocol, stand_in=True, data=cohort.data)
    ledger.beside(("text", row, "FMR"), fmr, "threshold from Develop", cohort.data)
    ledger.beside(("text", row, "FNMR"), fnmr, "threshold from Develop", cohort.data)
    return cohort, eer, fmr, fnmr


def _operations(context: Context, ledger: Ledger, cohort: Cohort) -> Cost:
    model = context.built(NETWORK, context.settings(Settings(cohort.rate_hz)))
    cost = together(ledger.costs_of(model))
    if cohort.row == "PulseID":
        ledger.count(MACS, cost.macs, "counted at 200 Hz")
    else:
        ledger.beside(MACS, Estimate(cost.macs, n=1), "counted at 125 Hz", "none")
    return cost


def render(scores: Scores, sheet: Sheet) -> None:
    if scores.most_targets:
        what = f"at most {scores.most_targets} targets in each of {scores.draws} draws."
        cut = [row for row in scores.rows if row.cohort.targets > scores.most_targets]
        if len(cut) == len(scores.rows):
            sheet.cut(what)
        elif cut:
            names = [f"{row.cohort.name} {row.chunk_s} s" for row in cut]
            sheet.cut_rows(what, cut[0].cohort.name, *names)
    _table_3(scores.rows, sheet)
    _error_rates_table(scores, sheet)
    _operations_table(scores, sheet)
    if all(scores.at_random.values()):
        figures.draw(sheet, [cohort.name for cohort, _ in scores.costs], scores.at_random)


def _table_3(rows: list[Row], sheet: Sheet) -> None:
    lines = []
    for cohort, chunk_s, by_reading, verdicts in rows:
        row = f"{cohort.row} {chunk_s} s"
        theirs = [sheet.printed("3", row, f"{part} AUC", f"{part} SD") for part in SCORED_PARTS]
        lines.append([row, "published", *theirs, "", ""])
        for reading, ours in by_reading.items():
            cells = [plus_minus(ours[f"{part} AUC"], ours[f"{part} SD"]) for part in SCORED_PARTS]
            on_test = [interval(ours["Test AUC"]), verdicts[reading]]
            lines.append([f"{cohort.name} {chunk_s} s", reading, *cells, *on_test])
    sheet.table(
        "table3",
        "PulseID Table 3: AUC±SD over targets",
        ["Data and chunk", "Reading", *SCORED_PARTS, "Test [95%]", "Verdict on Test"],
        lines,
        "The paper does not say how a person's chunks are divided, so both readings are judged. "
        "The error rates and the figures take the first. Chance is 0.50. The paper reports one "
        "draw of people, so an interval is where one more draw would fall. "
        "`make pulseid-protocols` gives a baseline.",
    )


def _error_rates_table(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for cohort, eer, fmr, fnmr in scores.error_rates:
        theirs = sheet.printed("text", f"{cohort.row} 1 s", "EER")
        lines.append([cohort.name, theirs, interval(eer), interval(fmr), interval(fnmr)])
    sheet.table(
        "operating-point",
        "PulseID: error rates on Test for 1 s chunks",
        ["Data", "EER, paper", "EER [95%]", "FMR [95%]", "FNMR [95%]"],
        lines,
        "FMR and FNMR are at the threshold that gives an FMR below 0.1 on Develop. The paper's EER "
        "is for one user, and ours is the mean of all, so it gets no verdict.",
    )


def _operations_table(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for cohort, cost in scores.costs:
        lines.append([f"{cohort.rate_hz:g} Hz", sheet.printed(*MACS), cost.macs, cost.parameters])
    columns = ["Rate", "MACs, paper", "MACs, ours", "Parameters"]
    sheet.table("operations", "PulseID: the cost of one 1 s decision", columns, lines)
