"""`ppgref verify`: whether a recording is of an enrolled person."""

import math
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from common.backend import quiet
from ppgref.cli.accuracy import error_rates
from ppgref.cli.options import File
from ppgref.cli.reading import Reader, reads_files


@reads_files
def verify(
    read: Reader, file: File, model: Annotated[Path, Option(help="What `enroll` wrote.")]
) -> None:
    """Decide whether a recording is of an enrolled person. Exits with 1 if it is not."""
    from common.saved import SavedModel
    from ppgref.verifying import verification
    from pulseid import kind

    enrolment = SavedModel.load(model)
    recording = read(file)
    with quiet():
        decision, obstacle = verification(enrolment, recording.ppg, recording.rate_hz)
    score = "No score" if math.isnan(decision.score) else f"Score {decision.score:.3f}"
    print(f"{score}, threshold {decision.threshold:.3f}")
    print("Accepted" if decision.accepted else "Rejected")
    print(obstacle or error_rates(enrolment))
    print(kind.CAUTION)
    if not decision.accepted:
        raise Exit(1)
