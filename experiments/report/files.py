"""Writing a result: each table as Markdown, CSV and LaTeX, and each figure as PNG."""

import csv
import re
import textwrap
from pathlib import Path

from matplotlib.figure import Figure

from experiments.report import claims
from experiments.report.summary import Summary, Table

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "µ": r"$\mu$",
    "–": "--",
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
}


def grid(columns: list[str], rows: list[list[str]]) -> str:
    """A Markdown table."""
    rule = ["---", *["---:"] * (len(columns) - 1)]
    escaped = [[re.sub(r"([|<])", r"\\\1", cell) for cell in row] for row in [columns, rule, *rows]]
    return "\n".join(f"| {' | '.join(row)} |" for row in escaped)


def markdown(summary: Summary) -> str:
    parts = [f"# {summary.target}"]
    for table in summary.tables:
        parts += [f"## {table.title}", summary.banner and f"**{summary.banner}**"]
        parts += [grid(table.columns, table.rows), table.note]
    parts += [f"Cut: {cut}" for cut in summary.cuts]
    parts += [f"![{caption}]({name})\n\n{caption}" for name, caption in summary.figures.items()]
    parts.append("\n".join(f"- {name}: {value}" for name, value in summary.run.items()))
    return "\n\n".join(filter(None, parts)) + "\n"


def latex(table: Table, banner: str) -> str:
    """A `table` environment, which needs the booktabs package."""
    escape = str.maketrans(_LATEX)
    head, *body = (
        " & ".join(f"{{{cell.translate(escape)}}}" for cell in row) + r" \\"
        for row in [table.columns, *table.rows]
    )
    caption = ". ".join(filter(None, [table.title, banner, table.note])).translate(escape)
    lines = [r"\begin{table}", rf"\caption{{{caption}}}"]
    lines += [rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}", r"\toprule", head]
    return "\n".join(
        [*lines, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""]
    )


def write(summary: Summary, figures: dict[str, Figure], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    summary.save(folder)
    (folder / "README.md").write_text(markdown(summary), encoding="utf-8")
    claims.write_csv(folder / "claims.csv", summary.claims)
    for table in summary.tables:
        (folder / f"{table.name}.tex").write_text(latex(table, summary.banner), encoding="utf-8")
        label = [summary.banner] if summary.banner else []
        rows = [table.columns + ["Label"] * len(label), *(row + label for row in table.rows)]
        with (folder / f"{table.name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    for name, figure in figures.items():
        if summary.banner:
            banner = textwrap.fill(summary.banner, int(figure.get_figwidth() * 14))
            figure.suptitle(banner, fontsize=8, color="#555555")
        figure.savefig(folder / name, dpi=100)
