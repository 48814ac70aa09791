"""`ppgref export`: a network as LiteRT."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from common.backend import quiet
from ppgref.cli.messages import say
from ppgref.cli.outputs import check_export
from ppgref.cli.reading import Reader, reads_files


@reads_files
def export(
    read: Reader,
    model: Annotated[str, Argument(help="tracker, lowpower, ppnet, or a saved model's file.")],
    file: Annotated[
        Path | None, Option("--data", help="A recording to calibrate and test on [simulated].")
    ] = None,
    output: Annotated[Path, Option("--output", "-o", help="The folder to write.")] = Path("out"),
) -> None:
    """Write a network as LiteRT (TFLite), float and int8, and try both in the interpreter."""
    from ppgref import exporting
    from ppgref.kinds import load_model

    saved = load_model(model)
    check_export(output, saved.kind)
    if file is None:
        say("SYNTHETIC DATA: calibrating and testing on the simulator; --data gives a real file.")
        with quiet():
            table = exporting.export(saved, output)
    else:
        recording = read(file)
        with quiet():
            table = exporting.export(
                saved, output, recording.ppg, recording.rate_hz, recording.accel
            )
    table.to_csv(sys.stdout, index=False, float_format="%.4g", lineterminator="\n")
