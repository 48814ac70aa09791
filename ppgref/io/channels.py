"""Of several columns that may be the PPG, keep those whose content shows one pulse."""

import re

import numpy as np

from common.errors import InputError
from ppgref.io import content
from ppgref.io.errors import NoPpgError
from ppgref.io.names import Role, role_of, words
from ppgref.io.source import Column, describe, listing, phrase

MAX_CHANNELS = 3
_MAX_FLAG_LEVELS = 4
_MUCH_WEAKER = 1 / 3  # of the best channel's score
_OTHER_RHYTHM = 0.35  # two clear rhythms that share less than this are not one pulse
_SAME_RHYTHM = 0.8
_COLOUR = re.compile(r"(?:(?:mean|avg|average) )?([rgb])(?: (?:mean|avg|average|channel))?")

Scores = dict[Column, float]


def varying(columns: list[Column]) -> list[Column]:
    """Without flags and dead channels, unless there is nothing else."""
    alive = [column for column in columns if content.count_levels(column.values) > _MAX_FLAG_LEVELS]
    return alive or columns


def is_setting(column: Column, rate_hz: float) -> bool:
    return content.is_setting(column.values, column.rate_hz or rate_hz)


def of_one_pulse(
    waves: list[Column], rate_hz: float, is_named: bool, notes: list[str]
) -> list[Column]:
    """Up to three of the waves, by their content. `is_named` if all are called a PPG."""
    if len(waves) == 1:
        chosen = waves
        reason = "by name" if is_named else "the only possible waveform"
    elif is_named:
        chosen = _of_named(waves, rate_hz, notes)
        reason = "by name and content"
    else:
        chosen = sorted(_of_unnamed(waves, rate_hz), key=channel_order)
        reason = "by its pulse-like content"
    chosen = [column for column in chosen if column.rate_hz == chosen[0].rate_hz][:MAX_CHANNELS]
    notes.append(f"The PPG is {describe(chosen)}, {reason}; `columns` overrides it.")
    return chosen


def colour(column: Column) -> str:
    """'r', 'g' or 'b' for a camera's channel, and otherwise nothing."""
    found = _COLOUR.fullmatch(words(column.name.rpartition(".")[2]))
    return found[1] if found else ""


def channel_order(column: Column) -> tuple[bool, bool, list[str]]:
    """By name, so that the order of the columns does not matter. The weak colours come last."""
    parts = words(column.name).split()
    is_blue = "blue" in parts or colour(column) == "b"
    is_red = "red" in parts or colour(column) == "r"
    return is_blue, is_red, [part.zfill(9) if part.isdecimal() else part for part in parts]


def holds_bpm(column: Column, rate_hz: float, is_given: bool = False) -> bool:
    """Whether a column holds heart rates. One that the user gave gets the benefit of doubt."""
    rate_hz = column.rate_hz or rate_hz
    role = role_of(column)
    if colour(column) or not content.in_bpm_range(column.values):  # colours go from 0 to 255
        return False
    if role is not Role.HEART_RATE and (is_given or not content.is_slow(column.values, rate_hz)):
        return False
    limit = content.NO_PULSE if role is Role.PPG else content.PULSE
    return content.pulse_score(column.values, rate_hz) < limit


def bpm_error(column: Column, otherwise: str) -> NoPpgError:
    return NoPpgError(
        f"Column {column.label} looks like heart rates in bpm, not a PPG waveform; export the "
        f"raw signal, or {otherwise}."
    )


def left_out(pulseless: list[Column]) -> str:
    verb = "were" if len(pulseless) > 1 else "was"
    return f"No pulse shows in {describe(pulseless)}, which {verb} left out."


def upside_down(columns: list[Column], rate_hz: float) -> list[Column]:
    """The channels that fall as the first one rises, as a camera's green may beside its red."""
    first, *others = columns
    alike = [column for column in others if len(column) == len(first)]
    return [c for c in alike if content.are_opposite(first.values, c.values, rate_hz)]


def turned_over(opposite: list[Column], first: Column) -> str:
    return f"The sign of {describe(opposite)} was changed, to match column {first.label}."


def _of_named(columns: list[Column], rate_hz: float, notes: list[str]) -> list[Column]:
    """The channels of a PPG, without those that hold no pulse or another rhythm."""
    alive = [column for column in varying(columns) if not is_setting(column, rate_hz)]
    alive = alive or varying(columns)
    scores = _scores(alive, rate_hz)
    least_score = min(content.NO_PULSE, _MUCH_WEAKER * max(scores.values()))
    kept = [column for column in alive if scores[column] >= least_score]
    if pulseless := [column for column in columns if column not in kept]:
        notes.append(left_out(pulseless))

    clear = [column for column in kept if scores[column] > content.PULSE]
    groups = _by_rhythm(clear, rate_hz)
    if len(groups) < 2:
        return kept
    likeliest = max(groups, key=lambda group: _likeness_to_a_pulse(group, rate_hz))
    notes.append(f"{_disagreement(groups, rate_hz)}; check that the right one was chosen.")
    return likeliest


def _of_unnamed(columns: list[Column], rate_hz: float) -> list[Column]:
    """The best column and its fellow channels, if no other column could be the pulse."""
    scores = _scores(columns, rate_hz)
    best = max(columns, key=scores.__getitem__)
    pulse_like = [column for column in columns if scores[column] > content.NO_PULSE]
    # Among more waves than a PPG has channels, some may be the axes of an accelerometer.
    few_waves = pulse_like if len(pulse_like) <= MAX_CHANNELS else []

    def is_fellow(column: Column) -> bool:
        if len(column.values) != len(best.values):
            return False
        pair = column.values, best.values, best.rate_hz or rate_hz
        if column not in few_waves:
            return content.move_together(*pair) and content.are_of_like_size(*pair)
        has_same_rhythm = content.shared_rhythm(*pair) > _SAME_RHYTHM
        return content.move_together(*pair) or (has_same_rhythm and content.are_of_like_size(*pair))

    fellows = [column for column in columns if column is best or is_fellow(column)]
    rivals = [column for column in columns if column not in fellows]
    is_clear = scores[best] >= content.PULSE and not any(rival in pulse_like for rival in rivals)
    if not rivals or is_clear:
        return fellows
    groups = _by_rhythm([column for column in columns if scores[column] > content.PULSE], rate_hz)
    if len(groups) > 1:
        raise InputError(f"{_disagreement(groups, rate_hz)}; name the PPG with `columns`.")
    raise InputError(
        f"Neither names nor content show whether the PPG is column {listing(columns, 'or')}; "
        "name it with `columns`."
    )


def _scores(columns: list[Column], rate_hz: float) -> Scores:
    return {
        column: content.pulse_score(column.values, column.rate_hz or rate_hz) for column in columns
    }


def _by_rhythm(columns: list[Column], rate_hz: float) -> list[list[Column]]:
    """Groups of columns that hold the same rhythm."""
    groups: list[list[Column]] = []
    for column in columns:
        group = next((group for group in groups if _agree(group[0], column, rate_hz)), None)
        if group is None:
            groups.append([column])
        else:
            group.append(column)
    return groups


def _agree(first: Column, second: Column, rate_hz: float) -> bool:
    if len(first.values) != len(second.values):  # they cannot be compared window by window
        return True
    shared = content.shared_rhythm(first.values, second.values, first.rate_hz or rate_hz)
    return shared > _OTHER_RHYTHM


def _likeness_to_a_pulse(group: list[Column], rate_hz: float) -> tuple[bool, int, float]:
    """A pulse's shape counts first, then numbers, then brightness, since ambient light is dim."""
    first = group[0]
    has_shape = content.has_overtone(first.values, first.rate_hz or rate_hz)
    brightness = abs(float(np.median(content.finite_sample(first.values))))
    return has_shape, len(group), brightness


def _disagreement(groups: list[list[Column]], rate_hz: float) -> str:
    rhythms = []
    for group in groups:
        bpm = content.strongest_bpm(group[0].values, group[0].rate_hz or rate_hz)
        rhythms.append(f"about {bpm:.0f} a minute in {describe(group)}")
    return f"The channels disagree, with a rhythm of {phrase(rhythms)}"
