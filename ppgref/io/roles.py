"""The first step: which columns are the PPG, the signals beside it and the time.

Whether a wave is a pulse shows only at a known rate. So `find_roles` keeps every column that may
be the PPG, and `with_pulse_channels` narrows them down once the clock is known.
"""

from dataclasses import dataclass, field, replace

from common.errors import InputError
from ppgref.io import candidates, channels, content, holes, rows, time_columns
from ppgref.io.names import words
from ppgref.io.options import Options
from ppgref.io.source import Column, Source, describe

LEAST_ACCEL_HZ = 5  # a slower accelerometer cannot show steps, and would pass for stillness
_PLAIN_NAMES = ("ppg", "pleth", "bvp")
_OTHER_SIGNALS = {
    "accel": ("accelerometer", candidates.accel_columns),
    "ecg": ("ECG", candidates.ecg_columns),
    "abp": ("arterial pressure", candidates.abp_columns),
}


@dataclass(frozen=True)
class Roles:
    source: Source  # with a row for each sample of the PPG
    lead: Column  # the PPG's column whose rows the others follow
    ppg: list[Column]
    stamps: Column | None
    counter: Column | None = None
    spare: list[Column] = field(default_factory=list)  # as long as the PPG, and not ruled out
    is_named: bool = False  # whether the PPG's columns are called so
    accel: list[Column] = field(default_factory=list)
    ecg: list[Column] = field(default_factory=list)
    abp: list[Column] = field(default_factory=list)
    notes: tuple[str, ...] = ()


def find_roles(source: Source, options: Options) -> Roles:
    """The roles by the user's options, then by the columns' names, and then by their values."""
    given = options.all_given(source)
    for column, keyword in given.items():
        if not column.has_numbers:
            raise InputError(f"Column {column.label} holds no numbers; give `{keyword}` another.")
    untaken = [column for column in source.columns if column not in given]
    waves = options.given(source, "columns")
    is_named = not waves and bool(candidates.named_as_ppg(untaken))
    waves = waves or _of_one_rate(candidates.ppg_columns(untaken), is_named)
    lead = max(channels.varying(waves), key=len)
    taken = {column.index for column in (*given, *waves)}

    source, stamps = _with_a_row_a_sample(source, lead, waves, taken, options)
    lead = source.columns[lead.index]
    free = [c for c in source.columns if c.index not in taken and c.has_numbers]
    spare = [column for column in free if len(column) == len(lead)]
    notes: list[str] = []
    accel, ecg, abp = (
        _signal_beside(lead, keyword, source, free, options, notes) for keyword in _OTHER_SIGNALS
    )
    return Roles(
        source=source,
        lead=lead,
        ppg=[source.columns[wave.index] for wave in waves],
        stamps=stamps,
        counter=None if options.is_off("time") else time_columns.counter_among(spare),
        spare=spare if options.time is None else [c for c in spare if not time_columns.is_time(c)],
        is_named=is_named,
        accel=accel,
        ecg=ecg,
        abp=abp,
        notes=tuple(notes),
    )


def _of_one_rate(waves: list[Column], is_named: bool) -> list[Column]:
    """Waves with rates of their own can be judged at once, and must be if the rates differ."""
    if len({wave.rate_hz for wave in waves}) == 1:
        return waves
    fastest_hz = max(wave.rate_hz or 0 for wave in waves)
    return channels.of_one_pulse(_without_bpm(waves, fastest_hz), fastest_hz, is_named, [])


def _with_a_row_a_sample(
    source: Source, lead: Column, waves: list[Column], taken: set[int], options: Options
) -> tuple[Source, Column | None]:
    """The source without rows and markers that are no samples of the PPG, and its times."""
    given_time = next(iter(options.given(source, "time")), None)
    source = rows.without_other_events(source, lead, given_time)
    for wave in waves:
        source = rows.without_markers(source, source.columns[wave.index])
    lead = source.columns[lead.index]

    stamps = source.columns[given_time.index] if given_time else None
    if options.time is None:
        stamps = time_columns.best_time([c for c in source.beside(lead) if c.index not in taken])
    if stamps is None:
        return source, None
    if len(stamps) != len(lead):
        raise InputError(f"Column {stamps.label} is not as long as the PPG; give `time` another.")
    source = rows.without_untimed_rows(source, stamps, lead)
    rows.check_one_signal(source.columns[stamps.index], source.columns[lead.index])
    return source, source.columns[stamps.index]


def _signal_beside(
    lead: Column,
    keyword: str,
    source: Source,
    free: list[Column],
    options: Options,
    notes: list[str],
) -> list[Column]:
    """The columns of another signal, if the file shows when its samples were taken."""
    if options.keys(keyword):
        return _checked_against(lead, options.given(source, keyword), keyword)
    signal, find = _OTHER_SIGNALS[keyword]
    columns = find([column for column in free if _can_align(column, lead)])
    if not columns and (unaligned := find(free)):
        note = f"The {signal} in {describe(unaligned)} has no known rate, and is unused"
        remedy = "; give this file as `accel_file` too" if keyword == "accel" else ""
        notes.append(f"{note}{remedy}.")
    return columns


def _can_align(column: Column, lead: Column) -> bool:
    return len(column) == len(lead) or column.rate_hz is not None


def _checked_against(lead: Column, columns: list[Column], keyword: str) -> list[Column]:
    for column in columns:
        if not _can_align(column, lead):
            raise InputError(
                f"Column {column.label} differs in length from the PPG and has no rate of its "
                f"own; give `{keyword}` another."
            )
    return columns


def with_pulse_channels(roles: Roles, rate_hz: float, options: Options) -> Roles:
    """The roles with only the channels that show one pulse, and no accelerometer that is slow."""
    notes = list(roles.notes)
    if options.keys("columns"):
        ppg = _checked_against(roles.lead, roles.ppg, "columns")
        _refuse_bpm(ppg, rate_hz, notes)
        notes.append(f"The PPG is {describe(ppg)}, from `columns`.")
    else:
        waves = [wave for wave in roles.ppg if len(wave) == len(roles.lead)]
        is_named = roles.is_named
        if is_named and (pulse := _pulse_beside_settings(waves, roles.spare, rate_hz)):
            notes.append(channels.left_out(waves))
            waves = [pulse]
            is_named = False
        ppg = channels.of_one_pulse(_without_bpm(waves, rate_hz), rate_hz, is_named, notes)

    accel = roles.accel
    if accel and not options.keys("accel"):
        axis = holes.interleaved_filled(accel[0], [])
        accel_hz = (axis.rate_hz or rate_hz) / axis.rows_per_sample
        if accel_hz < LEAST_ACCEL_HZ:
            notes.append(
                f"The accelerometer in {describe(accel)} is too slow to show steps, at "
                f"{accel_hz:.3g} Hz, and is unused."
            )
            accel = []
    for keyword, columns in (("accel", accel), ("ecg", roles.ecg), ("abp", roles.abp)):
        if columns:
            notes.append(f"The {_OTHER_SIGNALS[keyword][0]} is {describe(columns)}.")
    return replace(roles, ppg=ppg, accel=accel, notes=tuple(notes))


def _without_bpm(columns: list[Column], rate_hz: float) -> list[Column]:
    waves = [column for column in columns if not channels.holds_bpm(column, rate_hz)]
    if not waves:
        raise channels.bpm_error(columns[0], "name its column with `columns`")
    return waves


def _refuse_bpm(given: list[Column], rate_hz: float, notes: list[str]) -> None:
    for column in given:
        if channels.holds_bpm(column, rate_hz, is_given=True):
            raise channels.bpm_error(column, "give `columns` another")
        if channels.holds_bpm(column, rate_hz):
            notes.append(f"Column {column.label} looks like heart rates in bpm, not a waveform.")


def _pulse_beside_settings(
    named: list[Column], others: list[Column], rate_hz: float
) -> Column | None:
    """The one unnamed pulse, where names such as 'led_current' belong to a sensor's settings.

    A column that is called just 'ppg' is the PPG even if it is dead.
    """
    if any(words(column.name) in _PLAIN_NAMES or channels.colour(column) for column in named):
        return None
    if not all(channels.is_setting(column, rate_hz) for column in named):
        return None
    waves = candidates.possible_waves(others)
    pulses = [wave for wave in waves if content.shows_a_pulse(wave.values, rate_hz)]
    return pulses[0] if len(pulses) == 1 else None
