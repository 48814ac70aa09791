"""`ppgref report`: the reproduction report."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    pass


def report(
    source: Annotated[
        Path | None, Option("--from", help="A folder of runs, such as out [default: results].")
    ] = None,
    output: Annotated[Path, Option("--output", "-o")] = Path("out/report.html"),
) -> None:
    """Build the reproduction report, one HTML file."""
    from experiments.report import summary
    from experiments.report.page import render

    page = render(source or summary.RESULTS)
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(page, encoding="utf-8")
    print(f"Written to {output}")
