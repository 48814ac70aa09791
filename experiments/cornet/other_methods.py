"""Table I's other columns: three methods quoted, and WFPV run again."""

from typing import NamedTuple

import pandas as pd

from common.datasets.record import Record
from common.metrics.intervals import Estimate
from experiments.cornet import scores, table1
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, number, plus_minus

PROTOCOL = "every window"
METHODS = ("TROIKA", "JOSS", "EEMD", "WFPV")


class Scores(NamedTuple):
    by_row: dict[str, tuple[Estimate, Estimate]]  # WFPV's MAE and SDAE
    mae_without_13: Estimate


def score(records: list[Record], ledger: Ledger) -> Scores:
    frame = table1.wfpv_windows(records)
    by_row = {}
    for row in scores.rows_of(records):
        mae, sdae = by_row[row] = _mae_and_sdae(scores.in_row(frame, row))
        ledger.claim(("I", row, "WFPV MAE"), mae, PROTOCOL, ledger.synthetic, random=False)
        ledger.claim(("I", row, "WFPV SDAE"), sdae, PROTOCOL, ledger.synthetic, random=False)
    mae_without_13, _ = _mae_and_sdae(frame[frame["record"] != 13])
    ledger.beside(("I", "1-23", "WFPV MAE"), mae_without_13, "without record 13")
    return Scores(by_row, mae_without_13)


def _mae_and_sdae(windows: pd.DataFrame) -> tuple[Estimate, Estimate]:
    """WFPV is deterministic, so they have no interval."""
    by_record = scores.absolute_error(windows).groupby(windows["record"])
    mae = Estimate(by_record.mean().mean(), n=len(windows))
    sdae = Estimate(by_record.std().mean(), n=len(windows))
    return mae, sdae


def render(found: Scores, sheet: Sheet) -> None:
    lines = []
    for row, (mae, sdae) in found.by_row.items():
        printed = [sheet.printed("I", row, f"{name} MAE", f"{name} SDAE") for name in METHODS]
        lines.append([row, *printed, plus_minus(mae, sdae)])
    sheet.table(
        "table1-others",
        "CorNET Table I: the other methods, MAE±SDAE in bpm",
        ["Record", "TROIKA quoted", "JOSS quoted", "EEMD quoted", "WFPV published", "WFPV ours"],
        lines,
        f"WFPV runs on every window. Its 1-23 row includes record 13; on CorNET's 22 records its "
        f"MAE is {number(found.mae_without_13)}.",
    )
