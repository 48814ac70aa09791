"""The options that every command takes for reading a recording."""

import functools
import inspect
import io
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Option

from common.errors import InputError

if TYPE_CHECKING:
    from ppgref.io import Recording
    from ppgref.io.arriving import Samples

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


def say(text: str) -> None:
    """Write one line of plain text to standard error."""
    print("".join(sign if sign.isprintable() else " " for sign in text), file=sys.stderr)


class Reader:
    """Reads files with the command's options, and says what it chose."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._keywords = {_KEYWORD_OF.get(name, name): value for name, value in options.items()}
        self.rate_hz = self._keywords["rate_hz"]
        self.accel_file = self._keywords.get("accel_file")

    def __call__(self, path: Path | Sequence[Path], label: str | None = None) -> "Recording":
        """Read a file, a session or standard input. Each note starts with `label`."""
        from ppgref.io import read_recording

        paths = [path] if isinstance(path, Path) else list(path)
        if paths == [STANDARD_INPUT]:
            with tempfile.TemporaryDirectory() as folder:
                return self(_saved_input(Path(folder)), label)
        recording = read_recording(path, **self._keywords)
        for note in recording.notes:
            say(f"{label or paths[0].name or paths[0]}: {note}")
        return recording

    def arriving(self) -> Iterator["Samples"]:
        """The samples on standard input, as they arrive."""
        from ppgref.io.arriving import read_arriving
        from ppgref.io.options import Options

        keywords = dict(self._keywords)
        if keywords.pop("accel_file") or keywords.pop("accel_rate_hz"):
            raise InputError("A stream has no second file; give the axes as columns of it.")
        notes: list[str] = []
        stream = cast(io.BufferedIOBase, sys.stdin.buffer)
        for samples in read_arriving(stream, Options(**keywords), notes):
            while notes:
                say(f"stdin: {notes.pop(0)}")
            yield samples


def _saved_input(folder: Path) -> Path:
    path = folder / "stdin"
    with path.open("wb") as file:
        shutil.copyfileobj(sys.stdin.buffer, file)
    return path


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, a `Reader`, by the options that make one."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        reader = Reader({name: given.pop(name, None) for name in OPTIONS})
        command(reader, **given)

    _reader, *parameters = inspect.signature(command).parameters.values()
    for name, annotation in OPTIONS.items():
        keyword_only = inspect.Parameter.KEYWORD_ONLY
        parameters.append(
            inspect.Parameter(name, keyword_only, default=None, annotation=annotation)
        )
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
