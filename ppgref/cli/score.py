"""`ppgref score`: errors against a reference."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from common.backend import quiet, set_defaults
from common.errors import InputError
from ppgref.cli import heart_rates
from ppgref.cli.options import ONE_THREAD, Files, Live, Model, Raw
from ppgref.cli.reading import STANDARD_INPUT, Reader, reads_files
from ppgref.cli.references import ReferenceOptions
from ppgref.cli.study import Result, Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from common.saved import SavedModel


@reads_files
def score(
    read: Reader,
    files: Files,
    reference: Annotated[
        str | None,
        Option(help="A file of an ECG, beats or heart rates, or a column [found in FILES]."),
    ] = None,
    reference_column: Annotated[str | None, Option(help="The column of that file.")] = None,
    reference_rate: Annotated[
        float | None, Option(help="Its values a second, where it does not say.")
    ] = None,
    shift: Annotated[
        float | None, Option(help="Seconds from the PPG's start to that file's [by their clocks].")
    ] = None,
    model: Model = "tracker",
    live: Live = False,
    raw: Raw = False,
    plot: Annotated[Path | None, Option(help="Also draw a Bland-Altman plot as PNG.")] = None,
) -> None:
    """Write a model's errors against an ECG, beat intervals or a list of rates, as CSV."""
    set_defaults(ONE_THREAD)
    from ppgref.predicting import checked_model

    saved = checked_model(model, live)
    is_a_file = reference and Path(reference).exists()
    if STANDARD_INPUT in files and not is_a_file:
        raise InputError("Standard input is read only once; give --reference a file.")
    study = Study(read, files, plot)
    if is_a_file and len(study.recordings) > 1:
        raise InputError(
            f"One file cannot be the reference of {len(study.recordings)} recordings; give "
            "--reference the name that each one's has beside it, such as '*_ibi.csv'."
        )
    references = ReferenceOptions(reference, reference_column, reference_rate, shift)
    study.write(partial(_scored, references, saved, live, raw))


def _scored(
    references: ReferenceOptions,
    model: "SavedModel",
    live: bool,
    raw: bool,
    read: Reader,
    files: list[Path],
) -> Result:
    import pandas as pd

    from ppgref import scoring
    from ppgref.panels import draw_estimate

    recording = read(files)
    truth = references.of(files[0], recording)
    with quiet():
        result = scoring.score(
            recording.ppg,
            recording.rate_hz,
            recording.accel,
            ecg=truth.ecg,
            ecg_rate_hz=truth.ecg_rate_hz,
            ecg_start_s=truth.ecg_start_s,
            beats_s=truth.beats_s,
            hr_bpm=truth.hr_bpm,
            hr_time_s=truth.hr_time_s,
            model=model,
            live=live,
            raw=raw,
            is_aligned=references.shift_s is not None,
        )

    def figure(title: str) -> "Figure":
        from ppgref.picture import agreement

        return agreement(result, title)

    sentences = [
        heart_rates.summary(recording, result.table),
        f"The reference covers {result.windows} of {len(result.table)} windows.",
    ]
    table = pd.DataFrame([result]).drop(columns="table")
    return Result(table, sentences, partial(draw_estimate, result.table), figure)
