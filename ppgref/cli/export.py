"""`ppgref export`: a network as LiteRT, or the tracker as C."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from common.backend import quiet
from common.errors import InputError
from ppgref.cli.messages import say
from ppgref.cli.reading import Reader, reads_files
from ppgref.outputs import check_export


@reads_files
def export(
    read: Reader,
    model: Annotated[str, Argument(help="tracker, lowpower, ppnet, or a saved model's file.")],
    file: Annotated[
        Path | None, Option("--data", help="A recording to calibrate and test on [simulated].")
    ] = None,
    output: Annotated[Path, Option("--output", "-o", help="The folder to write.")] = Path("out"),
    as_c: Annotated[
        bool, Option("--c", help="Write the whole live tracker as C99, for a microcontroller.")
    ] = False,
) -> None:
    """Write a network as LiteRT (TFLite), float and int8, or the whole tracker as C."""
    from ppgref import c_exporting, exporting
    from ppgref.kinds import load_model

    saved = load_model(model)
    if as_c:
        if file is not None:
            raise InputError("The C code is not calibrated on a recording; leave out --data.")
        print(*c_exporting.export_c(saved, output), sep="\n")
        say(f"To try it, run in {output}: cc -std=c99 -Wall -Werror *.c -lm -o track")
        return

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
