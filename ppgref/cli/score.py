"""`ppgref score`: errors against a reference."""

from pathlib import Path
from typing import Annotated

from typer import Option

from common.backend import quiet, set_defaults
from common.errors import InputError
from ppgref.cli import heart_rates
from ppgref.cli.options import ONE_THREAD, File, Live, Model, Raw
from ppgref.cli.outputs import check_plot
from ppgref.cli.reading import STANDARD_INPUT, Reader, reads_files, say
from ppgref.cli.references import reference_for


@reads_files
def score(
    read: Reader,
    file: File,
    reference: Annotated[
        str | None,
        Option(help="A file of an ECG, beats or heart rates, or a column of FILE [found in FILE]."),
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
    import pandas as pd

    from ppgref import scoring
    from ppgref.predicting import checked_model

    if plot:
        check_plot(plot)
    saved = checked_model(model, live)
    if file == STANDARD_INPUT and not (reference and Path(reference).exists()):
        raise InputError("Standard input is read only once; give --reference a file.")
    recording = read(file)
    truth = reference_for(file, recording, reference, reference_column, reference_rate, shift)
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
            model=saved,
            live=live,
            raw=raw,
        )
    say(heart_rates.summary(recording, result.table))
    say(f"The reference covers {result.windows} of {len(result.table)} windows.")
    heart_rates.write_csv(pd.DataFrame([result]).drop(columns="table"))
    if plot:
        from ppgref.picture import agreement

        heart_rates.save_plot(agreement(result, heart_rates.title_of(file)), plot)
