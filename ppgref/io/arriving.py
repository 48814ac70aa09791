"""Read a table while it is still being written, such as a sensor's output on standard input.

It takes a file's steps in pieces: `sliding` fits the clock and the grid to the latest rows, and
the channels are chosen as soon as they show a pulse.
"""

import codecs
import io
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from common.errors import InputError
from common.windows import WINDOW_S
from ppgref.io import channels, content, rows
from ppgref.io.clock import fit_clock
from ppgref.io.formats.decoding import encoding_of
from ppgref.io.formats.text import INSERTED_MARKERS
from ppgref.io.options import Options
from ppgref.io.roles import find_roles, with_pulse_channels
from ppgref.io.sliding import SlidingGrid
from ppgref.io.source import Column, Source
from ppgref.io.tables.table import Table, open_table

_READ_BYTES = 1 << 16
_LONGEST_LINE = 1 << 20
_LONGEST_WAIT_S = 120  # of samples that are kept while no channel shows a pulse
_GAP_PIECE = 1 << 16  # missing samples given at once


class Samples(NamedTuple):
    ppg: np.ndarray  # (samples, channels)
    accel: np.ndarray | None  # (samples, axes)


class Arriving:
    """The samples of delimited text as they arrive, at `options.rate_hz`, in constant memory.

    Making one waits for the first window's rows. `notes` grows with each choice.
    """

    def __init__(self, stream: io.BufferedIOBase, options: Options) -> None:
        assert options.rate_hz is not None
        self._rate_hz = options.rate_hz
        self._options = options
        blocks = _arriving_lines(stream)
        self._table = _open(_first_window(blocks, self._rate_hz), blocks, options.decimal)
        self._head = self._parsed(next(self._table.body))
        with np.errstate(all="ignore"):
            self._roles = find_roles(self._head, options)
            self.clock = fit_clock(self._roles, options)
        lead = self._head.columns[self._roles.lead.index]
        if rows.is_event_log(lead, self._head.beside(lead)):
            raise _not_a_plain_table()
        self.notes = [*self._roles.source.notes, *self.clock.notes]

    def __iter__(self) -> Iterator[Samples]:
        grid = SlidingGrid(self._roles, self.clock)
        pieces = grid.pieces(chain([self._head], map(self._parsed, self._table.body)))
        dropped, waiting, latest = self._until_a_pulse_shows(pieces)
        ppg, signs, accel = self._chosen(latest)

        lost = (
            np.full((min(_GAP_PIECE, dropped - done), waiting.shape[1]), np.nan)
            for done in range(0, dropped, _GAP_PIECE)
        )
        for piece in chain(lost, [waiting], pieces):
            yield Samples(piece[:, ppg] * signs, piece[:, accel] if accel else None)

    def _parsed(self, block: str) -> Source:
        return replace(self._table.parse(iter([block])), inserted_markers=INSERTED_MARKERS)

    def _until_a_pulse_shows(
        self, pieces: Iterator[np.ndarray]
    ) -> tuple[int, np.ndarray, np.ndarray]:
        """How many samples were too old to keep, those that wait, and the last to be judged.

        A lone channel leaves nothing to choose, so it need not wait.
        """
        window = round(WINDOW_S * self._rate_hz)
        longest = round(_LONGEST_WAIT_S * self._rate_hz)
        waiting = np.empty((0, len(self._head.columns)))
        dropped = unjudged = 0
        last_score = 0.0
        for piece in pieces:
            waiting = np.vstack([waiting, piece])
            unjudged += len(piece)
            if unjudged < window:
                continue
            if len(self._roles.ppg) == 1:
                break
            latest = waiting[-unjudged:]
            waves = [latest[:, wave.index] for wave in self._roles.ppg]
            score = max(content.pulse_score(wave, self._rate_hz) for wave in waves)
            # The jolt of putting a sensor on can pass for a faint pulse, but only once.
            if score > content.PULSE or min(score, last_score) > content.NO_PULSE:
                break
            last_score = score
            unjudged = 0
            dropped += max(len(waiting) - longest, 0)
            waiting = waiting[-longest:]
        return dropped, waiting, waiting[-max(unjudged, window) :]

    @np.errstate(all="ignore")
    def _chosen(self, judged: np.ndarray) -> tuple[list[int], list[int], list[int]]:
        """The indexes of the PPG's channels, their signs, and the indexes of the axes."""

        def on_grid(columns: list[Column]) -> list[Column]:
            return [replace(column, values=judged[:, column.index]) for column in columns]

        first = self._roles
        roles = replace(
            first,
            lead=on_grid([first.lead])[0],
            ppg=on_grid(first.ppg),
            spare=on_grid(first.spare),
            accel=on_grid(first.accel),
        )
        roles = with_pulse_channels(roles, self._rate_hz, self._options)
        opposite = channels.upside_down(roles.ppg, self._rate_hz)
        self.notes += roles.notes
        if opposite:
            self.notes.append(channels.turned_over(opposite, roles.ppg[0]))
        signs = [-1 if wave in opposite else 1 for wave in roles.ppg]
        return [wave.index for wave in roles.ppg], signs, [axis.index for axis in roles.accel]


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
            yield lines.removeprefix("\ufeff") + line_break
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


def _open(first_block: str, blocks: Iterator[str], decimal: str | None) -> Table:
    is_json = first_block.lstrip().startswith(("{", "[{"))
    table = None if is_json else open_table(chain([first_block], blocks), decimal)
    if not isinstance(table, Table) or table.tag_index is not None:
        raise _not_a_plain_table()
    return table


def _not_a_plain_table() -> InputError:
    return InputError(
        "A stream must be delimited text with every signal on every row; write it so, or save "
        "it and give the file."
    )
