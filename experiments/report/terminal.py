"""Tables in a terminal of any width."""

from collections.abc import Iterator

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from experiments.report.summary import Summary, Table

WIDEST_HEADING = 9  # characters; a longer one wraps unless its cells are wider


def _panels(table: Table, width: int) -> Iterator[dict[int, int]]:
    """Split the columns into groups that fit, each led by the first, and give their widths."""
    widths = [
        max(map(len, [*heading.split(), *(row[place] for row in table.rows), ""]))
        for place, heading in enumerate(table.columns)
    ]
    widths = [
        min(max(needed, min(len(heading), WIDEST_HEADING)), width // 3)
        for needed, heading in zip(widths, table.columns, strict=True)
    ]
    panel = {0: widths[0]}
    for place in range(1, len(widths)):
        if len(panel) > 1 and sum(panel.values()) + 2 * len(panel) + widths[place] > width:
            yield panel
            panel = {0: widths[0]}
        panel[place] = widths[place]
    yield panel


def show(summary: Summary, console: Console) -> None:
    for table in summary.tables:
        console.print(Text(f"\n{table.title}", "bold"))
        if summary.banner:
            console.print(Text(summary.banner, "yellow"))
        for count, panel in enumerate(_panels(table, console.width)):
            drawn = RichTable(box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0), pad_edge=False)
            drawn.show_edge = False
            for place, width in panel.items():
                heading = Text(table.columns[place])
                drawn.add_column(heading, justify="right" if place else "left", max_width=width)
            for row in table.rows:
                drawn.add_row(*(Text(row[place]) for place in panel))
            console.print(*([""] if count else []), drawn)
        if table.note:
            console.print(Text(table.note, "dim"))
    for cut in summary.cuts:
        console.print(Text(f"Cut: {cut}", "yellow"))
    if commits := summary.run.get("commit"):
        console.print(Text(f"From commit {commits.replace(';', ',')}.", "dim"))
