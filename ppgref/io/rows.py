"""Make each row of a table one instant of the PPG."""

from dataclasses import replace

import numpy as np

from common.errors import InputError
from ppgref.io import holes, time_columns
from ppgref.io.names import Role, role_of
from ppgref.io.source import Column, Source, phrase

_JUDGED_ROWS = 200_000
_LEAST_EVENTS = 3
_LONG_STEP_QUANTILE = 0.9
_EVERY_ROW = 0.9  # a share that allows for damaged cells
_GAP_STEPS = 3.5  # this many usual steps without an event are a gap in a signal
_FULLY_TIMED = 0.9  # of the rows of such a table, more than this have a time
_TURN_ROWS = 5000  # that are judged
_LEAST_TIMES = 50  # to tell that signals take turns
_TURN_JUMP = 5  # from one signal to the next, in steps within a signal


def is_event_log(ppg: Column, others: list[Column]) -> bool:
    """Whether some signal has its values on rows that lack the PPG, and the other way round."""
    has_ppg = np.isfinite(ppg.values[:_JUDGED_ROWS])
    if has_ppg.all():
        return False
    for column in others:
        has_value = np.isfinite(column.values[:_JUDGED_ROWS])
        alone = np.count_nonzero(has_value & ~has_ppg)
        together = np.count_nonzero(has_value & has_ppg)
        is_on_every_row = together > _EVERY_ROW * np.count_nonzero(has_ppg)  # as a time is
        if alone >= _LEAST_EVENTS and alone > together and not is_on_every_row:
            return True
    return False


def without_other_events(source: Source, ppg: Column, stamps: Column | None) -> Source:
    """Of a log with a row an event, the PPG's rows, with the other signals as they were just then.

    Without `stamps` or any other column of times, the order of the rows stands in for time.
    """
    others = source.beside(ppg)
    if ppg.rate_hz is not None or not is_event_log(ppg, others):
        return source
    has_ppg = np.isfinite(ppg.values)
    on_ppg_rows = _with_rows(source, has_ppg)
    if stamps not in others:
        best = time_columns.best_time([on_ppg_rows.columns[column.index] for column in others])
        stamps = source.columns[best.index] if best else None
    times = stamps.values if stamps else np.arange(len(ppg), dtype=np.float64)
    ppg_times = _spread(times[has_ppg])
    interpolated = []
    for column in others:
        is_event = np.isfinite(column.values) & np.isfinite(times)
        is_on_ppg_rows = np.mean(np.isfinite(column.values[has_ppg])) > _EVERY_ROW
        if not is_on_ppg_rows and is_event.sum() >= _LEAST_EVENTS:
            values = _at(ppg_times, _spread(times[is_event]), column.values[is_event])
            rows_per_sample = len(ppg_times) / is_event.sum()
            interpolated.append(replace(column, values=values, rows_per_sample=rows_per_sample))
    note = "The signals have rows of their own, and were aligned with the PPG's."
    return on_ppg_rows.with_columns(interpolated).with_notes(note)


def _spread(times: np.ndarray) -> np.ndarray:
    """Times for samples that came in packets, each stamped with the time of its last sample."""
    last_of_packet = np.flatnonzero(np.diff(times, append=np.inf) != 0)
    if len(last_of_packet) < 2:
        return times
    packet_times = times[last_of_packet]
    before_first = 2 * packet_times[0] - packet_times[1]
    rows = np.arange(len(times))
    return np.interp(rows, np.append(-1, last_of_packet), np.append(before_first, packet_times))


def _at(wanted_times: np.ndarray, times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A signal at other times, NaN in its gaps and well beyond its ends."""
    order = np.argsort(times, kind="stable")
    times, values = times[order], values[order]
    steps = np.diff(times)
    usual_step = max(
        np.quantile(steps, _LONG_STEP_QUANTILE), np.median(np.abs(np.diff(wanted_times)))
    )
    reach = _GAP_STEPS * usual_step / 2
    following = np.searchsorted(times, wanted_times).clip(1, len(times) - 1)
    distance = np.minimum(
        np.abs(times[following] - wanted_times), np.abs(times[following - 1] - wanted_times)
    )
    return np.where(distance <= reach, np.interp(wanted_times, times, values), np.nan)


def without_markers(source: Source, wave: Column) -> Source:
    markers = [] if role_of(wave) is Role.ECG else holes.marker_values(wave.values)
    if not markers:
        return source
    inserted = source.inserted_markers if len(source.columns) == 1 else ()
    cleaned = replace(wave, values=holes.without_markers(wave.values, markers, inserted))
    shown = phrase([f"{marker:.10g}" for marker in markers])
    note = f"In column {wave.label}, {shown} is a marker and not a sample."
    return source.with_columns([cleaned]).with_notes(note)


def without_untimed_rows(source: Source, stamps: Column, signal: Column) -> Source:
    """Without rows that have neither a time nor a sample, or a footer below a fully timed table."""
    is_timed = np.isfinite(stamps.values)
    if is_timed.all() or not is_timed.any():
        return source
    is_kept = is_timed | np.isfinite(signal.values)
    if is_timed[is_kept].mean() > _FULLY_TIMED:
        footer_rows = is_timed[::-1].argmax()
        is_kept[len(is_kept) - footer_rows :] = False
    return _with_rows(source, is_kept)


def _with_rows(source: Source, is_kept: np.ndarray) -> Source:
    """Some rows of the columns that are as long as `is_kept`."""
    count = np.count_nonzero(is_kept)
    rows = slice(count) if is_kept[:count].all() else is_kept  # a slice copies nothing
    table = [column for column in source.columns if len(column) == len(is_kept)]
    return source.with_columns(replace(column, values=column.values[rows]) for column in table)


def check_one_signal(stamps: Column, ppg: Column) -> None:
    """Refuse a column in which several signals take turns, a row each for every time."""
    new_times = np.flatnonzero(np.diff(stamps.values[:_TURN_ROWS]))
    turns = int(np.median(np.diff(new_times))) if len(new_times) > _LEAST_TIMES else 1
    if turns == 1:
        return
    values = ppg.values[:_TURN_ROWS]
    step_to_next_turn = np.nanmean(np.abs(values[turns:] - values[:-turns]))
    step_to_next_row = np.nanmean(np.abs(np.diff(values)))
    if step_to_next_turn < step_to_next_row / _TURN_JUMP:
        raise InputError(
            f"Column {ppg.label} holds {turns} signals in turn, a row each; tag each row with a "
            "word such as ppg or acc, or save each signal as a column of its own."
        )
