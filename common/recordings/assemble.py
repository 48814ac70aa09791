"""Go from a file's columns to signals on one grid, following the user's choices first."""

import numpy as np

from common.errors import InputError
from common.recordings import align, content, roles, timing
from common.recordings.names import Role, role_of
from common.recordings.source import Column, Source, describe
from common.recordings.timing import Timing

RATE_LIMITS_HZ = (8, 100_000)
_COMPANIONS = {
    "--accel": ("accelerometer", roles.accel_columns),
    "--ecg": ("ECG", roles.ecg_columns),
    "--abp": ("arterial pressure", roles.abp_columns),
}

Choices = dict[str, list[Column] | None]  # by option; None is open, and [] is switched off


def assemble(
    source: Source, given: Choices, rate_hz: float | None, time_unit: str | None
) -> tuple[dict[str, np.ndarray], Timing]:
    """The signals (samples, channels) by option, and their timing. Adds to the source's notes."""
    notes = source.notes
    taken = [column for columns in given.values() for column in columns or []]
    free = [c for c in source.columns if c not in taken and np.isfinite(c.values).any()]
    candidates = given["--column"] or roles.ppg_candidates(
        [column for column in source.columns if column not in taken]
    )
    if len({column.rate_hz for column in candidates}) > 1 and not given["--column"]:
        fastest_hz = max(column.rate_hz or 0 for column in candidates)
        candidates = roles.choose_ppg(candidates, fastest_hz, [])
    lead = max(candidates, key=lambda column: len(column.values))
    beside = [c for c in free if len(c.values) == len(lead.values) and c not in candidates]
    clock = _timing(source, lead, candidates, beside, given["--time"], rate_hz, time_unit)

    if given["--column"]:
        chosen = {"--column": candidates}
        _accept_ppg(candidates, clock.rate_hz, notes)
    else:
        candidates = [column for column in candidates if len(column.values) == len(lead.values)]
        chosen = {"--column": roles.choose_ppg(candidates, clock.rate_hz, notes)}
    file_hz = lead.rate_hz or source.rate_hz or clock.rate_hz
    free = [column for column in free if column not in chosen["--column"]]
    for option, (what, find) in _COMPANIONS.items():
        columns = given[option]
        if columns is None:
            columns = find([c for c in free if align.can_align(c, lead)])
            if not columns and (others := find(free)):
                notes.append(f"The {what} in {describe(others)} has no known rate, and is unused.")
        if columns:
            chosen[option] = columns
            notes.append(f"The {what} is {describe(columns)}.")

    for column in set(source.columns).difference([lead], *chosen.values()):
        column.values = np.empty(0)  # make room for the result
    signals = {
        option: _stack(columns, option, lead, file_hz, clock, notes)
        for option, columns in chosen.items()
    }
    if missing := np.count_nonzero(np.isnan(signals["--column"]).any(axis=1)):
        notes.append(f"The PPG lacks {missing:,} of its {len(signals['--column']):,} samples.")
    return signals, clock


def _timing(
    source: Source,
    lead: Column,
    waves: list[Column],
    beside: list[Column],
    time: list[Column] | None,
    rate_hz: float | None,
    unit: str | None,
) -> Timing:
    """The timing of the `lead` column, from the options and the columns `beside` it."""
    stated_hz = lead.rate_hz or timing.stated_rate_hz(source)
    stamps = timing.best_time(beside) if time is None else next(iter(time), None)
    if stamps and len(stamps.values) != len(lead.values):
        raise InputError(f"Column {stamps.label} is not as long as the PPG; give --time another.")
    could_be_bpm = role_of(lead) is not Role.PPG and content.in_bpm_range(lead.values)
    is_timed = stamps is not None and (unit or timing.is_informative(stamps))
    if could_be_bpm and not (rate_hz or stated_hz or is_timed):
        raise InputError(
            f"The file gives no sampling rate, and column {lead.label} may hold heart rates in "
            "bpm; export the raw PPG waveform, or give --rate if it is one."
        )
    if stamps:
        align.drop_untimed_rows(source.columns, stamps, lead)
        align.check_one_signal(stamps, lead)
        clock = timing.from_stamps(stamps, waves, unit, rate_hz, stated_hz, source.notes)
    else:
        clock = timing.from_rate(beside * (time is None), rate_hz, stated_hz, source.notes)
    if not RATE_LIMITS_HZ[0] <= clock.rate_hz <= RATE_LIMITS_HZ[1]:
        if could_be_bpm:
            raise roles.bpm_error(lead, "give --rate if it is one")
        raise InputError(
            f"The file gives a rate of {clock.rate_hz:.6g} Hz, which no PPG waveform has; export "
            "the raw signal, or correct the rate with --rate or --time-unit."
        )
    if clock.start_s is None:  # a sensor's own timer may have a wall clock beside it
        clocks = [c for c in beside if time is None and timing.is_time(c)]
        starts_s = (timing.first_stamp_s(column) for column in clocks)
        clock.start_s = next(filter(None, starts_s), source.start_s)
    return clock


def _accept_ppg(columns: list[Column], rate_hz: float, notes: list[str]) -> None:
    for column in columns:
        if roles.holds_bpm(column, rate_hz, is_named=True):
            raise roles.bpm_error(column, "give --column another")
        if roles.holds_bpm(column, rate_hz, is_named=False):
            notes.append(f"Column {column.label} looks like heart rates in bpm, not a waveform.")
    notes.append(f"The PPG is {describe(columns)}, from --column.")


def _stack(
    columns: list[Column],
    option: str,
    lead: Column,
    file_hz: float,
    clock: Timing,
    notes: list[str],
) -> np.ndarray:
    """The columns on the grid, (samples, columns)."""
    stack = np.empty((0, 0))
    for number, column in enumerate(columns):
        if not align.can_align(column, lead):
            raise InputError(
                f"Column {column.label} differs in length from the PPG and has no rate of its "
                f"own; give {option} another."
            )
        if column.rate_hz not in (None, file_hz):
            notes.append(f"Column {column.label} was resampled from {column.rate_hz:.6g} Hz.")
        column.values[np.isinf(column.values)] = np.nan
        align.fill_interleaved(column, notes)
        placed = clock.place(align.on_rows_of(column, lead, file_hz))
        if len(columns) == 1:
            return placed[:, None]
        if not number:
            stack = np.empty((len(placed), len(columns)))
        stack[:, number] = placed
        del placed
    return stack
