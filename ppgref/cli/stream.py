"""`ppgref predict - --live`: rows as the samples arrive."""

from typing import TYPE_CHECKING

from common.errors import InputError
from ppgref.cli.accuracy import withheld_for_disagreeing
from ppgref.cli.heart_rates import disputed, write_csv
from ppgref.cli.reading import Reader, say

if TYPE_CHECKING:
    from common.saved import SavedModel


def of_stream(read: Reader, model: "SavedModel", raw: bool) -> None:
    from ppgref.predicting import predict_stream

    if read.rate_hz is None:
        raise InputError("A stream cannot wait to measure its rate; give it with --rate.")
    windows = answered = withheld = 0
    for table in predict_stream(read.arriving(), read.rate_hz, model=model, raw=raw):
        write_csv(table, header=not windows)
        windows += len(table)
        answered += table["hr_bpm"].count()
        withheld += disputed(table).sum()
    say(f"{answered} of {windows} windows got a heart rate.")
    if withheld:
        say(withheld_for_disagreeing(withheld))
