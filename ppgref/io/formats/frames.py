"""Turn a table of typed cells, from JSON or Parquet, into columns.

A cell may hold a list: one value for each channel, a packet of samples, or further records.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ppgref.io.names import Role, names_time, role_of_name
from ppgref.io.source import Column, Source, check_size
from ppgref.io.tables import tagged
from ppgref.io.tables.cells import is_clock
from ppgref.io.tables.clock import ClockColumn

_MOST_CHANNELS_IN_A_CELL = 8
_JUDGED_CELLS = 2000


def from_frame(frame: pd.DataFrame) -> Source:
    frame = _without_lists(frame)
    check_size(len(frame), frame.shape[1])
    notes: list[str] = []
    columns = [_column(str(name), cells, notes) for name, cells in frame.items()]
    source = Source(columns, notes=tuple(notes))
    for column, (_, cells) in zip(source.columns, frame.items(), strict=True):
        if cells.dtype.kind == "O" and tagged.names_signals(_first_texts(cells)):
            codes, tags = pd.factorize(cells)
            coded = replace(column, values=np.where(codes < 0, np.nan, codes))
            return tagged.by_signal(source.with_columns([coded]), column.index, list(tags))
    return source


def holds_records(items: Any) -> bool:
    return len(items) > 0 and isinstance(items[0], dict)


def _is_list(cell: Any) -> bool:
    return isinstance(cell, list | np.ndarray)


def _first_texts(cells: pd.Series) -> list[str]:
    return [str(cell) for cell in cells.dropna().iloc[:_JUDGED_CELLS]]


def _column(name: str, cells: pd.Series, notes: list[str]) -> Column:
    if cells.dtype.kind == "M":
        elapsed = pd.to_datetime(cells, utc=True) - pd.Timestamp(0, tz="UTC")
        offset = cells.dropna().iloc[0].utcoffset() if cells.notna().any() else None
        offset_s = None if offset is None else offset.total_seconds()
        seconds = _floats(elapsed.dt.total_seconds())
        return Column(name, seconds, "s", is_clock=True, utc_offset_s=offset_s)
    if cells.dtype.kind == "m":
        return Column(name, _floats(cells.dt.total_seconds()), "s", is_clock=True)
    if cells.dtype.kind == "O":
        texts = _first_texts(cells)[:50]
        if sum(map(is_clock, texts)) > len(texts) / 2:
            clock = ClockColumn()
            clock.add(cells.astype(object))
            return clock.finish(name, notes)
    return Column(name, _floats(pd.to_numeric(cells.to_numpy(), errors="coerce")))


def _floats(numbers: Any) -> np.ndarray:
    return np.array(numbers, np.float64)


def _without_lists(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with a number or a text in every cell, and as many rows as that takes."""
    frame = frame.reset_index(drop=True)
    packets = []
    records = []
    for name in list(frame.select_dtypes(object, exclude="str")):
        is_list = frame[name].map(_is_list)
        if not is_list.any():
            continue
        lists = frame.loc[is_list, name]
        frame[name] = frame[name].mask(is_list)
        if frame[name].isna().all():
            del frame[name]
        items = lists.explode()
        first_item = next(iter(items.dropna()), "")
        if isinstance(first_item, dict):
            records.append(_inner_records(name, items.dropna()))
        elif _are_channels(name, lists):
            frame = frame.join(_channels(name, lists))
        elif _is_list(first_item):
            packets.append(_by_place_in_record(_channels(name, items.dropna())))
        elif not isinstance(first_item, str) or len(lists) > 1:  # not a lone list of labels
            packets.append(_by_place_in_record(items[lists.map(len) > 0].to_frame(name)))
    if not packets and not records:
        return frame
    if packets:
        records.append(pd.concat(packets, axis=1))  # packets of one length share their rows
    inner = pd.concat(records).sort_index(kind="stable").droplevel("place")
    return _without_lists(_with_outer_cells(inner, frame))


def _are_channels(name: str, lists: pd.Series) -> bool:
    """Whether short lists hold one instant of several channels, and not several instants."""
    first_lists = lists.iloc[:_JUDGED_CELLS]
    length = len(first_lists.iloc[0])
    if not 0 < length <= _MOST_CHANNELS_IN_A_CELL or first_lists.map(len).ne(length).mean() > 0.1:
        return False
    try:
        values = np.array([items for items in first_lists if len(items) == length], np.float64)
    except (TypeError, ValueError):
        return False
    if values.ndim > 2:
        return False
    if len(values) < 2 or length == 1 or (length == 3 and role_of_name(name) is Role.ACCEL):
        return True
    # In a packet, a sample is nearer to the next in its list than to its fellow in the next list.
    within_lists = np.nanmean(np.abs(np.diff(values, axis=1)))
    between_lists = np.nanmean(np.abs(np.diff(values, axis=0)))
    return bool(within_lists >= between_lists)


def _channels(name: str, lists: pd.Series) -> pd.DataFrame:
    channels = pd.DataFrame([list(items) for items in lists], index=lists.index)
    return channels.rename(columns=lambda number: f"{name}[{number}]")


def _inner_records(name: str, items: pd.Series) -> pd.DataFrame:
    """Records within records. Their time fields keep their names, so that lists share a clock."""
    inner = pd.json_normalize(items.tolist()).set_axis(items.index)
    inner = inner.rename(columns=lambda field: field if names_time(field) else f"{name}.{field}")
    return _by_place_in_record(inner)


def _by_place_in_record(rows: pd.DataFrame) -> pd.DataFrame:
    """Index rows by their record, and by how far through it they are."""
    by_record = pd.Series(0, rows.index).groupby(level=0)
    place = (by_record.cumcount().to_numpy() + 1) / by_record.transform("size").to_numpy()
    return rows.set_axis(pd.MultiIndex.from_arrays([rows.index, place], names=["record", "place"]))


def _with_outer_cells(inner: pd.DataFrame, outer: pd.DataFrame) -> pd.DataFrame:
    """Repeat each record's cells on its inner rows. An inner cell wins over its namesake."""
    rows = outer.join(inner, rsuffix=" (inner)")
    for name in outer.columns.intersection(inner.columns):
        rows[name] = rows.pop(f"{name} (inner)").combine_first(rows[name]).to_numpy()
    return rows
