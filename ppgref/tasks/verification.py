"""One person's verifier against strangers, on PulseID's chunks and partition, beside PulseID."""

from dataclasses import replace

import numpy as np
import pandas as pd

from common.datasets.record import Record
from common.errors import InputError
from common.metrics.intervals import crossed
from experiments.pulseid import cohorts, profiles, trials
from experiments.pulseid.cohorts import Cohort
from experiments.pulseid.protocols import mean_and_spread
from experiments.pulseid.trials import Trial
from experiments.report import protocols
from ppgref.learners import recorded
from ppgref.tasks import NothingToTestError, Request
from pulseid.partition import TEST
from pulseid.settings import PULSEID_PARTS

DATASETS = ("spc2015", "bami", "wrist", "bidmc", "perform_af", "one_month")
ANOTHER_RECORDING = "another recording"
# Each with the order in which `trials.plan` divides a person's chunks.
PROTOCOLS = {
    protocols.SHUFFLED: "random",
    protocols.BLOCKS: "time",
    ANOTHER_RECORDING: "recordings",
}
PAPERS_PROTOCOL = protocols.SHUFFLED
HEADLINE = "AUC"
AXIS = "AUC, higher is better"
CHANCE = 0.5  # as an AUC, and as an EER


def evaluate(request: Request, protocol: str) -> pd.DataFrame:
    cohort = _cohort(request)
    targets = request.context.pick(profiles.TARGETS)
    count = len(cohort.records)

    def plan(records: list[Record]) -> list[Trial]:
        some = replace(cohort, records=records[:count], spare=records[count:])
        planned = trials.plan(request.context, some, order=PROTOCOLS[protocol], targets=targets)
        return [trial for trial in planned if trial.draw < (request.folds or np.inf)]

    records = cohort.records + cohort.spare
    planned = plan(records)
    if not planned:
        raise NothingToTestError(f"{protocol!r} needs people with two records each; add some.")
    by_signal = []
    for of_signal in request.learner.plan_by_signal(plan, records, planned):
        by_signal.append([trial.fold for trial in of_signal])
    results = request.learner.run(by_signal, "verification", outputs=1, label=protocol)

    by_pulseid = [recorded(trial.fold) if request.is_spc else None for trial in planned]
    scored = {"mean_and_spread": list(map(mean_and_spread, planned))}
    for method, found in (("yours", results), ("pulseid_recorded", by_pulseid)):
        if all(found):
            pairs = zip(planned, filter(None, found), strict=True)
            scored[method] = [trials.with_scores(trial, each["logit"]) for trial, each in pairs]

    rows = {}
    for metric, measure in (("AUC", lambda some: trials.aucs(some, TEST)), ("EER", trials.eers)):
        means = {method: crossed(measure(some)) for method, some in scored.items()}
        value, low, high, _ = means["yours"]
        rows[metric] = {"fits": len(planned), "yours": value, "low": low, "high": high}
        for method in ("pulseid_recorded", "mean_and_spread"):
            rows[metric][method] = means[method].value if method in means else np.nan
        rows[metric]["chance"] = CHANCE
    return pd.DataFrame.from_dict(rows, "index").rename_axis("metric")


def _cohort(request: Request) -> Cohort:
    if request.is_spc:
        return cohorts.troika(request.context)
    records = request.records()
    if len({record.person for record in records}) < cohorts.LEAST_PEOPLE:
        raise InputError(f"Verification needs {cohorts.LEAST_PEOPLE} people or more; add some.")
    return Cohort(
        row="",
        name=cohorts.OWN_COHORT,
        data=cohorts.OWN_COHORT,
        stand_in=True,
        rate_hz=cohorts.PULSEID_HZ,
        shares=PULSEID_PARTS,
        stranger_share=cohorts.PULSEID_STRANGER_SHARE,
        records=records,
        spare=[],
    )
