"""Read a table while it is still being written, such as a sensor's output on standard input."""

import codecs
import io
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from common.errors import InputError
from common.windows import WINDOW_S
from ppgref.io import channels, choosing, events, holes
from ppgref.io.formats.decoding import encoding_of
from ppgref.io.grid import rough_period
from ppgref.io.names import time_unit_in
from ppgref.io.options import Options
from ppgref.io.source import MAX_SAMPLES, Column, Source
from ppgref.io.tables.table import Table, open_table
from ppgref.io.timing import UNEVEN_NOTE

_READ_BYTES = 1 << 16
_LONGEST_LINE = 1 << 20
_LEAST_GAP_S = 0.25  # a receiver's stamps jitter, and a stream cannot wait to see them catch up
_GAP_STEPS = 2.5
_GAP_PIECE = 1 << 16  # missing samples given at once


class Samples(NamedTuple):
    ppg: np.ndarray  # (samples, channels)
    accel: np.ndarray | None  # (samples, axes)


def read_arriving(
    stream: io.BufferedIOBase, options: Options, notes: list[str]
) -> Iterator[Samples]:
    """The samples of delimited text as they arrive, at `options.rate_hz`, in constant memory.

    The first window's rows settle the columns and the markers by the rules for a file, and fill
    `notes`.
    """
    rate_hz = options.rate_hz
    assert rate_hz is not None
    blocks = _arriving_lines(stream)
    table = _open(chain([_first_window(blocks, rate_hz)], blocks), options.decimal)
    head = table.parse(iter([next(table.body)]))
    ppg, accel, stamps = _choose(head, table, options, notes)
    markers = {index: holes.marker_values(head[index].values) for index in ppg}
    for index in ppg:
        head[index].values = holes.without_markers(head[index].values, markers[index], len(head))
    upside_down = channels.upside_down([head[index] for index in ppg], rate_hz, notes)
    signs = [-1 if head[index] in upside_down else 1 for index in ppg]

    gaps = _Gaps(stamps.values, rate_hz) if stamps else None
    recent = np.empty((0, len(ppg) + len(accel)))
    limit = holes.longest_hole(rate_hz)
    for columns in chain([head], (table.parse(iter([block])) for block in table.body)):
        waves = [holes.without_markers(columns[i].values, markers[i], len(head)) for i in ppg]
        rows = np.column_stack(waves + [columns[index].values for index in accel])
        time = columns[stamps.index].values if stamps else np.empty(0)
        for piece in gaps.around(rows, time) if gaps else [rows]:
            # The sample after a hole may not have come yet, so the one before it is held.
            with_recent = np.vstack([recent, np.where(np.isinf(piece), np.nan, piece)])
            held = pd.DataFrame(with_recent).ffill(limit=limit).to_numpy()[len(recent) :]
            recent = with_recent[-limit:]
            yield Samples(signs * held[:, : len(ppg)], held[:, len(ppg) :] if accel else None)


def _arriving_lines(stream: io.BufferedIOBase) -> Iterator[str]:
    """Blocks of whole lines, each as soon as it is there."""
    decoder = None
    unfinished = ""
    while chunk := stream.read1(_READ_BYTES):
        if decoder is None:
            characters = codecs.getincrementaldecoder(encoding_of(chunk))("replace")
            decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        lines, line_break, unfinished = (unfinished + decoder.decode(chunk)).rpartition("\n")
        if len(unfinished) > _LONGEST_LINE:
            raise InputError("The stream has no line breaks; write one sample a line.")
        if line_break:
            yield lines + line_break
    if unfinished:
        yield unfinished + "\n"


def _first_window(blocks: Iterator[str], rate_hz: float) -> str:
    """The text that comes before the first window can be complete."""
    text = ""
    for block in blocks:
        text += block
        if text.count("\n") >= WINDOW_S * rate_hz:
            break
    if not text.strip():
        raise InputError("Nothing came on standard input; pipe samples in, one a line.")
    return text


def _open(blocks: Iterator[str], decimal: str | None) -> Table:
    first_block = next(blocks)
    is_json = first_block.lstrip().startswith(("{", "[{"))
    table = None if is_json else open_table(chain([first_block], blocks), decimal)
    if not isinstance(table, Table):
        raise _not_a_plain_table()
    return table


def _not_a_plain_table() -> InputError:
    return InputError(
        "A stream must be delimited text with every signal on every row; write it so, or save "
        "it and give the file."
    )


def _choose(
    head: list[Column], table: Table, options: Options, notes: list[str]
) -> tuple[list[int], list[int], Column | None]:
    """The indexes of the PPG's channels and of the axes, and the first rows' times if any."""
    source = Source([replace(column, values=column.values.copy()) for column in head])
    with np.errstate(all="ignore"):
        unit = time_unit_in(options.time_unit or "")
        chosen, lead, clock = choosing.choose(
            source, options.choices(source), options.rate_hz, unit
        )
        stamps = None if clock.time_index is None else head[clock.time_index]
        if events.is_event_log(head[lead.index], head):
            raise _not_a_plain_table()
    # A stream's rows are taken as they come.
    notes += [note for note in table.notes + source.notes if note != UNEVEN_NOTE]
    ppg = [column.index for column in chosen["--column"]]
    accel = [column.index for column in chosen.get("--accel", [])]
    return ppg, accel, stamps


class _Gaps:
    """Puts missing samples where the timestamps jump."""

    def __init__(self, first_stamps: np.ndarray, rate_hz: float) -> None:
        stamps = np.maximum.accumulate(first_stamps[np.isfinite(first_stamps)])
        steps = np.diff(stamps)
        self._period = rough_period(stamps)
        self._usual_step = float(np.median(steps[steps > 0]))  # of a row, or of a packet of rows
        self._least_gap = max(_GAP_STEPS * self._usual_step, _LEAST_GAP_S * rate_hz * self._period)
        self._latest = np.nan

    def around(self, rows: np.ndarray, stamps: np.ndarray) -> Iterator[np.ndarray]:
        """The rows (n, columns) in pieces, with pieces of NaN for the gaps."""
        known = pd.Series(np.append(self._latest, stamps)).ffill().to_numpy()
        self._latest = known[-1]
        steps = np.diff(known)
        first = 0
        for row in np.flatnonzero(steps > self._least_gap).tolist():
            yield rows[first:row]
            first = row
            lost = (steps[row] - self._usual_step) / self._period
            if not lost < MAX_SAMPLES:
                raise InputError(
                    "The time jumps by more than the limit for gaps; give --time none to pass "
                    "over the timestamps."
                )
            for done in range(0, round(lost), _GAP_PIECE):
                yield np.full((min(_GAP_PIECE, round(lost) - done), rows.shape[1]), np.nan)
        yield rows[first:]
