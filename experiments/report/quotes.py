"""Keeping the figures in the README and the docs equal to those in `results/`.

A page quotes a table between `<!-- results: TARGET/TABLE -->` and `<!-- end -->`. In place of
TARGET/TABLE, `headlines` quotes the headlines, `verdicts` the counts of verdicts, `findings` every
finding's answer, and `findings/PAPER` one paper's findings with their evidence.
"""

import re
from pathlib import Path

from experiments.report import findings, headlines, record, verdicts
from experiments.report.files import grid
from experiments.report.summary import Summary

QUOTE = re.compile(r"(<!-- results: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def pages(root: Path) -> list[Path]:
    patterns = ("README.md", "*/README.md", "docs/*.md")
    return [p for pattern in patterns for p in sorted(root.glob(pattern)) if p.parent.name != "out"]


def refreshed(text: str, results: Path) -> str:
    def quote(match: re.Match[str]) -> str:
        if match[2] == "headlines":
            return f"{match[1]}{grid(*headlines.table(record.summaries(results)))}\n{match[3]}"
        if match[2] == "verdicts":
            counts = verdicts.table(record.all_claims(record.summaries(results)))
            return f"{match[1]}{grid(*counts)}\n{match[3]}"
        if match[2] == "findings":
            answers = findings.in_brief(findings.of_all(record.summaries(results)))
            return f"{match[1]}{grid(*answers)}\n{match[3]}"
        target, name = match[2].split("/")
        if target == "findings":
            listed = findings.as_markdown(findings.of(name, record.summaries(results)))
            return f"{match[1]}{listed}\n{match[3]}"
        summary = Summary.load(results / target)
        (table,) = (table for table in summary.tables if table.name == name)
        title = ". ".join(filter(None, [table.title, summary.banner]))
        parts = [f"*{title}*", grid(table.columns, table.rows), table.note]
        return match[1] + "\n\n".join(filter(None, parts)) + f"\n{match[3]}"

    return QUOTE.sub(quote, text)


def refresh(results: Path) -> None:
    """Redraw the headline picture, and rewrite every quotation in the pages beside `results`."""
    headlines.picture(record.summaries(results)).savefig(results / "headlines.png", dpi=100)
    for page in pages(results.parent):
        text = page.read_text(encoding="utf-8")
        if QUOTE.search(text):
            page.write_text(refreshed(text, results), encoding="utf-8")
