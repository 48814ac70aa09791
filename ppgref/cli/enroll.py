"""`ppgref enroll`: PulseID for one person."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from common.backend import quiet
from ppgref.cli.accuracy import error_rates
from ppgref.cli.messages import say
from ppgref.cli.options import Output, Seed
from ppgref.cli.outputs import check_model
from ppgref.cli.reading import Reader, reads_files


@reads_files
def enroll(
    read: Reader,
    files: Annotated[list[Path], Argument(help="Your recordings, oldest first.")],
    output: Output,
    others: Annotated[
        Path | None, Option(help="Impostors, a folder for each person [default: BIDMC].")
    ] = None,
    seed: Seed = 0,
) -> None:
    """Train PulseID to tell one person from others."""
    from common.datasets import bidmc
    from ppgref.io.cohorts import read_cohort
    from pulseid import kind, personal

    check_model(output, "pulseid")
    enrolled = [(recording.ppg, recording.rate_hz) for recording in map(read, files)]
    if others is None:
        say("The impostors are BIDMC patients on another sensor, which flatters the error rates.")
        impostors = bidmc.load()
    else:
        impostors = read_cohort(others, fallback_hz=read.options.rate_hz)
    by_person: dict[str, list[personal.Signal]] = {}
    for record in impostors:
        by_person.setdefault(record.person, []).append((record.ppg, record.rate_hz))
    with quiet():
        model = personal.enroll(enrolled, list(by_person.values()), seed=seed)
    model.save(output)
    print(f"Threshold {model.info['threshold']:.3f}, AUC {model.info['auc']:.2f}")
    print(f"{error_rates(model)}\n{kind.CAUTION}\nSaved {output}")
