"""`ppgref report`: the reproduction report."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ppgref.outputs import check_report


def report(
    source: Annotated[
        Path | None, Option("--from", help="A folder of runs, such as out [default: results].")
    ] = None,
    output: Annotated[Path, Option("--output", "-o")] = Path("out/report.html"),
) -> None:
    """Build the reproduction report, one HTML file."""
    from experiments.fits.machine import RESULTS
    from experiments.report.page import render

    check_report(output)
    page = render(source or RESULTS)
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(page, encoding="utf-8")
    print(f"Written to {output}")
