"""What a file's name says about its signal and its session.

Devices name the files of a session alike but for the signal: `run1_PPG.txt` and `run1_ACC.txt`.
"""

import functools
import math
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from ppgref.io.names import Role, words

_SIGNAL_WORDS = {
    Role.PPG: re.compile(r"ppg|bvp|pleth|cardiac|puls"),
    Role.ACCEL: re.compile(r"acc|accel|accelerometer|acceleration|imu"),
    Role.OTHER: re.compile(
        r"ecg|hr|ibi|rr|ppi|eda|gsr|temp|temperature|gyro?|gyroscope|magn?|magnetometer|resp|ext"
        r"|respiratory|tags|markers?|events?|trigger|info"
    ),
}
_CHANNEL_WORDS = {Role.PPG: {"green", "red", "ir", "infrared"}, Role.ACCEL: {"x", "y", "z"}}
# What may differ between the files of a session, also when it is joined to the signal's word.
_FILLER = re.compile(r"\braw|(?:data|signal|samples|values)\b|\b\d+ hz\b")
# EmotiBit ends each name in a tag of two signs.
_TAG = re.compile(r"(?P<stem>.+)_(?P<tag>[A-Z][A-Z0-9%])")
_ROLE_OF_TAG = {
    **dict.fromkeys(("PG", "PI", "PR"), Role.PPG),
    **dict.fromkeys(("AX", "AY", "AZ"), Role.ACCEL),
}
_SIEMENS_SUFFIXES = {".puls", ".resp", ".ecg", ".ext"}
_DATE_AND_TIME = re.compile(r"20\d\d ?\d\d ?\d\d (?:t )?\d\d ?\d\d ?\d\d|\b1\d{9}(?:\d{3})?\b")
_STARTS_APART_S = 120  # at most, between the times in the names of one session's files
_UNIX_DIGITS = 10


class FileName(NamedTuple):
    """What a file's name says."""

    session: str  # the name without its signal, and without filler
    role: Role
    signal: str  # the word that gave the role
    filler: str = ""  # such as "raw" or "50 hz"


def parse_name(path: Path) -> FileName:
    return _parse_name(path.name)


@functools.lru_cache(maxsize=100_000)  # each file of a study looks at all its neighbours
def _parse_name(name: str) -> FileName:
    stem, suffix = _stem_and_suffix(Path(name))
    if suffix in _SIEMENS_SUFFIXES:  # the signal is the suffix
        stem, suffix = f"{stem}{suffix}", ""
    parts = _FILLER.sub("", words(stem)).split()
    filler = " ".join(_FILLER.findall(words(stem)))
    for role, pattern in _SIGNAL_WORDS.items():
        if signal := next(filter(pattern.fullmatch, parts), None):
            of_signal = {signal, *_CHANNEL_WORDS.get(role, ())}
            rest = [part for part in parts if part not in of_signal]
            return FileName(" ".join([*rest, suffix]), role, signal, filler)
    if tagged := _TAG.fullmatch(stem):
        role = _ROLE_OF_TAG.get(tagged["tag"], Role.OTHER)
        return FileName(f"{words(tagged['stem'])} {suffix}", role, "tag")
    return FileName(" ".join([*parts, suffix]), Role.UNKNOWN, "", filler)


def _stem_and_suffix(path: Path) -> tuple[str, str]:
    unzipped = Path(path.stem) if path.suffix.lower() == ".gz" else path
    return unzipped.stem, unzipped.suffix.lower()


def of_session(name: FileName, files: dict[Path, FileName]) -> list[Path]:
    """The files of the same name or, since streams start apart, of the nearest time in it."""
    if same := [file for file, other in files.items() if other.session == name.session]:
        return [file for file in same if files[file].filler == name.filler] or same
    undated = _DATE_AND_TIME.sub("", name.session)
    if undated == name.session:
        return []
    apart_s = {
        file: abs(_time_in(other) - _time_in(name))
        for file, other in files.items()
        if _DATE_AND_TIME.sub("", other.session) == undated
    }
    near = [file for file in apart_s if apart_s[file] <= _STARTS_APART_S]
    return sorted(near, key=apart_s.__getitem__)[:1]


def _time_in(name: FileName) -> float:
    """The date and time in a name, or the Unix time there, in seconds. NaN if it has none."""
    found = _DATE_AND_TIME.search(name.session)
    digits = re.sub(r"\D", "", found[0]) if found else ""
    try:
        if digits.startswith("1"):
            return float(digits[:_UNIX_DIGITS])
        return datetime.strptime(digits, "%Y%m%d%H%M%S").replace(tzinfo=UTC).timestamp()
    except ValueError:
        return math.nan
