"""`ppgref predict - --live`: rows as the samples arrive."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from common.errors import InputError
from ppgref.cli.accuracy import withheld_for_disagreeing
from ppgref.cli.heart_rates import disputed
from ppgref.cli.messages import say
from ppgref.cli.reading import Reader
from ppgref.cli.writing import write_csv

if TYPE_CHECKING:
    from common.saved import SavedModel
    from ppgref.io.arriving import Arriving, Samples


def of_stream(read: Reader, model: "SavedModel", raw: bool) -> None:
    from ppgref.io.iso_times import iso_times
    from ppgref.predicting import predict_stream

    rate_hz = read.options.rate_hz
    if rate_hz is None:
        raise InputError("A stream cannot wait to measure its rate; give it with --rate.")
    arriving = read.arriving()
    windows = answered = withheld = 0
    for table in predict_stream(_with_notes_said(arriving), rate_hz, model=model, raw=raw):
        table["time"] = iso_times(arriving.clock.start, table["start_s"])
        write_csv(table, header=not windows)
        windows += len(table)
        answered += table["hr_bpm"].count()
        withheld += disputed(table).sum()
    say(f"{answered} of {windows} windows got a heart rate.")
    if withheld:
        say(withheld_for_disagreeing(withheld))


def _with_notes_said(arriving: "Arriving") -> Iterator["Samples"]:
    """The stream's samples. What the reader chose is said as it goes, and any gaps at the end."""
    import numpy as np

    count = missing = 0
    for samples in arriving:
        while arriving.notes:
            say(f"stdin: {arriving.notes.pop(0)}")
        count += len(samples.ppg)
        missing += int(np.isnan(samples.ppg).any(axis=1).sum())
        yield samples
    if missing:
        say(f"stdin: The PPG lacks {missing:,} of its {count:,} samples.")
