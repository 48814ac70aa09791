"""How `ppgref predict` writes the heart rates of one recording, or of many."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from common.backend import quiet
from common.errors import InputError
from ppgref.cli.accuracy import withheld_for_disagreeing
from ppgref.cli.reading import Reader, say

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from matplotlib.figure import Figure

    from common.saved import SavedModel
    from ppgref.io.recording import Recording

PLOT_DPI = 120
OFTEN = 0.1  # the share of irregular windows from which the summary says so


def write_csv(table: "pd.DataFrame", header: bool = True) -> None:
    table.to_csv(sys.stdout, header=header, index=False, float_format="%.2f", lineterminator="\n")
    sys.stdout.flush()


def save_plot(figure: "Figure", path: Path) -> None:
    try:
        figure.savefig(path, dpi=PLOT_DPI)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} cannot be written; give a .png in a folder that exists."
        ) from error


def title_of(path: Path) -> str:
    return "".join(filter(str.isprintable, path.name))


def summary(recording: "Recording", table: "pd.DataFrame") -> str:
    """The median heart rate, any irregular pulse, and why most windows have no rate, if so."""
    import numpy as np

    from ppgref.causes import why_no_rate

    is_answered = table["hr_bpm"].notna().to_numpy()
    answered = int(is_answered.sum())
    median = f"Median {table['hr_bpm'].median():.1f} bpm, from {answered} of {len(table)} windows."
    sentences = [median if answered else "No heart rate was found."]
    irregular = table["irregular"].to_numpy(bool) if "irregular" in table else False
    if np.mean(irregular) >= OFTEN:
        sentences.append(
            f"The pulse is irregular in {np.sum(irregular)} windows, which describes its beats "
            "and is no diagnosis."
        )
    is_disputed = disputed(table)
    if is_disputed.any():
        sentences.append(withheld_for_disagreeing(is_disputed.sum()))
    is_explained = is_answered | irregular | is_disputed
    if is_explained.mean() < 1 / 2:
        sentences.append(why_no_rate(recording.ppg, recording.rate_hz, is_explained))
    return " ".join(sentences)


def disputed(table: "pd.DataFrame") -> "np.ndarray":
    """The windows that were withheld because a paper's network and the tracker disagree."""
    return (table["hr_bpm"].isna() & (table.get("disagrees", 0) == 1)).to_numpy()


class Predictor(NamedTuple):
    """A model, and how the options say to run it."""

    model: "SavedModel"
    live: bool
    raw: bool

    def __call__(self, recording: "Recording") -> "pd.DataFrame":
        from ppgref.predicting import predict

        with quiet():
            return predict(recording.ppg, recording.rate_hz, recording.accel, **self._asdict())


def of_one(read: Reader, files: list[Path], predictor: Predictor, plot: Path | None) -> None:
    recording = read(files[0] if len(files) == 1 else files)
    table = predictor(recording)
    say(summary(recording, table))
    write_csv(table)
    if plot:
        from ppgref.picture import picture

        save_plot(picture(recording.ppg, recording.rate_hz, table, title_of(files[0])), plot)


def of_many(read: Reader, recordings: list[list[Path]], predictor: Predictor) -> list[Path]:
    """Write one table with a `file` column. Returns the files that failed."""
    failed: list[Path] = []
    for done, files in enumerate(_with_progress(recordings)):
        name = str(files[0])
        place = f"[{done + 1}/{len(recordings)}]"
        try:
            recording = read(files, label=name)
            table = predictor(recording)
        except Exception as error:  # whatever one file does, it must not cost the others
            cause = error if isinstance(error, InputError) else f"It failed with {error!r}."
            say(f"{place} {name}: {cause}")
            failed.append(files[0])
            continue
        say(f"{place} {name}: {summary(recording, table)}")
        write_csv(table.assign(file=name), header=done == len(failed))
        del recording  # or two would be in memory at once
    return failed


def _with_progress(recordings: list[list[Path]]) -> Iterator[list[Path]]:
    """Draw a bar on a terminal. What is printed meanwhile appears above it."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True, soft_wrap=True)
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        auto_refresh=False,  # standard error is shut while a model runs
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        disable=not sys.stderr.isatty(),
    ) as progress:
        yield from progress.track(recordings, description="Recordings")
