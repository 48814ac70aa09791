"""The figure of `evaluate(..., protocol="all")`."""

from pathlib import Path

import numpy as np
import pandas as pd

from experiments.report import plots

NOT_DRAWN = ["windows", "fits", "low", "high"]
WITH_PPG = {"yours": plots.BLUE, "wfpv": plots.RED, "mean_and_spread": plots.RED}
NO_PPG_MARKERS = "x+"


def draw(by_protocol: pd.DataFrame, axis_label: str, path: Path) -> None:
    """`by_protocol` has a row for each, from the laxest to the strictest."""
    figure, (axis,) = plots.panels(1, 1, height=3.6)
    places = np.arange(len(by_protocol))
    markers = iter(NO_PPG_MARKERS)
    for method in by_protocol.columns.difference(NOT_DRAWN, sort=False):
        values = by_protocol[method]
        if values.isna().all():
            continue
        name = method.replace("_", " ")
        if method in WITH_PPG or method.endswith("_recorded"):
            axis.plot(places, values, "o-", color=WITH_PPG.get(method, plots.SKY), label=name)
        else:
            style = f"{next(markers)}--"
            axis.plot(places, values, style, color=plots.GREEN, label=f"{name} (sees no PPG)")
    axis.vlines(places, by_protocol["low"], by_protocol["high"], color=plots.BLUE)
    axis.set_xticks(places, by_protocol.index)
    axis.set(xlabel="Protocol, from the laxest to the strictest", ylabel=axis_label)
    axis.set_ylim(bottom=0)
    axis.margins(x=0.1)
    figure.legend(loc="outside right upper", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)
