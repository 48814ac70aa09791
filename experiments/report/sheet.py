"""What a target fills in: tables, figures and claims."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.report import claims
from experiments.report.published import published
from experiments.report.summary import Summary, Table

NONE = "–"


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
    """`stand_in` says how the data differ from the paper's, and withholds every verdict."""

    def __init__(self, context: Context, paper: str, data: str, stand_in: str = "") -> None:
        self.context = context
        self.paper = paper
        self.figures: dict[str, Figure] = {}
        data = "synthetic" if context.synthetic else data
        self.summary = Summary("", paper, data, context.profile, context.synthetic)
        self.judged = not (context.synthetic or stand_in or context.changes)
        if context.synthetic:
            self.summary.labels.append("SYNTHETIC DATA")
        elif stand_in:
            self.summary.labels.append(f"STAND-IN DATA: {stand_in}")

    def cut(self, what: str, judged: bool = False) -> None:
        """Say what is left out. Verdicts stand only if it is a large sample of exact fits."""
        label = f"SHORTENED RUN ({self.context.profile} profile)"
        self.summary.labels += [] if label in self.summary.labels else [label]
        self.summary.cuts.append(what)
        self.judged &= judged

    @property
    def is_judged(self) -> bool:
        """Whether this run's claims get verdicts, unless they say otherwise."""
        return self.judged and not self.context.missing

    def printed(self, table: str, row: str, *metrics: str) -> str:
        """Published values as the paper prints them, joined by ±."""
        found = [published(self.paper).get((table, row, metric)) for metric in metrics]
        return "±".join(str(entry) for entry in found if entry) or NONE

    def claim(
        self,
        place: tuple[str, str, str],
        ours: Estimate,
        protocol: str,
        stand_in: bool | None = None,
        data: str = "",
        random: bool = True,
    ) -> str:
        """Set ours beside the number published at (table, row, metric), and return the verdict.

        The interval of `ours` covers seeds, draws and fits, and never the records. A method that
        is not `random` has none.
        """
        theirs = published(self.paper)[place]
        if theirs.quoted:
            return claims.QUOTED
        if stand_in is None:
            stand_in = not self.is_judged
        verdict = claims.verdict(theirs, ours, stand_in, random)
        self._add(place, str(theirs), ours, protocol, verdict, data)
        return verdict

    def count(self, place: tuple[str, str, str], value: float, protocol: str = "counted") -> str:
        """A claim about the network itself, which no data or profile affects."""
        ours = Estimate(value, n=1)
        changed = bool(self.context.changes)
        return self.claim(place, ours, protocol, stand_in=changed, data="none", random=False)

    def beside(
        self, place: tuple[str, str, str], ours: Estimate, protocol: str, data: str = ""
    ) -> None:
        """A stricter protocol or a baseline, which has no published value."""
        if not math.isnan(ours.value):
            self._add(place, "", ours, protocol, "", data)

    def _add(
        self,
        place: tuple[str, str, str],
        theirs: str,
        ours: Estimate,
        protocol: str,
        verdict: str,
        data: str,
    ) -> None:
        data = data if data and not self.context.synthetic else self.summary.data
        about = (protocol, data, self.context.profile, str(ours.n), verdict)
        cells = claims.figures(ours)
        self.summary.claims.append(claims.Claim(self.paper, *place, theirs, *cells, *about))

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
        self.summary.tables.append(Table(name, title, list(columns), cells, note))

    def figure(self, name: str, caption: str, figure: Figure) -> None:
        self.summary.figures[f"{name}.png"] = caption
        self.figures[f"{name}.png"] = figure
