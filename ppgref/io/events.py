"""Logs with one row an event, in which the PPG and other signals take turns."""

from dataclasses import replace

import numpy as np

from ppgref.io import time_columns
from ppgref.io.source import Column

_JUDGED_ROWS = 200_000
_LEAST_EVENTS = 3
_LONG_STEP_QUANTILE = 0.9
_EVERY_ROW = 0.9  # a share that allows for damaged cells
_GAP_STEPS = 3.5  # this many usual steps without an event are a gap in a signal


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


def keep_rows_of(ppg: Column, others: list[Column], stamps: Column | None) -> None:
    """Leave one row for each sample of the PPG, with the other signals as they were just then.

    Without `stamps` or any other column of times, the order of the rows stands in for time.
    """
    has_ppg = np.isfinite(ppg.values)
    if stamps is None:
        at_ppg = {replace(column, values=column.values[has_ppg]): column for column in others}
        best = time_columns.best_time(list(at_ppg))
        stamps = at_ppg[best] if best else None
    times = stamps.values if stamps else np.arange(len(has_ppg), dtype=np.float64)
    ppg_times = _spread(times[has_ppg])
    for column in others:
        is_event = np.isfinite(column.values) & np.isfinite(times)
        is_on_ppg_rows = np.mean(np.isfinite(column.values[has_ppg])) > _EVERY_ROW
        if is_on_ppg_rows or is_event.sum() < _LEAST_EVENTS:
            column.values = column.values[has_ppg]
        else:
            column.rows_per_sample = len(ppg_times) / is_event.sum()
            column.values = _at(ppg_times, _spread(times[is_event]), column.values[is_event])
    ppg.values = ppg.values[has_ppg]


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
