"""What a target's `render` fills in: tables and figures."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from common.metrics.intervals import Estimate
from experiments.report.ledger import Ledger
from experiments.report.published import published
from experiments.report.summary import Summary, Table

NONE = "–"
SHORTENED = "SHORTENED RUN"
SHORT_ROW = "†"


def number(value: float | Estimate, digits: int = 2) -> str:
    value = value.value if isinstance(value, Estimate) else value
    return NONE if math.isnan(value) else f"{value:z,.{digits}f}"


def interval(estimate: Estimate, digits: int = 2) -> str:
    """A value with its 95% interval in brackets."""
    if math.isnan(estimate.low):
        return number(estimate, digits)
    value, low, high = (number(x, digits) for x in estimate[:3])
    return f"{value} [{low}, {high}]"


def plus_minus(value: float | Estimate, spread: float | Estimate, digits: int = 2) -> str:
    pair = number(value, digits), number(spread, digits)
    return pair[0] if NONE in pair else "±".join(pair)


class Sheet:
    """It starts with the claims that `score` has entered."""

    def __init__(self, target: str, ledger: Ledger) -> None:
        self._short_rows: dict[str, tuple[str, ...]] = {}  # by what they leave out
        self._short_parts: dict[str, tuple[str, ...]] = {}
        self.figures: dict[str, Figure] = {}
        self.summary = Summary(target, ledger.paper, ledger.data, ledger.profile, ledger.synthetic)
        self.summary.claims = ledger.claims
        if ledger.synthetic:
            self.label("SYNTHETIC DATA")
        if ledger.stand_in:
            self.label(f"STAND-IN DATA: {ledger.stand_in}")

    def label(self, warning: str) -> None:
        """Put a short warning on every table and figure."""
        if warning not in self.summary.labels:
            self.summary.labels.append(warning)

    def cut(self, what: str) -> None:
        """Say what the whole run leaves out."""
        self.label(f"{SHORTENED} ({self.summary.profile} profile)")
        self.summary.cuts.append(what)

    def cut_rows(self, what: str, *names: str) -> None:
        """Say what some rows of later tables leave out: those whose first cell is in `names`."""
        self._short_rows[what] = names

    def cut_parts(self, what: str, *names: str) -> None:
        """Say what some later tables and figures leave out."""
        self._short_parts[what] = names

    def _with_cuts(self, name: str, text: str) -> str:
        cuts = [
            f"{SHORTENED}: {what}" for what, names in self._short_parts.items() if name in names
        ]
        return " ".join(filter(None, [text, *cuts]))

    def printed(self, table: str, row: str, *metrics: str) -> str:
        """Published values as the paper prints them, joined by ±."""
        numbers = published(self.summary.paper)
        found = [numbers.get((table, row, metric)) for metric in metrics]
        return "±".join(str(entry) for entry in found if entry) or NONE

    def verdict(self, *place: str) -> str:
        """The verdict on the number published at (table, row, metric)."""
        judged = (claim for claim in self.summary.claims if claim.verdict)
        return next(claim.verdict for claim in judged if claim[1:4] == place)

    def table(
        self,
        name: str,
        title: str,
        columns: Sequence[str],
        rows: Sequence[Sequence[object]],
        note: str = "",
    ) -> None:
        cells = [[str(cell) for cell in row] for row in rows]
        if any(len(row) != len(columns) for row in cells):
            raise ValueError(f"A row of table {name} does not fit its columns.")
        for what, names in self._short_rows.items():
            short = [row for row in cells if row[0] in names]
            for row in short:
                row[0] += f" {SHORT_ROW}"
            if short:
                note = f"{note} {SHORT_ROW} {SHORTENED}: {what}".lstrip()
        note = self._with_cuts(name, note)
        self.summary.tables.append(Table(name, title, list(columns), cells, note))

    def figure(self, name: str, caption: str, figure: Figure) -> None:
        self.summary.figures[f"{name}.png"] = self._with_cuts(name, caption)
        self.figures[f"{name}.png"] = figure
