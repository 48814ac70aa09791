"""Filling the template. Figures are embedded, so the file stands alone."""

import base64
import importlib
import io
import re
from pathlib import Path
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from common.errors import InputError
from common.settings import provenance
from experiments import registry
from experiments.registry import PAPERS, SECTION_OF, SECTIONS
from experiments.report import findings, headlines, record, verdicts
from experiments.report.findings import rules
from experiments.report.summary import Summary, Table

# How a title or a caption begins if the paper has that table or figure.
PAPERS_OWN = re.compile(r"(?:\S+ |The poster's )?(Table|Fig\.) ?([IVX]+|\d+)?")
NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


class Part(NamedTuple):
    """A table, or a figure's file name."""

    summary: Summary
    table: Table | None = None
    figure: str = ""

    @property
    def place(self) -> tuple[bool, int] | None:
        """In the paper: its tables by number, and then its figures. None if it is ours."""
        title = self.table.title if self.table else self.summary.figures[self.figure]
        match = PAPERS_OWN.match(title)
        if not match or title.startswith("Beside"):
            return None
        kind, number = match[1], match[2] or "0"
        return kind == "Fig.", NUMERALS.index(number) + 1 if number in NUMERALS else int(number)


class Section(NamedTuple):
    key: str
    title: str
    citation: str
    findings: list[findings.Finding]
    papers_own: list[Part]  # its tables and figures, in its order
    others: list[Part]
    summaries: list[Summary]
    settings: list[list[str]]


def _embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


def _drawn(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=130)
    return _embedded(buffer.getvalue())


def _settings(classes: tuple[str, ...]) -> list[list[str]]:
    """Each setting once, and again only where a later class changes it."""
    rows: dict[tuple[str, str], list[str]] = {}
    for module, name in (place.split(":") for place in classes):
        for item in provenance(getattr(importlib.import_module(module), name)()):
            row = [f"{name}.{item.name}", str(item.value), item.origin, item.note]
            rows.setdefault((item.name, row[1]), row)
    return list(rows.values())


def _section(section: registry.Section, summaries: list[Summary], found: list[Summary]) -> Section:
    parts = []
    for summary in summaries:
        parts += [Part(summary, table) for table in summary.tables]
        parts += [Part(summary, figure=name) for name in summary.figures]
    papers_own = sorted((part for part in parts if part.place), key=lambda part: part.place or ())
    return Section(
        section.key,
        section.title,
        citation=findings.citation(section.package) if section.is_paper else "",
        findings=findings.of(section.package, found) if section.is_paper else [],
        papers_own=papers_own,
        others=[part for part in parts if not part.place],
        summaries=summaries,
        settings=_settings(section.settings),
    )


def render(folder: Path) -> str:
    """The report on the results under `folder`."""
    found = record.summaries(folder)
    if not found:
        raise InputError(
            f"{folder} holds no results; run a table, and give its folder with --from."
        )
    claims = record.all_claims(found)
    sections = []
    for section in SECTIONS:
        summaries = [summary for summary in found if SECTION_OF[summary.target] is section]
        if summaries:
            sections.append(_section(section, summaries, found))

    def image(target: str, name: str) -> str:
        return _embedded((folder / target / Path(name).name).read_bytes())

    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("report.html.j2")
    return template.render(
        wide=_drawn(headlines.picture(found)),
        narrow=_drawn(headlines.picture(found, columns=1)),
        headlines=headlines.table(found),
        synthetic=any(summary.synthetic for summary in found),
        tallies=verdicts.table(claims),
        sections=sections,
        claims=claims,
        verdicts=verdicts.IN_ORDER,
        answers=rules.ANSWERS,
        papers=PAPERS,
        image=image,
    )
