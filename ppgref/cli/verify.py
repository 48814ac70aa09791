"""`ppgref verify`: whether a recording is of an enrolled person."""

from pathlib import Path
from typing import Annotated

from typer import Option

from common.backend import quiet
from ppgref.cli.accuracy import error_rates
from ppgref.cli.options import File
from ppgref.cli.reading import Reader, reads_files


@reads_files
def verify(
    read: Reader, file: File, model: Annotated[Path, Option(help="What `enroll` wrote.")]
) -> None:
    """Decide whether a recording is of an enrolled person."""
    from common.saved import SavedModel
    from pulseid import kind, personal

    enrolment = SavedModel.load(model)
    recording = read(file)
    with quiet():
        decision = personal.verify(enrolment, recording.ppg, recording.rate_hz)
    print(f"Score {decision.score:.3f}, threshold {decision.threshold:.3f}")
    print("Accepted" if decision.accepted else "Rejected")
    print(error_rates(enrolment))
    print(kind.CAUTION)
