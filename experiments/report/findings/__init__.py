"""Each paper's conclusions in our words, and what our claims say of them.

A module for each paper has its `CITATION` and its `FINDINGS`. A finding's answer and the figures in
its evidence are computed from the claims, so neither can go stale.
"""

import contextlib
import csv
import importlib
from pathlib import Path
from typing import NamedTuple

from experiments.registry import PAPERS
from experiments.report.findings.rules import Claims, NotMeasuredError
from experiments.report.summary import Summary

SHORT_PROFILES = ("demo", "quick")


class Finding(NamedTuple):
    paper: str
    finding: str
    answer: str
    evidence: str


def citation(paper: str) -> str:
    return str(importlib.import_module(f"{__name__}.{paper}").CITATION)


def of(paper: str, found: list[Summary]) -> list[Finding]:
    """Those of a paper's findings whose claims are all among `found`."""
    sound = [summary for summary in found if summary.paper == paper and _can_decide(summary)]
    claims = Claims(paper, [claim for summary in sound for claim in summary.claims])
    findings = []
    for statement, decide in importlib.import_module(f"{__name__}.{paper}").FINDINGS.items():
        with contextlib.suppress(NotMeasuredError):
            findings.append(Finding(paper, statement, *decide(claims)))
    return findings


def _can_decide(summary: Summary) -> bool:
    """Whether this was the paper's method, on real data, and for long enough."""
    is_short = summary.profile in SHORT_PROFILES or not summary.complete
    return not (is_short or summary.synthetic or summary.is_changed)


def of_all(found: list[Summary]) -> list[Finding]:
    return [finding for paper in PAPERS for finding in of(paper, found)]


def as_markdown(findings: list[Finding]) -> str:
    return "\n".join(
        f"- {each.finding} **{each.answer.capitalize()}.** {each.evidence}" for each in findings
    )


def in_brief(findings: list[Finding]) -> tuple[list[str], list[list[str]]]:
    """A table with no evidence."""
    lines = [[f"{PAPERS[each.paper]}: {each.finding}", each.answer] for each in findings]
    return ["The paper's conclusion, in our words", "Answer"], lines


def closing_lines(found: list[Summary]) -> list[str]:
    lines = []
    for each in of_all(found):
        lines += [f"{PAPERS[each.paper]}: {each.finding} {each.answer.capitalize()}."]
        lines += [f"  {each.evidence}"]
    return lines


def write_csv(path: Path, found: list[Summary]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([Finding._fields, *of_all(found)])
