"""The options that every command takes for reading a recording."""

import contextlib
import functools
import inspect
import io
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Option

from common.errors import InputError
from ppgref.cli.messages import say

if TYPE_CHECKING:
    from ppgref.io.arriving import Arriving
    from ppgref.io.options import Options
    from ppgref.io.recording import Recording

STANDARD_INPUT = Path("-")


def _option(kind: Any, help: str) -> Any:
    return Annotated[kind | None, Option(help=help)]


OPTIONS = {
    "rate": _option(float, "Samples a second, where the file does not say."),
    "column": _option(list[str], "A PPG column, by name or from 0; repeat for more."),
    "accel": _option(list[str], "An accelerometer column; repeat for more, or 'none'."),
    "ecg": _option(str, "The ECG column."),
    "abp": _option(str, "The column of arterial pressure, in mmHg."),
    "time": _option(str, "The time column, or 'none'."),
    "time_unit": _option(str, "Its unit, such as s or ms."),
    "decimal": _option(str, "The decimal mark."),
    "sheet": _option(str, "The sheet of a workbook."),
    "accel_file": _option(Path, "The accelerometer's file, if it is not found beside the PPG's."),
    "accel_rate": _option(float, "Its samples a second, where it does not say."),
}
# Where `read_recording` calls an option by another name.
_KEYWORD_OF = {"rate": "rate_hz", "column": "columns", "accel_rate": "accel_rate_hz"}


@dataclass(frozen=True)
class Reader:
    """Reads files with the command's options, and says what it chose."""

    keywords: dict[str, Any]  # of `read_recording`, for what is within a file
    accel_file: Path | None = None
    accel_rate_hz: float | None = None
    label: str | None = None  # starts each note, in place of the file's name

    @property
    def options(self) -> "Options":
        from ppgref.io.options import Options

        return Options(**self.keywords)

    def labelled(self, label: str) -> "Reader":
        return replace(self, label=label)

    def __call__(self, path: Path | Sequence[Path]) -> "Recording":
        """Read a file, a session or standard input."""
        from ppgref.io.recording import read_recording

        with on_disk([path] if isinstance(path, Path) else list(path)) as paths:
            recording = read_recording(
                paths, accel_file=self.accel_file, accel_rate_hz=self.accel_rate_hz, **self.keywords
            )
        for note in recording.notes:
            say(f"{self.label or paths[0].name or paths[0]}: {note}")
        return recording

    def arriving(self) -> "Arriving":
        """The samples on standard input, as they arrive."""
        from ppgref.io.arriving import Arriving

        if self.accel_file or self.accel_rate_hz:
            raise InputError("A stream has no second file; give the axes as columns of it.")
        return Arriving(cast(io.BufferedIOBase, sys.stdin.buffer), self.options)


@contextlib.contextmanager
def on_disk(paths: list[Path]) -> Iterator[list[Path]]:
    """The same paths, or for standard input a file that holds it."""
    if paths != [STANDARD_INPUT]:
        yield paths
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "stdin"
        with path.open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer, file)
        yield [path]


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, a `Reader`, by the options that make one."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        keywords = {_KEYWORD_OF.get(name, name): given.pop(name, None) for name in OPTIONS}
        accel_file = keywords.pop("accel_file")
        accel_rate_hz = keywords.pop("accel_rate_hz")
        command(Reader(keywords, accel_file, accel_rate_hz), **given)

    _reader, *parameters = inspect.signature(command).parameters.values()
    for name, annotation in OPTIONS.items():
        keyword_only = inspect.Parameter.KEYWORD_ONLY
        parameters.append(
            inspect.Parameter(name, keyword_only, default=None, annotation=annotation)
        )
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
