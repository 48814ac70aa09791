"""The command that writes each beat of a recording, or their variability."""

import math
import sys
from typing import TYPE_CHECKING, Annotated

from typer import Option

from common.backend import set_defaults
from ppgref.cli.options import ONE_THREAD, File
from ppgref.cli.reading import Reader, reads_files, say

if TYPE_CHECKING:
    from ppgref.beat_finding import Beats
    from ppgref.io.recording import Recording

DECIMALS = {
    "time_s": 4,
    "interval_ms": 1,
    "quality": 2,
    "start_s": 2,
    "end_s": 2,
    "rmssd_ms": 1,
    "sdnn_ms": 1,
    "used_share": 3,
    "used_s": 1,
}


@reads_files
def beats(
    read: Reader,
    file: File,
    summary: Annotated[
        bool, Option("--summary", help="Instead, write one row with RMSSD and SDNN.")
    ] = False,
    stretch: Annotated[
        float | None, Option(help="Instead, write such a row for every so many seconds.")
    ] = None,
) -> None:
    """Write the time of each beat and the interval before it as CSV, or their variability."""
    set_defaults(ONE_THREAD)  # before NumPy is imported
    from ppgref import beat_finding

    recording = read(file)
    found = beat_finding.beats(recording.ppg, recording.rate_hz, recording.accel, stretch_s=stretch)
    if len(found.time_s):
        say(_about_beats(recording, found))
        say(_about_variability(found))
    else:
        say(_why_no_beats(recording))
    table = found.stretches if summary or stretch else found.table
    table.round(DECIMALS).to_csv(sys.stdout, index=False, lineterminator="\n")


def _about_beats(recording: "Recording", found: "Beats") -> str:
    channels = recording.ppg.shape[1]
    source = f" in PPG channel {found.channel + 1} of {channels}" if channels > 1 else ""
    sentence = f"{len(found.time_s):,} beats{source}."
    if buried := found.table["quality"].isna().sum():
        sentence += f" {buried:,} do not stand out, and were placed by the heart rate."
    return sentence


def _about_variability(found: "Beats") -> str:
    used = f"{found.used_share:.0%} of the intervals ({found.used_s:,.0f} s)"
    if math.isnan(found.rmssd_ms):
        return (
            f"No RMSSD or SDNN for the recording: {used} can be trusted, which is too few. "
            "Record a minute or more at rest, or look for still parts with --stretch."
        )
    return f"RMSSD {found.rmssd_ms:.1f} ms and SDNN {found.sdnn_ms:.1f} ms, from {used}."


def _why_no_beats(recording: "Recording") -> str:
    import numpy as np

    from common.windows import window_starts
    from ppgref.causes import why_no_rate

    windows = len(window_starts(len(recording.ppg), recording.rate_hz))
    cause = why_no_rate(recording.ppg, recording.rate_hz, is_answered=np.zeros(windows, bool))
    return f"No beats were found. {cause}"
