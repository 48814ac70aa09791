"""What a column's name and unit say about it."""

import functools
import re
import unicodedata
from enum import Enum, auto

from ppgref.io.source import Column

SECONDS_PER_UNIT = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "d": 86400}


class Role(Enum):
    PPG = auto()
    ACCEL = auto()
    ECG = auto()
    ABP = auto()
    HEART_RATE = auto()  # people also give such names to waveforms, so the content decides
    INTERVAL = auto()
    OTHER = auto()
    UNKNOWN = auto()


def _any_word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


# The first match wins, so "PPG_Quality" and "bpm_ecg" are not taken for signals.
_ROLES = (
    (Role.OTHER, r"\w*status|quality|sqi|flags?|peaks?|onsets?|valid\w*|confidence|ambient|gain"),
    (Role.INTERVAL, r"ibis?|rri?|ppi|nni?|intervals?|duration"),
    (Role.HEART_RATE, r"hr|bpm|\w*rate|^pulse?$|^pr$"),
    (Role.OTHER, r"gyr\w*|magn\w*|mag|temp|temperature|eda|gsr|resp\w*|rsp|emg|eeg|eog"),
    (Role.ACCEL, r"(?:raw)?acc(?:el\w*)?[xyz]?|^a ?[xyz]$|g f[xyz]"),
    (Role.PPG, r"\w*ppg\w*|\w*pleth\w*|bvp|blood volume|(?:pulse|sp ?o 2) ?wave\w*"),
    (Role.PPG, r"^cardiac$|^channel samples"),
    (Role.ECG, r"\w*e[ck]g\w*|^(?:lead |ml ?)?i{1,3}$|^a ?v[rlf]$|^mcl"),
    (Role.ABP, r"abp|art|arterial|i?bp|blood pressure"),
    (Role.PPG, r"ir|infra ?red|red|green|blue|led|^pg$"),
    (Role.OTHER, r"sp ?o 2|sa ?o 2|hrv|batt\w*|markers?|events?|labels?|trigger|id|version"),
    (Role.OTHER, r"packet|length|reliability|steps|cvp|pap|icp|co 2|[sd]bp|accuracy"),
)
_ROLE_PATTERNS = [(role, _any_word(pattern)) for role, pattern in _ROLES]
_TIME_UNITS = {
    "ns": _any_word(r"ns|nsecs?|nano ?(?:s|secs?|seconds?)"),
    "us": _any_word(r"[uμ] ?(?:s|secs?)|micro ?(?:s|secs?|seconds?)"),
    "ms": _any_word(r"m ?(?:s|secs?)|milli ?(?:s|secs?|seconds?)"),
    "s": _any_word(r"s$|secs?|seconds?"),
    "min": _any_word(r"mins?|minutes?"),
    "h": _any_word(r"h$|hours?"),
    "d": _any_word(r"d$|days?"),
}
_TIME = _any_word(r"\w*time\w*|date\w*|epoch|elapsed|clock|utc|unix|ts|^t|zeit\w*|temps|tiempo")
_COUNTER = _any_word(r"samples?|index|idx|n? ?seq\w*|count\w*|frames?|row|number|nr|no|^n$")
_RATE = _any_word(
    r"fs|sr|srate|sfreq|fps|hz|f ?samp\w*|samp\w* ?(?:rate|freq\w*)|^(?:rate|freq|frequency)$"
)
_ACCEL_UNIT = re.compile(r"m?g|m/?s(?:ec)?(?:\^?-?2|/s)")


@functools.lru_cache(maxsize=4096)
def words(name: str) -> str:
    """A name as lower-case words: 'rawPPG_2' gives 'raw ppg 2'."""
    name = re.sub(r"\x1b\[[\d;]*m", "", unicodedata.normalize("NFKC", name[:200]))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


@functools.lru_cache(maxsize=4096)
def role_of_name(name: str) -> Role:
    """The role in a name. In 'struct.field' the field counts first."""
    for part in reversed(name.split(".")):
        text = words(part)
        for role, pattern in _ROLE_PATTERNS:
            if pattern.search(text):
                return role
    return Role.UNKNOWN


def role_of(column: Column) -> Role:
    """The role in a column's name or, failing that, in its unit."""
    role = role_of_name(column.name)
    if role is not Role.UNKNOWN:
        return role
    unit = column.unit or "".join(re.findall(r"[\[(]([^\])]*)[\])]\s*$", column.name[:200]))
    unit = re.sub(r"[\s()\[\]]", "", unicodedata.normalize("NFKC", unit).casefold())
    if _ACCEL_UNIT.fullmatch(unit):
        return Role.ACCEL
    return Role.HEART_RATE if unit == "bpm" else Role.UNKNOWN


def time_unit_in(text: str) -> str | None:
    """The key of `SECONDS_PER_UNIT` that a name or a unit spells out."""
    text = words(text)
    return next((unit for unit, pattern in _TIME_UNITS.items() if pattern.search(text)), None)


def names_time(name: str) -> bool:
    return bool(_TIME.search(words(name)) or time_unit_in(name))


def names_counter(name: str) -> bool:
    return bool(_COUNTER.search(words(name)))


def names_rate(name: str) -> bool:
    return bool(_RATE.search(words(name.rpartition(".")[2])))
