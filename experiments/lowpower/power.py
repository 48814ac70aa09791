"""The poster's power budget with computing added, and what a rate or an SNR buys. An estimate."""

from experiments.context import Context
from experiments.lowpower import budget, sweeps
from experiments.lowpower.budget import PJ_PER_MAC as PJ_PER_MAC
from experiments.lowpower.budget import RATE_HZ as RATE_HZ
from experiments.lowpower.budget import SAMPLE_UJ as SAMPLE_UJ
from experiments.lowpower.sweeps import METHODS as METHODS
from experiments.lowpower.sweeps import RATES_HZ as RATES_HZ
from experiments.lowpower.sweeps import SNRS_DB as SNRS_DB
from experiments.report.sheet import Sheet


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "lowpower_hr", "spc2015")
    sheet.summary.labels.append("ESTIMATE: no power was measured")
    budget.tables(sheet, PJ_PER_MAC if context.pj_per_mac is None else context.pj_per_mac)
    sweeps.add_to(sheet, context)
    return sheet
