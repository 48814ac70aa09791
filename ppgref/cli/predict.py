"""`ppgref predict`: a row a window."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from common.backend import set_defaults
from common.errors import InputError
from ppgref.cli import heart_rates, stream
from ppgref.cli.accuracy import say_caution
from ppgref.cli.options import ONE_THREAD, Live, Model, Raw
from ppgref.cli.outputs import check_plot
from ppgref.cli.reading import STANDARD_INPUT, Reader, reads_files


@reads_files
def predict(
    read: Reader,
    files: Annotated[
        list[Path], Argument(help="Recordings, folders of them, or - for standard input.")
    ],
    model: Model = "tracker",
    live: Live = False,
    raw: Raw = False,
    plot: Annotated[Path | None, Option(help="Also draw a PNG.")] = None,
) -> None:
    """Write the heart rate of every 8 s window as CSV."""
    set_defaults(ONE_THREAD)  # before NumPy is imported
    from ppgref.io.sessions import find_recordings
    from ppgref.io.source import phrase
    from ppgref.predicting import checked_model

    if plot:
        check_plot(plot)
    saved = checked_model(model, live)
    if files == [STANDARD_INPUT] and live:
        if plot:
            raise InputError("A stream is not kept, so it cannot be drawn; leave out --plot.")
        say_caution(saved, raw)
        stream.of_stream(read, saved, raw)
        return

    recordings = find_recordings(files)
    if not recordings:
        raise InputError(f"There is no recording in {files[0]}; give a folder that has some.")
    recordings += [[folder] for folder in _without_recordings(files, recordings)]  # each will fail
    if len(recordings) > 1 and (plot or read.accel_file):
        option = "--plot" if plot else "--accel-file"
        raise InputError(f"{option} is for one recording, not {len(recordings)}; give one.")
    predictor = heart_rates.Predictor(saved, live, raw)
    failed = []
    if plot or (len(files) == 1 and not files[0].is_dir()):
        heart_rates.of_one(read, recordings[0], predictor, plot)
    else:
        failed = heart_rates.of_many(read, recordings, predictor)
    say_caution(saved, raw)
    if failed:
        raise InputError(
            f"{len(failed)} of {len(recordings)} recordings failed "
            f"({phrase([str(file) for file in failed])}); each has its cause above."
        )


def _without_recordings(paths: list[Path], recordings: list[list[Path]]) -> list[Path]:
    """The folders among `paths` in which nothing was found."""
    used = {folder for files in recordings for folder in (files[0], *files[0].parents)}
    return [path for path in paths if path.is_dir() and path not in used]
