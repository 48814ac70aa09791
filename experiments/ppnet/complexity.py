"""Table IX: operations and parameters of each layer, in the paper's terms and in ours."""

from typing import TYPE_CHECKING, NamedTuple

from common.complexity import Cost, costs, together
from common.training import built
from cornet.settings import IdentitySettings
from cornet.train import IDENTITY_NETWORK
from experiments.context import Context
from experiments.fits import Fits
from experiments.report.ledger import Ledger
from experiments.report.published import published
from experiments.report.sheet import Sheet
from ppnet.settings import Settings
from ppnet.train import NETWORK

if TYPE_CHECKING:
    import keras

METRICS = ("multiplications", "additions", "parameters")
TOTALS = ("operations", "parameters")
GATES = 4

Counts = dict[str, dict[str, int]]  # by row and metric


class Operations(NamedTuple):
    multiplications: int
    additions: int  # without the biases


def as_the_paper_counts(layer: "keras.Layer", cost: Cost) -> Operations:
    """The formulas that give Table IX. The paper prints their results, and not the formulas."""
    kind = type(layer).__name__
    if kind == "LSTM":
        inputs = layer.input.shape[-1]
        units = layer.units
        return Operations(GATES * inputs * units**2, (GATES * units - 1) * inputs * units)
    # A sum of n products takes n - 1 additions. A convolution's sums are within one input channel.
    terms = layer.kernel_size[0] if "Conv" in kind else layer.input.shape[-1]
    return Operations(cost.multiplications, cost.multiplications // terms * (terms - 1))


class Scores(NamedTuple):
    by_layer: Counts  # in the paper's terms
    costs: dict[str, Cost]  # in ours
    by_network: Counts


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    model = context.built(NETWORK, context.settings(Settings()))
    layers = ledger.costs_of(model)
    operations = {name: as_the_paper_counts(model.get_layer(name), layers[name]) for name in layers}
    multiplications = sum(each.multiplications for each in operations.values())
    additions = sum(each.additions for each in operations.values())
    whole = together(layers)

    by_layer = {}
    for name, cost in layers.items():
        with_biases = operations[name].additions + cost.biases
        counts = (operations[name].multiplications, with_biases, cost.parameters)
        by_layer[name] = dict(zip(METRICS, counts, strict=True))
    counts = (multiplications, additions, whole.parameters)
    by_layer["Total"] = dict(zip(METRICS, counts, strict=True))
    claim_counts(ledger, "IX", by_layer)

    cornet = together(costs(built(IDENTITY_NETWORK, IdentitySettings())))
    by_network = {
        "PP-Net": {"operations": multiplications + additions, "parameters": whole.parameters},
        "CorNET": {"operations": cornet.macs, "parameters": cornet.parameters},
    }
    claim_counts(ledger, "IX", by_network)
    for metric in TOTALS:
        saving = 1 - by_network["PP-Net"][metric] / by_network["CorNET"][metric]
        ledger.count(("text", "saving against CorNET", f"% of {metric}"), 100 * saving)
    return Scores(by_layer, layers | {"Total": whole}, by_network)


def claim_counts(ledger: Ledger, table: str, counts: Counts) -> None:
    for row, by_metric in counts.items():
        for metric, count in by_metric.items():
            if (table, row, metric) in published("ppnet"):
                ledger.count((table, row, metric), count)


def render(scores: Scores, sheet: Sheet) -> None:
    lines = counted_rows(sheet, "IX", scores.by_layer)
    for line, cost in zip(lines, scores.costs.values(), strict=True):
        line.append(str(cost.multiplications))
    sheet.table(
        "table9",
        "PP-Net Table IX: complexity, published / ours in the paper's terms",
        ["Layer", *map(str.capitalize, METRICS), "Multiplications that a window takes"],
        lines,
        "The paper's LSTM rows are 4 × inputs × units² multiplications and (4 × units - 1) × "
        "inputs × units additions. An LSTM really takes 4 × units × (inputs + units) "
        "multiplications at each step, as in the last column. The layers' additions count each "
        "bias once, which the published LSTM-2 does not; the total counts none, as the paper's.",
    )
    sheet.table(
        "totals",
        "PP-Net Table IX: beside CorNET, published / ours in the paper's terms",
        ["Network", "Operations", "Parameters"],
        counted_rows(sheet, "IX", scores.by_network),
        "As in the paper, PP-Net's row counts a multiply-add twice and CorNET's row once. Counted "
        f"as CorNET is, PP-Net takes {scores.costs['Total'].macs:,}.",
    )


def counted_rows(sheet: Sheet, table: str, counts: Counts) -> list[list[str]]:
    """Each cell is "published / ours"."""
    lines = []
    for row, by_metric in counts.items():
        cells = [f"{sheet.printed(table, row, m)} / {count}" for m, count in by_metric.items()]
        lines.append([row, *cells])
    return lines
