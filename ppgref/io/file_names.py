"""What a file's name says about its signal and its session.

Devices name the files of a session alike but for the signal: `run1_PPG.txt` and `run1_ACC.txt`.
"""

import functools
import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from common.errors import InputError
from ppgref.io.folders import per_folder
from ppgref.io.names import Role, words

_FOLDERS_UP = 3  # from a recording, in which its own events or reference are sought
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
_SIGNS = re.compile(r"[+(\[]|(?<![^\W_])-(?=\d)")  # unlike separators, they tell sessions apart
_DATE_AND_TIME = re.compile(r"20\d\d ?\d\d ?\d\d (?:t )?\d\d ?\d\d ?\d\d|\b1\d{9}(?:\d{3})?\b")
_STARTS_APART_S = 120  # at most, between the times in the names of one session's files
_UNIX_DIGITS = 10


class FileName(NamedTuple):
    session: str  # the name without its signal, its channel and filler
    role: Role
    channel: str  # such as "green", which may also be a person
    filler: str  # such as "raw" or "50 hz"
    whole_session: str  # with the channel's word


def parse_name(path: Path) -> FileName:
    return _parse_name(path.name)


@functools.lru_cache(maxsize=100_000)
def _parse_name(name: str) -> FileName:
    path = Path(re.sub(r"(?i)(?<=.)\.gz$", "", name))
    parts = [*_FILLER.sub("", words(path.stem)).split(), *_SIGNS.findall(path.stem)]
    parts.append(path.suffix.lower())
    filler = " ".join(_FILLER.findall(words(path.stem)))
    for role, pattern in _SIGNAL_WORDS.items():
        if signal := next(filter(pattern.fullmatch, parts), None):
            whole = [part for part in parts if part != signal]
            channel = [part for part in whole if part in _CHANNEL_WORDS.get(role, ())]
            session = " ".join(part for part in whole if part not in channel)
            return FileName(session, role, " ".join(channel), filler, " ".join(whole))
    return FileName(" ".join(parts), Role.UNKNOWN, "", filler, " ".join(parts))


class Sessions:
    """Files of one folder by their sessions, so that finding one's fellows takes no search."""

    def __init__(self, files: Iterable[Path]) -> None:
        self.files = list(files)
        self._by_session = defaultdict(list)
        self._by_time = defaultdict(list)  # under the session's name without its time
        for file in self.files:
            name = parse_name(file)
            for session in dict.fromkeys([name.whole_session, name.session]):
                self._by_session[session].append(file)
            if not math.isnan(time_s := _time_in(name)):
                self._by_time[_DATE_AND_TIME.sub("", name.session)].append((time_s, file))
        for timed_files in self._by_time.values():
            timed_files.sort()

    def fellows_of(self, file: Path) -> list[Path]:
        """Those of the same name or, since streams start apart, of the nearest time in it."""
        name = parse_name(file)
        if same := self._by_session.get(name.whole_session) or self._by_session.get(name.session):
            return [other for other in same if parse_name(other).filler == name.filler] or same
        time_s = _time_in(name)
        timed_files = self._by_time.get(_DATE_AND_TIME.sub("", name.session), [])
        place = bisect_left(timed_files, (time_s,))
        neighbours = timed_files[max(place - 1, 0) : place + 1]
        by_distance = sorted((abs(other_s - time_s), other) for other_s, other in neighbours)
        return [other for apart_s, other in by_distance[:1] if apart_s <= _STARTS_APART_S]


@per_folder
def named_for(files: list[Path]) -> dict[Role, Sessions]:
    """The files of a folder that are named for a PPG, and for an accelerometer."""
    return {
        role: Sessions(file for file in files if parse_name(file).role is role)
        for role in (Role.PPG, Role.ACCEL)
    }


def unmatched_accelerometer(ppg_file: Path) -> Path | None:
    """The only accelerometer beside a PPG, unless it may be another PPG's."""
    named = named_for(ppg_file.parent)
    is_alone = named[Role.PPG].files in ([], [ppg_file])
    accel_files = named[Role.ACCEL].files
    is_unmatched = is_alone and len(accel_files) == 1 and accel_files != [ppg_file]
    return accel_files[0] if is_unmatched else None


def _time_in(name: FileName) -> float:
    """The date and time in a name, or the Unix time there, in seconds. NaN if it has none."""
    found = _DATE_AND_TIME.search(name.session)
    if not found:
        return math.nan
    digits = re.sub(r"\D", "", found[0])
    if digits.startswith("1"):
        return float(digits[:_UNIX_DIGITS])
    try:
        return datetime.strptime(digits, "%Y%m%d%H%M%S").replace(tzinfo=UTC).timestamp()
    except ValueError:
        return math.nan


def own_file(name: Path, ppg_file: Path) -> Path:
    """The file `name`, or else the nearest of that name in the folders above a recording.

    A `*` stands for the start of the recording's own name, as in "*_events.tsv".
    """
    if name.is_file() or name.is_absolute():
        return name
    word_ends = [word.end() for word in re.finditer(r"[^\W_]+", ppg_file.name)]
    names = [str(name).replace("*", ppg_file.name[:end]) for end in reversed(word_ends)]
    for folder in ppg_file.absolute().parents[:_FOLDERS_UP]:
        for own_name in names:
            if (folder / own_name).is_file():
                return folder / own_name
    raise InputError(f"There is no file {name}, here or beside the recording; check its name.")
