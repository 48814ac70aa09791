"""Table III: multiply-adds and parameters of each layer."""

from typing import NamedTuple

from common.complexity import Cost, together
from cornet.settings import IdentitySettings
from cornet.train import IDENTITY_NETWORK
from experiments.context import Context
from experiments.fits import Fits
from experiments.report.ledger import Ledger
from experiments.report.published import published
from experiments.report.sheet import NONE, Sheet


class Scores(NamedTuple):
    layers: dict[str, Cost]
    total: Cost
    uncounted_parameters: int


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    model = context.built(IDENTITY_NETWORK, context.settings(IdentitySettings()))
    layers = ledger.costs_of(model)
    for name, cost in layers.items():
        ledger.count(("III", name, "MACs"), cost.macs)
        ledger.count(("III", name, "parameters"), cost.parameters)
    total = together(layers)
    return Scores(layers, total, model.count_params() - total.parameters)


def render(scores: Scores, sheet: Sheet) -> None:
    rows = []
    for name, cost in scores.layers.items():
        row = [name]
        for metric, ours in (("MACs", cost.macs), ("parameters", cost.parameters)):
            theirs = published("cornet").get(("III", name, metric))
            row += [f"{int(theirs.value):,}" if theirs else NONE, f"{ours:,}"]
        rows.append(row)
    sheet.table(
        "table3",
        "CorNET Table III: complexity",
        ["Layer", "MACs, paper", "MACs, ours", "Parameters, paper", "Parameters, ours"],
        [*rows, ["Total", "", f"{scores.total.macs:,}", "", f"{scores.total.parameters:,}"]],
        "MACs are the products and one for each bias; the paper rounds to 0.1 M. Like the "
        "paper, the table leaves out batch normalisation "
        f"({scores.uncounted_parameters} values).",
    )
