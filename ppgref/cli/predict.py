"""`ppgref predict`: a row a window."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from common.backend import quiet, set_defaults
from common.errors import InputError
from ppgref.cli import heart_rates, stream
from ppgref.cli.accuracy import cautions
from ppgref.cli.messages import say
from ppgref.cli.options import ONE_THREAD, Files, Live, Model, Raw
from ppgref.cli.reading import STANDARD_INPUT, Reader, reads_files
from ppgref.cli.study import Result, Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from common.saved import SavedModel


@reads_files
def predict(
    read: Reader,
    files: Files,
    model: Model = "tracker",
    live: Live = False,
    raw: Raw = False,
    plot: Annotated[Path | None, Option(help="Also draw a PNG.")] = None,
) -> None:
    """Write the heart rate of every 8 s window as CSV."""
    set_defaults(ONE_THREAD)  # before NumPy is imported
    from ppgref.predicting import checked_model

    saved = checked_model(model, live)
    if files == [STANDARD_INPUT] and live:
        if plot:
            raise InputError("A stream is not kept, so it cannot be drawn; leave out --plot.")
        for sentence in cautions(saved, raw):
            say(sentence)
        stream.of_stream(read, saved, raw)
        return
    job = partial(_predicted, saved, live, raw)
    Study(read, files, plot).write(job, caution=cautions(saved, raw))


def _predicted(
    model: "SavedModel", live: bool, raw: bool, read: Reader, files: list[Path]
) -> Result:
    from ppgref import predicting
    from ppgref.io.iso_times import iso_times
    from ppgref.panels import draw_estimate

    recording = read(files)
    ppg, rate_hz, accel = recording.ppg, recording.rate_hz, recording.accel
    with quiet():
        table = predicting.predict(ppg, rate_hz, accel, model=model, live=live, raw=raw)
    table["time"] = iso_times(recording.clocks, table["start_s"])

    def figure(title: str) -> "Figure":
        from ppgref.picture import picture

        return picture(ppg, rate_hz, table, title)

    sentences = [heart_rates.summary(recording, table)]
    return Result(table, sentences, partial(draw_estimate, table), figure)
