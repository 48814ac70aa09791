"""Tables in which a word on each row says which signal the row belongs to."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ppgref.io.names import Role, names_counter, names_time, role_of, role_of_name, words
from ppgref.io.source import Column, Source, check_size, phrase, plain
from ppgref.io.stamps import direction
from ppgref.io.tables.cells import is_missing, is_value

_LEAST_ROWS = 20  # a rarer word is a remark, or a header that comes again
_MOST_TAGS = 32
_JUMP = 5  # times the usual step


def names_signals(cells: Sequence[str]) -> bool:
    """Whether the first cells of a column may be tags: signals' names, or words that take turns."""
    common = [tag for tag, rows in Counter(cells).most_common(_MOST_TAGS) if rows > _LEAST_ROWS]
    if any(is_value(tag) or is_missing(tag) for tag in common):
        return False
    changes = sum(one != other for one, other in pairwise(cells))
    take_turns = len(common) > 1 and changes > _MOST_TAGS
    return take_turns or any(role_of_name(tag) is not Role.UNKNOWN for tag in common)


def by_signal(source: Source, tag_index: int, tags: list[str]) -> Source:
    """Give each signal columns of its own, which are empty on the rows of the others.

    The column `tag_index` holds each row's place in `tags`. A table of one signal stays as it is.
    """
    columns = source.columns
    tag_column = columns[tag_index]
    rows_of = _rows_by_tag(tag_column.values, tags)
    untagged = source.with_columns([replace(tag_column, values=np.full(len(tag_column), np.nan))])
    if len(rows_of) < 2:
        return untagged
    others = [column for column in columns if column is not tag_column]
    shared = [column for column in others if _orders_rows(column, next(iter(rows_of.values())))]
    signals = [column for column in others if column not in shared]
    if not _are_of_signals(rows_of, signals):
        return untagged

    separated: list[Column] = []
    for tag, is_its_row in rows_of.items():
        filled = [column for column in signals if np.isfinite(column.values[is_its_row]).any()]
        check_size(len(is_its_row), len(separated) + len(filled))
        for number, column in enumerate(filled):
            name = tag if len(filled) == 1 else _name_within(tag, column.name, number)
            values = np.where(is_its_row, column.values, np.nan)
            separated.append(replace(column, name=name, values=values))
    shown = phrase([plain(tag).partition(" (")[0] for tag in rows_of])
    note = f"The rows are tagged by signal, as {shown}."
    return replace(source, columns=shared + separated).with_notes(note)


def _rows_by_tag(codes: np.ndarray, tags: list[str]) -> dict[str, np.ndarray]:
    """Whether each row has a tag, for each common one. 'PPG' and 'ppg.' are the same tag."""
    counts = np.bincount(codes[np.isfinite(codes)].astype(int), minlength=len(tags))
    spellings = defaultdict(list)
    for code, tag in enumerate(tags):
        spellings[words(str(tag))].append(code)
    return {
        str(tags[max(alike, key=counts.__getitem__)]): np.isin(codes, alike)
        for alike in spellings.values()
        if counts[alike].sum() > _LEAST_ROWS
    }


def _are_of_signals(rows_of: dict[str, np.ndarray], columns: list[Column]) -> bool:
    """Whether the tags tell signals apart, and are not labels on the rows of one signal."""
    is_first = next(iter(rows_of.values()))
    tag_changes = is_first[1:] != is_first[:-1]
    are_stretches = np.count_nonzero(tag_changes) <= _MOST_TAGS
    if any(role_of_name(tag) is Role.PPG for tag in rows_of):
        return not (are_stretches and any(role_of(column) is Role.PPG for column in columns))
    if are_stretches:
        return False
    for column in columns:  # under unknown tags, signals show in a jump wherever the tag changes
        step_at_change = np.nanmean(np.abs(np.diff(column.values)[tag_changes]))
        step_within_tag = np.nanmean(np.abs(np.diff(column.values[is_first])))
        if step_at_change > _JUMP * step_within_tag > 0:
            return True
    return False


def _orders_rows(column: Column, is_of_one_tag: np.ndarray) -> bool:
    """Whether a column is a time or a counter, which belongs to every signal."""
    if column.is_clock or names_time(column.name):
        return True
    may_count = not column.name or names_counter(column.name)
    return may_count and direction(column.values[is_of_one_tag]) != 0


def _name_within(tag: str, name: str, number: int) -> str:
    return f"{tag}.{name}" if name else f"{tag}[{number}]"
