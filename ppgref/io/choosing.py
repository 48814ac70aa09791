"""Choose a file's signals and their timing, following the user's choices first."""

from common.errors import InputError
from ppgref.io import align, channels, content, events, holes, roles, time_columns, timing
from ppgref.io.channels import varying
from ppgref.io.names import Role, role_of
from ppgref.io.source import Column, Source, describe, phrase
from ppgref.io.timing import Timing

RATE_LIMITS_HZ = (8, 100_000)
LEAST_ACCEL_HZ = 5  # a slower accelerometer cannot show steps, and would pass for stillness
_OTHER_SIGNALS = {
    "--accel": ("accelerometer", roles.accel_columns),
    "--ecg": ("ECG", roles.ecg_columns),
    "--abp": ("arterial pressure", roles.abp_columns),
}

Choices = dict[str, list[Column] | None]  # by option; None is open, and [] is switched off


def choose(
    source: Source, given: Choices, rate_hz: float | None, time_unit: str | None
) -> tuple[dict[str, list[Column]], Column, Timing]:
    """The columns by option, the PPG column whose rows the others follow, and its timing."""
    notes = source.notes
    taken = [column for columns in given.values() for column in columns or []]
    untaken = [column for column in source.columns if column not in taken]
    candidates = given["--column"] or roles.ppg_candidates(untaken)
    is_named = not given["--column"] and roles.are_named(candidates, untaken)
    if not given["--column"] and len({column.rate_hz for column in candidates}) > 1:
        fastest_hz = max(column.rate_hz or 0 for column in candidates)
        candidates = roles.choose_ppg(candidates, fastest_hz, [], is_named)
    lead = max(varying(candidates), key=lambda column: len(column.values))

    _merge_events(source, lead, given["--time"])
    _remove_markers(source, candidates)
    free = [column for column in untaken if column.has_numbers]
    beside = [c for c in free if len(c.values) == len(lead.values) and c not in candidates]
    clock = _timing(source, lead, candidates, beside, given["--time"], rate_hz, time_unit)

    if given["--column"]:
        _accept_ppg(candidates, clock.rate_hz, notes)
    else:
        candidates = [column for column in candidates if len(column.values) == len(lead.values)]
        if is_named and (wave := roles.wave_beside_settings(candidates, beside, clock.rate_hz)):
            notes.append(channels.left_out(candidates))
            candidates = [wave]
            is_named = False
        candidates = roles.choose_ppg(candidates, clock.rate_hz, notes, is_named)

    chosen = {"--column": candidates}
    free = [column for column in free if column not in candidates]
    for option, (signal, _) in _OTHER_SIGNALS.items():
        columns = given[option]
        if columns is None:
            columns = _find_beside(lead, option, free, clock.rate_hz, notes)
        if columns:
            chosen[option] = columns
            notes.append(f"The {signal} is {describe(columns)}.")
    return chosen, lead, clock


def _merge_events(source: Source, lead: Column, time: list[Column] | None) -> None:
    rows = len(lead.values)
    others = [c for c in source.columns if len(c.values) == rows and c is not lead]
    if lead.rate_hz is None and events.is_event_log(lead, others):
        stamps = time[0] if time and time[0] in others else None
        events.keep_rows_of(lead, others, stamps)
        source.notes.append("The signals have rows of their own, and were aligned with the PPG's.")


def _remove_markers(source: Source, waves: list[Column]) -> None:
    for column in waves:
        markers = [] if role_of(column) is Role.ECG else holes.marker_values(column.values)
        if markers:
            column.values = holes.without_markers(column.values, markers, len(source.columns))
            shown = phrase([f"{marker:.10g}" for marker in markers])
            source.notes.append(f"In column {column.label}, {shown} is a marker and not a sample.")


def _find_beside(
    lead: Column, option: str, free: list[Column], rate_hz: float, notes: list[str]
) -> list[Column]:
    """The columns of another signal, if the file has it in a form that can be used."""
    signal, find = _OTHER_SIGNALS[option]
    columns = find([column for column in free if align.can_align(column, lead)])
    if not columns and (unaligned := find(free)):
        note = f"The {signal} in {describe(unaligned)} has no known rate, and is unused"
        remedy = "; give this file as --accel-file too" if option == "--accel" else ""
        notes.append(f"{note}{remedy}.")
    if columns and option == "--accel":
        for column in columns:
            align.fill_interleaved(column, notes)
        accel_hz = (columns[0].rate_hz or rate_hz) / columns[0].rows_per_sample
        if accel_hz < LEAST_ACCEL_HZ:
            notes.append(
                f"The {signal} in {describe(columns)} is too slow to show steps, at "
                f"{accel_hz:.3g} Hz, and is unused."
            )
            return []
    return columns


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
    stamps = time_columns.best_time(beside) if time is None else next(iter(time), None)
    if stamps and len(stamps.values) != len(lead.values):
        raise InputError(f"Column {stamps.label} is not as long as the PPG; give --time another.")
    is_timed = stamps is not None and (unit or time_columns.is_informative(stamps))
    could_be_bpm = (
        len(waves) == 1 and role_of(lead) is not Role.PPG and content.in_bpm_range(lead.values)
    )
    if not (rate_hz or stated_hz or is_timed):
        _refuse_without_rate(source, lead, could_be_bpm, sought_times=time is None and not stamps)

    if stamps:
        align.drop_untimed_rows(source.columns, stamps, lead)
        align.check_one_signal(stamps, lead)
        clock = timing.from_stamps(stamps, waves, unit, rate_hz, stated_hz, source.notes)
    else:
        counters = beside if time is None else []
        clock = timing.from_rate(counters, rate_hz, stated_hz, source.notes)
    if not RATE_LIMITS_HZ[0] <= clock.rate_hz <= RATE_LIMITS_HZ[1]:
        if could_be_bpm:
            raise roles.bpm_error(lead, "give --rate if it is one")
        raise InputError(
            f"The file gives a rate of {clock.rate_hz:.6g} Hz, which no PPG waveform has; export "
            "the raw signal, or correct the rate with --rate or --time-unit."
        )
    if clock.start_s is None:  # a sensor's timer may have a wall clock beside it
        clocks = beside if time is None else []
        clock.start_s = time_columns.wall_clock_start_s(clocks) or source.start_s
    return clock


def _refuse_without_rate(
    source: Source, lead: Column, could_be_bpm: bool, sought_times: bool
) -> None:
    """Name the reason why a file gives no rate, where there is more to say than that."""
    if source.why_no_rate:
        raise InputError(f"{source.why_no_rate}; give the PPG's rate with --rate.")
    if could_be_bpm:
        raise InputError(
            f"The file gives no sampling rate, and column {lead.label} may hold heart rates in "
            "bpm; export the raw PPG waveform, or give --rate if it is one."
        )
    if sought_times and (fault := time_columns.fault_of_times(source.columns, lead)):
        raise InputError(f"{fault}, so the file gives no sampling rate; give it with --rate.")


def _accept_ppg(columns: list[Column], rate_hz: float, notes: list[str]) -> None:
    for column in columns:
        if roles.holds_bpm(column, rate_hz, is_named=True):
            raise roles.bpm_error(column, "give --column another")
        if roles.holds_bpm(column, rate_hz, is_named=False):
            notes.append(f"Column {column.label} looks like heart rates in bpm, not a waveform.")
    notes.append(f"The PPG is {describe(columns)}, from --column.")
