"""Filling the template. Figures are embedded, so the file stands alone."""

import base64
import importlib
import io
from pathlib import Path
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from common.errors import InputError
from common.settings import provenance
from experiments.registry import PAPERS, SECTION_OF, SECTIONS
from experiments.report import headlines, record, verdicts
from experiments.report.summary import Summary

LONGEST_OPEN = 14  # rows; a longer table is folded


class Section(NamedTuple):
    key: str
    title: str
    opening: list[str]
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
            opening = verdicts.sentences(section.package, found, claims) if section.is_paper else []
            settings = _settings(section.settings)
            sections.append(Section(section.key, section.title, opening, summaries, settings))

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
        papers=PAPERS,
        image=image,
        longest_open=LONGEST_OPEN,
    )
