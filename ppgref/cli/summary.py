"""`ppgref summary`: a study's table."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from common.backend import set_defaults
from ppgref.cli.options import ONE_THREAD, Files
from ppgref.cli.reading import Reader, reads_files
from ppgref.cli.study import Result, Study


@reads_files
def summary(
    read: Reader,
    files: Files,
    every: Annotated[
        float | None, Option(help="Instead, write a row for every so many seconds.")
    ] = None,
    events: Annotated[
        Path | None,
        Option(help="Instead, write a row for each event of this file, or of each one's own."),
    ] = None,
    plot: Annotated[Path | None, Option(help="Also draw the heart rates as PNG.")] = None,
) -> None:
    """Write the heart rate, its variability and the breathing rate of each recording as CSV."""
    set_defaults(ONE_THREAD)  # before NumPy is imported
    from ppgref.summarising import check_rows

    check_rows(every, events)
    Study(read, files, plot).write(partial(_summarised, every, events))


def _summarised(
    every_s: float | None, events: Path | None, read: Reader, files: list[Path]
) -> Result:
    from ppgref.panels import draw_stretches
    from ppgref.summarising import of_recording

    table = of_recording(read(files), files[0], every_s, events)
    given = table.count()
    sentence = (
        f"Rows with a heart rate: {given['hr_bpm']} of {len(table)}; with an RMSSD: "
        f"{given['rmssd_ms']}; with a breathing rate: {given['breaths_per_min']}."
    )
    return Result(table, [sentence], partial(draw_stretches, table))
