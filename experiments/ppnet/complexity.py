"""Table IX: operations and parameters of each layer, in the paper's terms and in ours."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from common.backend import quiet
from common.complexity import Cost, costs
from experiments.context import Context
from experiments.report.published import published
from experiments.report.sheet import Sheet
from ppnet.settings import Settings

if TYPE_CHECKING:
    import keras

METRICS = ("multiplications", "additions", "parameters")
TOTALS = ("operations", "parameters")
GATES = 4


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
    terms = layer.kernel_size[0] if kind == "Conv1D" else layer.input.shape[-1]
    return Operations(cost.multiplications, cost.multiplications // terms * (terms - 1))


def run(context: Context) -> Sheet:
    with quiet():
        from cornet.model import build_identity
        from cornet.settings import IdentitySettings
        from ppnet.model import build

        model = build(context.settings(Settings()))
        cornet = costs(build_identity(IdentitySettings()))
    sheet = Sheet(context, "ppnet", "none")

    layers = costs(model)
    counts = {name: as_the_paper_counts(model.get_layer(name), layers[name]) for name in layers}
    total = Operations(*map(sum, zip(*counts.values(), strict=True)))
    _by_layer(sheet, layers, counts, total)
    _beside_cornet(sheet, _together(layers), total, _together(cornet))
    return sheet


def _together(layers: dict[str, Cost]) -> Cost:
    return Cost(*map(sum, zip(*layers.values(), strict=True)))


def _by_layer(
    sheet: Sheet, layers: dict[str, Cost], counts: dict[str, Operations], total: Operations
) -> None:
    lines = []
    for name, cost in layers.items():
        values = [counts[name].multiplications, counts[name].additions + cost.biases]
        line = counted_row(sheet, "IX", name, METRICS, [*values, cost.parameters])
        lines.append([*line, str(cost.multiplications)])
    whole = _together(layers)
    line = counted_row(sheet, "IX", "Total", METRICS, [*total, whole.parameters])
    lines.append([*line, str(whole.multiplications)])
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


def _beside_cornet(sheet: Sheet, ppnet: Cost, operations: Operations, cornet: Cost) -> None:
    totals = {
        "PP-Net": [operations.multiplications + operations.additions, ppnet.parameters],
        "CorNET": [cornet.macs, cornet.parameters],
    }
    sheet.table(
        "totals",
        "PP-Net Table IX: beside CorNET, published / ours in the paper's terms",
        ["Network", "Operations", "Parameters"],
        [counted_row(sheet, "IX", row, TOTALS, values) for row, values in totals.items()],
        "As in the paper, PP-Net's row counts a multiply-add twice and CorNET's row once. Counted "
        f"as CorNET is, PP-Net takes {ppnet.macs:,}.",
    )
    for metric, ours, other in zip(TOTALS, totals["PP-Net"], totals["CorNET"], strict=True):
        sheet.count(("text", "saving against CorNET", f"% of {metric}"), 100 * (1 - ours / other))


def counted_row(
    sheet: Sheet, table: str, row: str, metrics: Sequence[str], counts: Sequence[int]
) -> list[str]:
    """Claim each count, and give the row with "published / ours" in each cell."""
    cells = [row]
    for metric, count in zip(metrics, counts, strict=True):
        if (table, row, metric) in published("ppnet"):
            sheet.count((table, row, metric), count)
        cells.append(f"{sheet.printed(table, row, metric)} / {count}")
    return cells
