"""The command that writes each beat of a recording, or their variability."""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from common.backend import set_defaults
from ppgref.cli.options import ONE_THREAD, Files
from ppgref.cli.reading import Reader, on_disk, reads_files
from ppgref.cli.study import Result, Study

if TYPE_CHECKING:
    from ppgref.beat_finding import Beats
    from ppgref.io.recording import Recording
    from ppgref.io.source import Start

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
    files: Files,
    summary: Annotated[
        bool, Option("--summary", help="Instead, write one row with RMSSD and SDNN.")
    ] = False,
    stretch: Annotated[
        float | None, Option(help="Instead, write such a row for every so many seconds.")
    ] = None,
    plot: Annotated[Path | None, Option(help="Also draw the intervals as PNG.")] = None,
) -> None:
    """Write each beat's time and interval as CSV, from a PPG or from a list of intervals."""
    set_defaults(ONE_THREAD)  # before NumPy is imported
    from ppgref.stretches import check_length

    check_length(stretch)
    Study(read, files, plot).write(partial(_rows, summary, stretch), DECIMALS)


def _rows(summary: bool, stretch_s: float | None, read: Reader, files: list[Path]) -> Result:
    from ppgref.io.errors import BeatListError
    from ppgref.io.iso_times import iso_times
    from ppgref.panels import draw_intervals

    with on_disk(files) as paths:
        try:
            found, start, sentence = _of_ppg(read(paths), stretch_s)
        except BeatListError:
            found, start, sentence = _of_list(paths[0], stretch_s)
    sentences = [sentence, _about_variability(found)] if len(found.time_s) else [sentence]
    if summary or stretch_s:
        table = found.stretches
    else:
        table = found.table.assign(time=iso_times(start, found.time_s))
    return Result(table, sentences, partial(draw_intervals, found.table))


def _of_ppg(recording: "Recording", stretch_s: float | None) -> tuple["Beats", "Start", str]:
    from ppgref import beat_finding

    ppg, rate_hz, accel = recording.ppg, recording.rate_hz, recording.accel
    found = beat_finding.beats(ppg, rate_hz, accel, stretch_s=stretch_s)
    sentence = _about_beats(recording, found) if len(found.time_s) else _why_no_beats(recording)
    return found, recording.clocks, sentence


def _of_list(path: Path, stretch_s: float | None) -> tuple["Beats", "Start", str]:
    from ppgref.beat_finding import listed_beats
    from ppgref.io.beats import read_beat_list

    time_s, start = read_beat_list(path, column=None, unit=None)
    sentence = f"The file was read as a list of {len(time_s):,} beats; give --rate if it is a PPG."
    return listed_beats(time_s, stretch_s), start, sentence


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
