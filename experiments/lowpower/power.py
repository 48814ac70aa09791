"""The poster's power budget with computing added, and what a rate or an SNR buys. An estimate."""

import numpy as np

from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.lowpower import budget, sweeps
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet

Scores = tuple[budget.Scores, np.ndarray]


def plan(context: Context) -> Plan:
    return sweeps.fit_sets(context)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    pj_per_mac = budget.PJ_PER_MAC if context.pj_per_mac is None else context.pj_per_mac
    return budget.score(pj_per_mac, ledger), sweeps.score(context, fits)


def render(scores: Scores, sheet: Sheet) -> None:
    power, errors = scores
    sheet.label("ESTIMATE: no power was measured")
    budget.render(power, sheet)
    sweeps.render(errors, sheet)
