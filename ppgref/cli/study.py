"""Run a command on one recording or on many, and write one table."""

import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from common.errors import InputError
from ppgref.cli.messages import say
from ppgref.cli.reading import STANDARD_INPUT, Reader
from ppgref.cli.writing import save_plot, title_of, write_csv
from ppgref.outputs import check_plot

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ppgref.picture import Panel

MOST_PANELS = 120
# A worker takes seconds to start, which only so many recordings or so many bytes repay.
MANY_RECORDINGS = 60
MANY_BYTES = 20e6
MOST_WORKERS = 8  # each holds a whole recording


class Result(NamedTuple):
    """What a command makes of one recording."""

    table: "pd.DataFrame"
    sentences: list[str]
    panel: "Panel"  # draws it in a study's overview
    figure: "Callable[[str], Figure] | None" = None  # draws it alone, given a title


Job = Callable[[Reader, list[Path]], Result]
# A recording's name, the notes on reading it, and its result or why there is none.
Outcome = tuple[Path, str, Result | str]


class Study:
    """The recordings among a command's arguments. Making one says what was skipped."""

    def __init__(self, read: Reader, paths: list[Path], plot: Path | None) -> None:
        if plot:
            check_plot(plot)
        self._read = read
        self._plot = plot
        self.recordings = _recordings_in(paths, read)
        self.is_one_file = len(paths) == 1 and not paths[0].is_dir()
        count = len(self.recordings)
        if count > 1 and read.accel_file:
            raise InputError(f"--accel-file is for one recording, not {count}; give one.")
        if plot and count > MOST_PANELS:
            raise InputError(
                f"--plot draws up to {MOST_PANELS} recordings, not {count}; give fewer."
            )

    def write(
        self, job: Job, decimals: Mapping[str, int] | None = None, caution: Sequence[str] = ()
    ) -> None:
        """Only a study's table names the files, and only there does a failure not stop the rest."""
        from ppgref.io.source import phrase

        failed = []
        if self.is_one_file or (self._plot and len(self.recordings) == 1):
            self._write_one(job, decimals)
        else:
            failed = self._write_many(job, decimals)
        for sentence in caution:
            say(sentence)
        if failed:
            raise InputError(
                f"{len(failed)} of {len(self.recordings)} recordings failed ({phrase(failed)}); "
                "each has its cause above."
            )

    def _write_one(self, job: Job, decimals: Mapping[str, int] | None) -> None:
        files = self.recordings[0]
        result = job(self._read, files)
        for sentence in result.sentences:
            say(sentence)
        write_csv(result.table, decimals=decimals)
        if self._plot:
            from ppgref.picture import overview

            title = title_of(files[0].name)
            figure = result.figure(title) if result.figure else overview([(title, result.panel)])
            save_plot(figure, self._plot)

    def _write_many(self, job: Job, decimals: Mapping[str, int] | None) -> list[str]:
        """Returns the files that failed."""
        count = len(self.recordings)
        failed = []
        panels = {}
        outcomes = _with_progress(self._outcomes(job), count)
        for done, (file, notes, result) in enumerate(outcomes):
            print(notes, end="", file=sys.stderr)
            place = f"[{done + 1}/{count}] {file}"
            if isinstance(result, str):
                say(f"{place}: {result}")
                failed.append(str(file))
                continue
            say(f"{place}: {' '.join(result.sentences)}")
            write_csv(_with_file(result.table, file), done == len(failed), decimals)
            if self._plot:
                panels[file] = result.panel
        if self._plot and panels:
            from ppgref.picture import overview

            titled = zip(_titles(list(panels)), panels.values(), strict=True)
            save_plot(overview(list(titled)), self._plot)
        return failed

    def _outcomes(self, job: Job) -> Iterable[Outcome]:
        """In the order of the recordings, whichever finishes first."""
        if not self._repays_workers():
            return (_attempt(job, self._read, files) for files in self.recordings)
        import joblib

        workers = min(joblib.cpu_count(), len(self.recordings), MOST_WORKERS)
        attempts = (joblib.delayed(_attempt)(job, self._read, files) for files in self.recordings)
        return joblib.Parallel(workers, return_as="generator")(attempts)  # type: ignore[no-any-return]

    def _repays_workers(self) -> bool:
        if [STANDARD_INPUT] in self.recordings:
            return False
        files = [file for files in self.recordings for file in files if file.is_file()]
        size = sum(file.stat().st_size for file in files)
        return len(self.recordings) >= MANY_RECORDINGS or size >= MANY_BYTES


def _recordings_in(paths: list[Path], read: Reader) -> list[list[Path]]:
    from ppgref.io.sessions import survey

    found = survey(paths, read.options)
    for note in found.notes:
        say(note)
    if not found.recordings:
        raise InputError(f"There is no recording in {paths[0]}; give a folder that has some.")
    accounted = [file for files in found.recordings for file in files]
    used = {folder.resolve() for file in accounted for folder in (file, *file.parents)}
    barren = [[path] for path in paths if path.is_dir() and path.resolve() not in used]
    return found.recordings + barren  # each of those will fail, with its cause


def _attempt(job: Job, read: Reader, files: list[Path]) -> Outcome:
    result: Result | str
    with contextlib.redirect_stderr(io.StringIO()) as notes:
        try:
            result = job(read.labelled(str(files[0])), files)._replace(figure=None)
        except Exception as error:  # whatever one file does, it must not cost the others
            result = str(error) if isinstance(error, InputError) else f"It failed with {error!r}."
    return files[0], notes.getvalue(), result


def _with_file(table: "pd.DataFrame", file: Path) -> "pd.DataFrame":
    if "file" in table:
        return table
    last = ["time"] if "time" in table else []
    return table.assign(file=str(file))[[*table.columns.drop(last), "file", *last]]


def _titles(files: list[Path]) -> list[str]:
    """Each path from the folder that all of them share."""
    paths = [file.absolute() for file in files]
    shared = os.path.commonpath([path.parent for path in paths])
    return [title_of(str(path.relative_to(shared))) for path in paths]


def _with_progress(outcomes: Iterable[Outcome], count: int) -> Iterator[Outcome]:
    """Draw a bar on a terminal. What is printed meanwhile appears above it."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True, soft_wrap=True),
        auto_refresh=False,  # standard error is shut while a model runs
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        disable=not sys.stderr.isatty(),
    ) as progress:
        yield from progress.track(outcomes, count, description="Recordings")
