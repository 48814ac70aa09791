"""`ppgref enroll`: PulseID for one person."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from common.backend import quiet
from common.errors import InputError
from ppgref.cli.accuracy import error_rates
from ppgref.cli.options import Output, Seed
from ppgref.cli.reading import Reader, reads_files
from ppgref.outputs import check_model


@reads_files
def enroll(
    read: Reader,
    files: Annotated[list[Path], Argument(help="Your recordings, oldest first.")],
    output: Output,
    others: Annotated[
        Path | None, Option(help="Three or more other people on the same sensor, a folder each.")
    ] = None,
    seed: Seed = 0,
) -> None:
    """Train PulseID to tell one person from others."""
    from ppgref import verifying
    from ppgref.io.cohorts import read_cohort
    from pulseid import kind, personal

    if others is None:
        raise InputError(
            "Impostors from another sensor teach the network the sensor; give --others a folder "
            "with three or more other people, recorded as you were."
        )
    check_model(output, "pulseid")
    enrolled = [(recording.ppg, recording.rate_hz) for recording in map(read, files)]
    impostors = read_cohort(others, fallback_hz=read.options.rate_hz)
    by_person: dict[str, list[personal.Signal]] = {}
    for record in impostors:
        by_person.setdefault(record.person, []).append((record.ppg, record.rate_hz))
    with quiet():
        model = verifying.enroll(enrolled, list(by_person.values()), seed=seed)
    model.save(output)
    print(f"Threshold {model.info['threshold']:.3f}, AUC {model.info['auc']:.2f}")
    print(f"{error_rates(model)}\n{kind.CAUTION}\nSaved {output}")
