"""Table 3, the operating point, and the count of operations."""

import numpy as np

from common.backend import quiet
from common.complexity import costs
from common.metrics.intervals import Estimate, crossed, of_repeats
from common.metrics.verification import eer
from experiments.context import Context
from experiments.pulseid import figures, profiles, trials
from experiments.pulseid.cohorts import Cohort, study
from experiments.pulseid.trials import Trial
from experiments.report import claims
from experiments.report.protocols import CHUNKS_AT_RANDOM, CHUNKS_IN_TIME_ORDER
from experiments.report.published import published
from experiments.report.sheet import Sheet, interval, plus_minus
from pulseid.partition import DEVELOP, TEST, VALIDATION
from pulseid.settings import PARTS, Settings

PROTOCOL = CHUNKS_AT_RANDOM
READINGS = {CHUNKS_AT_RANDOM: "random", CHUNKS_IN_TIME_ORDER: "time"}  # and the order of each


def run(context: Context) -> Sheet:
    sheet, both = study(context)
    targets = context.pick(profiles.TARGETS)
    draws = context.pick(profiles.DRAWS)
    if targets:
        judged = draws >= profiles.JUDGED_DRAWS
        sheet.cut(f"at most {targets} targets in each of {draws} draws.", judged)
    found = {}
    lines = []
    for cohort in both:
        for chunk_s in context.pick(profiles.CHUNKS_S):
            scored = {}
            for reading, order in READINGS.items():
                planned = trials.plan(context, cohort, chunk_s, order, targets=targets)
                label = f"{cohort.name} {chunk_s} s, {reading}"
                scored[reading] = trials.train(context, planned, label)
            found[cohort.name, chunk_s] = scored[PROTOCOL]
            lines += _rows(sheet, cohort, chunk_s, scored)
    sheet.table(
        "table3",
        "PulseID Table 3: AUC±SD over targets",
        ["Data and chunk", "Reading", *PARTS[1:], "Test [95%]", "Verdict on Test"],
        lines,
        "The paper does not say how a person's chunks are divided. Our count of verdicts, the "
        "error rates and the figures take the first reading. Chance is 0.50. Intervals cover the "
        "draws of people, which is what differs between the paper's run and ours. "
        "`make pulseid-protocols` gives a baseline.",
    )
    _operating_point(sheet, both, found)
    _operations(sheet, both)
    if all(found.values()):
        figures.draw(sheet, [cohort.name for cohort in both], found)
    return sheet


def _over_draws(aucs: np.ndarray) -> tuple[Estimate, Estimate]:
    """The mean and the SD over targets, each averaged over the draws of (draws, people)."""
    draws = [draw[np.isfinite(draw)] for draw in aucs if np.isfinite(draw).any()]
    one_group = np.zeros(len(draws))
    mean = of_repeats(one_group, [draw.mean() for draw in draws])
    spread = of_repeats(one_group, [draw.std() for draw in draws])
    return mean, spread


def _rows(
    sheet: Sheet, cohort: Cohort, chunk_s: int, by_reading: dict[str, list[Trial]]
) -> list[list[str]]:
    """The published row, and ours under each reading."""
    row = f"{cohort.row} {chunk_s} s"
    stand_in = cohort.stand_in or not sheet.is_judged
    theirs = [sheet.printed("3", row, f"{name} AUC", f"{name} SD") for name in PARTS[VALIDATION:]]
    lines = [[row, "published", *theirs, "", ""]]
    for reading, scored in by_reading.items():
        cells = []
        found = {}
        for part in (VALIDATION, DEVELOP, TEST):
            mean, spread = _over_draws(trials.aucs(scored, part))
            found["3", row, f"{PARTS[part]} AUC"] = mean
            found["3", row, f"{PARTS[part]} SD"] = spread
            cells.append(plus_minus(mean, spread))
        on_test = found["3", row, "Test AUC"]
        if ("text", row, "Test AUC") in published("pulseid"):
            found["text", row, "Test AUC"] = on_test

        for place, estimate in found.items():
            if reading == PROTOCOL:
                sheet.claim(place, estimate, reading, stand_in, cohort.data)
            else:
                sheet.beside(place, estimate, reading, cohort.data)
        verdict = claims.verdict(
            published("pulseid")["3", row, "Test AUC"], on_test, stand_in, True
        )
        lines.append([f"{cohort.name} {chunk_s} s", reading, *cells, interval(on_test), verdict])
    return lines


def _operating_point(
    sheet: Sheet, both: list[Cohort], found: dict[tuple[str, int], list[Trial]]
) -> None:
    lines = []
    for cohort in both:
        scored = found[cohort.name, 1]
        place = ("text", f"{cohort.row} 1 s", "EER")
        equal = crossed(trials.by_draw(scored, lambda trial: eer(*trial.of(TEST))))
        fmr = crossed(trials.by_draw(scored, lambda trial: trial.rates()[0]))
        fnmr = crossed(trials.by_draw(scored, lambda trial: trial.rates()[1]))
        protocol = "mean of all targets, for the paper's one"
        sheet.claim(place, equal, protocol, stand_in=True, data=cohort.data)
        for metric, rate in (("FMR", fmr), ("FNMR", fnmr)):
            sheet.beside((*place[:2], metric), rate, "threshold from Develop", cohort.data)
        lines.append([cohort.name, sheet.printed(*place), *map(interval, (equal, fmr, fnmr))])
    sheet.table(
        "operating-point",
        "PulseID: error rates on Test for 1 s chunks",
        ["Data", "EER, paper", "EER [95%]", "FMR [95%]", "FNMR [95%]"],
        lines,
        "FMR and FNMR are at the threshold that gives an FMR below 0.1 on Develop. The paper's EER "
        "is for one user, and ours is the mean of all, so it gets no verdict.",
    )


def _operations(sheet: Sheet, both: list[Cohort]) -> None:
    place = ("text", "network", "MACs")
    lines = []
    for cohort in both:
        with quiet():
            from pulseid.model import build

            layers = costs(build(sheet.context.settings(Settings(cohort.rate_hz))))
        macs = sum(cost.macs for cost in layers.values())
        if cohort.row == "PulseID":
            sheet.count(place, macs, "counted at 200 Hz")
        else:
            sheet.beside(place, Estimate(macs, n=1), "counted at 125 Hz", "none")
        parameters = sum(cost.parameters for cost in layers.values())
        lines.append([f"{cohort.rate_hz:g} Hz", sheet.printed(*place), macs, parameters])
    columns = ["Rate", "MACs, paper", "MACs, ours", "Parameters"]
    sheet.table("operations", "PulseID: the cost of one 1 s decision", columns, lines)
