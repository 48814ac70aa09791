"""Table I's other columns: three methods quoted, and WFPV run again."""

from typing import NamedTuple

import pandas as pd

from common.datasets.record import Record
from common.metrics.intervals import Estimate
from experiments.cornet import scores, table1
from experiments.report.ledger import Ledger
from experiments.report.protocols import WITHOUT_RECORD_13
from experiments.report.sheet import Sheet, number, plus_minus

PROTOCOL = "every window"
QUOTED = ("TROIKA", "JOSS", "EEMD")


class Scores(NamedTuple):
    by_row: dict[str, dict[str, Estimate]]  # WFPV's two printed metrics
    mae_without_13: Estimate


def score(records: list[Record], ledger: Ledger) -> Scores:
    frame = table1.wfpv_windows(records)
    by_row = {}
    for row in scores.rows_of(records):
        by_row[row] = _metrics(scores.in_row(frame, row), is_one_record=row.isdigit())
        for metric, value in by_row[row].items():
            ledger.claim(("I", row, metric), value, PROTOCOL, ledger.synthetic, random=False)
    mae_without_13 = _metrics(frame[frame["record"] != 13], is_one_record=False)["WFPV MAE"]
    ledger.beside(("I", "1-23", "WFPV MAE"), mae_without_13, WITHOUT_RECORD_13)
    return Scores(by_row, mae_without_13)


def _metrics(windows: pd.DataFrame, is_one_record: bool) -> dict[str, Estimate]:
    """WFPV is deterministic, so they have no interval."""
    error = scores.absolute_error(windows)
    by_record = error.groupby(windows["record"])
    metrics = {"WFPV MAE": by_record.mean().mean()}
    if is_one_record:
        metrics["WFPV relative error %"] = 100 * (error / windows["truth"]).mean()
    else:
        metrics["WFPV SDAE"] = by_record.std().mean()
    return {metric: Estimate(value, n=len(windows)) for metric, value in metrics.items()}


def render(found: Scores, sheet: Sheet) -> None:
    lines = []
    for row, metrics in found.by_row.items():
        printed = [sheet.printed("I", row, f"{name} MAE", f"{name} SDAE") for name in QUOTED]
        mae, after_the_sign = metrics.values()
        lines.append(
            [row, *printed, sheet.printed("I", row, *metrics), plus_minus(mae, after_the_sign)]
        )
    sheet.table(
        "table1-others",
        "CorNET Table I: the other methods, MAE±SDAE in bpm",
        ["Record", "TROIKA quoted", "JOSS quoted", "EEMD quoted", "WFPV published", "WFPV ours"],
        lines,
        "For a single record, WFPV's published figure after the ± matches its mean relative error "
        "in per cent, so ours is that too. The group rows have SDs. "
        f"WFPV runs on every window. Its 1-23 row includes record 13; on CorNET's 22 records its "
        f"MAE is {number(found.mae_without_13)}.",
    )
