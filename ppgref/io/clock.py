"""The second step: the sampling rate, the start, and the sample that each row stands for."""

from dataclasses import dataclass, field, replace

import numpy as np

from common.errors import InputError
from ppgref.io import time_columns
from ppgref.io.channels import bpm_error
from ppgref.io.content import NO_PULSE, first_finite, in_bpm_range, pulse_score
from ppgref.io.errors import NoPpgError, NoRateError
from ppgref.io.names import SECONDS_PER_UNIT, Role, role_of
from ppgref.io.options import RATE_LIMITS_HZ, Options
from ppgref.io.roles import Roles
from ppgref.io.source import Column, Start
from ppgref.io.spacing import Spacing, fit_spacing, rough_period
from ppgref.io.stamps import counted_samples, in_order
from ppgref.io.time_columns import USUAL_UNITS, epoch_unit, stated_unit

_PLAUSIBLE_HZ = (8, 20_000)
_USUAL_MAX_HZ = 250
_SAME_RATE = 1e-3  # a stated rate this near to the timestamps' is the exact one
_NOTED_DIFFERENCE = 0.01
_JUDGED_ROWS = 2_000_000
_USABLE_PERIOD = (1e-12, 1e15)  # in any unit
_MOST_SLOWED = 1.5  # times the period: frequent losses make a clock look slower than it is
_RIVAL_SCORE = 0.6  # of the best unit's pulse score


@dataclass(frozen=True)
class Clock:
    rate_hz: float
    notes: tuple[str, ...]
    start: Start = field(default_factory=Start)
    spacing: Spacing | None = None  # None if each row is the next sample
    order: slice | np.ndarray | None = None  # of the rows in time
    stamps: Column | None = None  # the column of times, if it was of use
    unit: str | None = None  # of those
    stamped_hz: float | None = None  # the rate by those

    @property
    def period_s(self) -> float:
        """The time from one sample to the next, by the file's timestamps if it has any."""
        return 1 / (self.stamped_hz or self.rate_hz)

    def place(self, values: np.ndarray) -> np.ndarray:
        """(rows,) values as (samples,)."""
        in_time = values if self.order is None else values[self.order]
        return in_time if self.spacing is None else self.spacing.place(in_time)


def fit_clock(roles: Roles, options: Options) -> Clock:
    """The clock of a PPG, which is refused if nothing gives a rate that a waveform can have."""
    lead = roles.lead
    could_be_bpm = (
        len(roles.ppg) == 1 and role_of(lead) is not Role.PPG and in_bpm_range(lead.values)
    )
    is_timed = roles.stamps and (options.unit or time_columns.is_informative(roles.stamps))
    if not (options.rate_hz or is_timed or time_columns.stated_rate_hz(lead, roles.source)):
        _explain_lack_of_rate(roles, could_be_bpm, sought_times=options.time is None)

    clock = clock_of_rows(roles, options.rate_hz, options.unit)
    if not RATE_LIMITS_HZ[0] <= clock.rate_hz <= RATE_LIMITS_HZ[1]:
        if could_be_bpm:
            raise bpm_error(lead, "give `rate_hz` if it is one")
        raise NoPpgError(
            f"The file gives a rate of {clock.rate_hz:.6g} Hz, which no PPG waveform has; export "
            "the raw signal, or correct the rate with `rate_hz` or `time_unit`."
        )
    return clock


def _explain_lack_of_rate(roles: Roles, could_be_bpm: bool, sought_times: bool) -> None:
    """Name the reason why a file gives no rate, where there is more to say than that."""
    if roles.source.why_no_rate:
        raise NoRateError(f"{roles.source.why_no_rate}; give the rate with `rate_hz`.")
    if could_be_bpm:
        raise NoRateError(
            f"The file gives no sampling rate, and column {roles.lead.label} may hold heart rates "
            "in bpm; export the raw PPG waveform, or give `rate_hz` if it is one."
        )
    fault = time_columns.fault_of_times(roles.source, roles.lead)
    if fault and sought_times and not roles.stamps:
        raise NoRateError(f"{fault}, so the file gives no sampling rate; give it with `rate_hz`.")


def clock_of_rows(roles: Roles, given_hz: float | None, unit: str | None) -> Clock:
    """The clock of any signal's rows. A given rate overrides the stamps' pace, not their gaps."""
    stated_hz = time_columns.stated_rate_hz(roles.lead, roles.source)
    if roles.stamps:
        clock = _from_stamps(roles, roles.stamps, unit, given_hz, stated_hz)
    else:
        clock = _from_rate(roles.counter, given_hz, stated_hz)
    start = clock.start
    if start.wall_s is None:  # a sensor's timer may have a wall clock beside it
        start = time_columns.start_of(roles.source, roles.spare)
    timed = roles.source.start if roles.source.start.timer else clock.start
    return replace(clock, start=start._replace(timer=timed.timer, timer_s=timed.timer_s))


def _from_rate(counter: Column | None, given_hz: float | None, stated_hz: float | None) -> Clock:
    """The clock of rows without timestamps. A counter shows lost rows."""
    if not (given_hz or stated_hz):
        raise NoRateError(
            "The file has neither a sampling rate nor times that give one; give it with `rate_hz`."
        )
    notes: list[str] = []
    rate_hz = _settle_rate(given_hz, None, stated_hz, notes)
    samples = counted_samples(counter.values) if counter else None
    if not counter or samples is None:
        return Clock(rate_hz, tuple(notes))
    notes.append(f"Column {counter.label} counts the samples, and skips some.")
    return Clock(rate_hz, tuple(notes), spacing=fit_spacing(samples, 1, 1))


def _from_stamps(
    roles: Roles, column: Column, unit: str | None, given_hz: float | None, stated_hz: float | None
) -> Clock:
    known_hz = given_hz or stated_hz
    if len(np.unique(first_finite(column.values, _JUDGED_ROWS))) < 2:
        raise InputError(f"Column {column.label} holds no times; name another with `time`.")
    notes: list[str] = []
    stamps, order = in_order(column, notes)
    if len(stamps) > 2 and np.count_nonzero(stamps[1:] > stamps[:-1]) < 2:
        if not known_hz:
            raise NoRateError(
                f"The time in column {column.label} changes only once, which is too coarse to "
                "give a sampling rate; give it with `rate_hz`."
            )
        return _from_rate(None, given_hz, stated_hz)
    period = rough_period(stamps)
    if not _USABLE_PERIOD[0] < period < _USABLE_PERIOD[1]:
        raise InputError(f"Column {column.label} holds no usable times; name another with `time`.")

    unit = unit or stated_unit(column) or epoch_unit(stamps, period)
    is_guess = unit is None
    if unit is None and not known_hz:
        unit = _only_plausible_unit(column, period, roles.ppg)
    notes.append(_time_note(column, unit, is_guess))

    tick_s = SECONDS_PER_UNIT[unit] if unit else 1 / (period * (known_hz or 1))
    if known_hz and 1 < period * tick_s * known_hz < _MOST_SLOWED:
        period = 1 / (known_hz * tick_s)
    spacing = _spacing(roles.counter, stamps, order, period, tick_s, is_stated=bool(known_hz))
    stamped_hz = 1 / (spacing.period * tick_s) if unit else None
    measured_hz = _tidied(stamped_hz, len(stamps)) if stamped_hz else None
    rate_hz = _settle_rate(given_hz, measured_hz, stated_hz, notes)
    if spacing.interpolates:
        notes.append("The rows are unevenly spaced, and were interpolated onto an even grid.")

    start = time_columns.wall_start(column, stamps[0], unit)
    if unit:
        start = start._replace(timer=column.name, timer_s=float(stamps[0] * tick_s))
    return Clock(rate_hz, tuple(notes), start, spacing, order, column, unit, stamped_hz)


def _spacing(
    counter: Column | None,
    stamps: np.ndarray,
    order: slice | np.ndarray,
    period: float,
    tick_s: float,
    is_stated: bool,
) -> Spacing:
    """Where a counter skips, the rows that it skipped are put in before the stamps are fitted."""
    rate_hz = 1 / (period * tick_s)
    is_in_order = isinstance(order, slice) and order.step is None
    samples = counted_samples(counter.values) if counter and is_in_order else None
    if samples is None or not np.all(np.diff(samples) > 0):
        return fit_spacing(stamps, period, rate_hz, is_even=is_stated or bool(counter))
    every_stamp = np.interp(np.arange(samples[-1] + 1), samples, stamps)
    period = rough_period(every_stamp)
    whole = fit_spacing(every_stamp, period, 1 / (period * tick_s), is_even=True)
    return whole.of_rows(samples.astype(int))


def _time_note(column: Column, unit: str | None, is_guess: bool) -> str:
    note = f"Time is column {column.label}"
    if unit and not column.is_clock:
        note += f", in {unit}"
        if is_guess:
            note += ", the only unit that gives a plausible rate (`time_unit` overrides it)"
    return f"{note}."


def _settle_rate(
    given_hz: float | None, measured_hz: float | None, stated_hz: float | None, notes: list[str]
) -> float:
    """The user's rate wins over the timestamps', and that over the one that the file states."""
    if given_hz:
        rate_hz, origin = given_hz, "from `rate_hz`"
    elif stated_hz and (not measured_hz or abs(stated_hz / measured_hz - 1) < _SAME_RATE):
        rate_hz, origin = stated_hz, "as the file states"
    else:
        assert measured_hz is not None
        rate_hz, origin = measured_hz, "from the timestamps"
    notes.append(f"The rate is {rate_hz:.6g} Hz, {origin}.")
    for other_hz, whose in ((measured_hz, "timestamps give"), (stated_hz, "file states")):
        if other_hz and abs(other_hz / rate_hz - 1) > _NOTED_DIFFERENCE:
            notes.append(f"The rate that the {whose}, {other_hz:.6g} Hz, was overridden.")
    return rate_hz


def _only_plausible_unit(column: Column, period: float, waves: list[Column]) -> str:
    low_hz, high_hz = _PLAUSIBLE_HZ
    rate_in = {unit: 1 / (period * SECONDS_PER_UNIT[unit]) for unit in (*USUAL_UNITS, "d")}
    units = [unit for unit, rate_hz in rate_in.items() if low_hz <= rate_hz <= high_hz]
    # The ticks of a device's timer pass for micro- or nanoseconds at a high rate.
    if any(unit in ("us", "ns") and rate_in[unit] > _USUAL_MAX_HZ for unit in units):
        scores = {
            unit: max(pulse_score(wave.values, rate_in[unit]) for wave in waves) for unit in units
        }
        least_score = max(NO_PULSE, _RIVAL_SCORE * max(scores.values()))
        units = [unit for unit in units if scores[unit] > least_score]
    if len(units) != 1 or period == 1:  # steps of 1 may only count the rows
        raise NoRateError(
            f"The times in column {column.label} rise by {period:.3g} a row in an unknown unit; "
            "give `time_unit` or `rate_hz`."
        )
    return units[0]


def _tidied(rate_hz: float, samples: int) -> float:
    """A whole number, if that moves the last sample by less than half a sample."""
    is_whole = abs(round(rate_hz) / rate_hz - 1) < min(0.5 / samples, _SAME_RATE)
    return float(round(rate_hz)) if is_whole else float(f"{rate_hz:.9g}")
