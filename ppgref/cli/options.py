"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


class Profile(StrEnum):
    demo = "demo"
    quick = "quick"
    standard = "standard"
    paper = "paper"
    check = "check"


File = Annotated[Path, Argument(help="A recording: its file, or its session's folder or zip.")]
Files = Annotated[
    list[Path], Argument(help="Recordings, folders of them, or - for standard input.")
]
Model = Annotated[str, Option(help="tracker, lowpower, ppnet, or a saved model's file.")]
Live = Annotated[bool, Option("--live", help="Use no sample after each window.")]
Raw = Annotated[
    bool, Option("--raw", help="Give every estimate unchecked, from the input that the paper uses.")
]
Output = Annotated[Path, Option("--output", "-o", help="The model file to write.")]
Out = Annotated[Path, Option(help="Folder for what a run writes.")]
Cache = Annotated[
    Path | None, Option(envvar="PPG_CACHE", help="Folder of finished fits [default: OUT/folds].")
]
Workers = Annotated[int | None, Option(min=1, help="Processes [default: one a core].")]
Scheduler = Annotated[str | None, Option(help="A Dask scheduler, tcp://host:port.")]
Seed = Annotated[int, Option(min=0, max=20_000, help="Seed of every random choice.")]

# The models' matrices are small. Further threads only spin, which is slow on a busy machine.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
