"""Table III: multiply-adds and parameters of each layer."""

from common.backend import quiet
from common.complexity import costs
from cornet.settings import IdentitySettings
from experiments.context import Context
from experiments.report.sheet import Sheet


def run(context: Context) -> Sheet:
    with quiet():
        from cornet.model import build_identity

        model = build_identity(context.settings(IdentitySettings()))
    sheet = Sheet(context, "cornet", "none")
    layers = costs(model)
    rows = []
    for name, cost in layers.items():
        row = [name]
        for metric, ours in (("MACs", cost.macs), ("parameters", cost.parameters)):
            sheet.count(("III", name, metric), ours)
            row += [f"{int(sheet.printed('III', name, metric)):,}", f"{ours:,}"]
        rows.append(row)
    parameters = sum(cost.parameters for cost in layers.values())
    macs = sum(cost.macs for cost in layers.values())
    sheet.table(
        "table3",
        "CorNET Table III: complexity",
        ["Layer", "MACs, paper", "MACs, ours", "Parameters, paper", "Parameters, ours"],
        [*rows, ["Total", "", f"{macs:,}", "", f"{parameters:,}"]],
        "MACs are the products and one for each bias; the paper rounds to 0.1 M. Like the "
        "paper, the table leaves out batch normalisation "
        f"({model.count_params() - parameters} values).",
    )
    return sheet
