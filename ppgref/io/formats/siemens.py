"""The logs of a Siemens MRI scanner's physiological monitoring unit, in their three layouts."""

import re
from pathlib import Path

import numpy as np

from ppgref.io.errors import NoPpgError
from ppgref.io.formats.decoding import text_blocks
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.names import Role
from ppgref.io.source import Column, Request, Source, Start, check_size
from ppgref.io.time_columns import DAY_S

TRIGGERS = (5000, 6000)  # each stands between two samples

_TELLING_TEXT = re.compile(
    r"\b5002 (?:LOGVERSION|Logging \w+ signal)|^\s*ACQ_TIME_TICS +CHANNEL +VALUE", re.MULTILINE
)
_SAMPLES = re.compile(r"\s*(?:\d+ +){20}")
_TAIL_BYTES = 2000
_SUFFIXES = (".puls", ".resp", ".ecg", ".ext")
_HEADER_VALUES = 4
_MARKERS = (5000, 6999)
_MESSAGE = re.compile(r"\b5002\b.*?\b6002\b", re.DOTALL)
_END_OF_SAMPLES = re.compile(r"\b5003\b|\n\s*[A-Za-z]")
_MOST_CHANNELS = 5
_TURN_JUMP = 5  # from one channel to the next, in steps within a channel
_SAME_RATE = 0.01
_USUAL_RATES_HZ = (50, 100, 200, 400)

_TICK_S = 0.0025
_TICK_ROW = re.compile(r"^\s*(\d+) +PULS +(\d+) *$", re.MULTILINE)  # a trigger has a fourth cell


def matches(file: Glimpse) -> bool:
    if _TELLING_TEXT.search(file.text):
        return True
    if not _SAMPLES.match(file.text):
        return False
    with file.path.open("rb") as stream:
        stream.seek(max(file.path.stat().st_size - _TAIL_BYTES, 0))
        tail = stream.read()
    return file.suffix == ".puls" or b"LogStartMDHTime" in tail or b"Freq Per" in tail


def read(path: Path, request: Request) -> Source:
    text = "".join(text_blocks(path))
    if "ACQ_TIME_TICS" in text:
        return _read_tick_log(text)
    return _read_line_log(text, path.suffix)


def companions(path: Path) -> dict[Path, Role]:
    """The scanner's logs of the other signals, which differ only in their suffix."""
    others = _SUFFIXES[1:] if path.suffix == ".puls" else ()
    return {path.with_suffix(suffix): Role.OTHER for suffix in others}


def _read_tick_log(text: str) -> Source:
    """A row a sample, timed in ticks since midnight."""
    rows = np.array(_TICK_ROW.findall(text), np.float64)
    if not len(rows):
        raise NoPpgError("The Siemens log holds no pulse; give the one that ends in _PULS.log.")
    time = Column("ACQ_TIME_TICS", rows[:, 0] * _TICK_S, "s", is_clock=True)
    pulse = Column("PULS (PPG)", rows[:, 1].copy())
    note = f"The Siemens log's trigger markers ({text.count('_TRIGGER'):,}) were left out."
    return Source([time, pulse], notes=(note,))


def _read_line_log(text: str, suffix: str) -> Source:
    """All samples on one line among markers and messages, and then a footer with the times."""
    line = _END_OF_SAMPLES.split(_MESSAGE.sub(" ", text.lstrip()), maxsplit=1)[0]
    values = np.array(line.split()[_HEADER_VALUES:], np.float64)
    check_size(len(values))
    is_marker = (values >= _MARKERS[0]) & (values <= _MARKERS[1])
    channels = _channels(values[~is_marker])

    stated = re.search(r"(?:LOGVERSION_|Logging )([A-Z]+)", text)
    signal = stated[1] if stated else suffix.lstrip(".").upper()
    name = signal if signal in ("RESP", "ECG") else "PULS (PPG)"
    start_s, stop_s = _footer_time_s(text, "Start"), _footer_time_s(text, "Stop")
    rate_hz = None
    if stated_rate := re.search(r"_SAMPLES_PER_SECOND = (\d+)", text):
        rate_hz = float(stated_rate[1])
    elif start_s is not None and stop_s is not None and start_s != stop_s:
        rate_hz = _nominal_hz(len(channels[0]) / ((stop_s - start_s) % DAY_S))
    return Source(
        [Column(name, channel) for channel in channels],
        rate_hz,
        Start(start_s or None),
        notes=(f"The Siemens log's markers ({is_marker.sum():,}) were left out.",),
        why_no_rate="The Siemens log lacks the footer whose times give the rate",
    )


def _channels(values: np.ndarray) -> list[np.ndarray]:
    """Newer scanners write several channels in turn, which shows in the steps between values."""

    def usual_step(turns: int) -> float:
        return float(np.mean(np.abs(values[turns:] - values[:-turns])))

    counts = range(2, _MOST_CHANNELS + 1)
    count = next((turns for turns in counts if usual_step(turns) < usual_step(1) / _TURN_JUMP), 1)
    rows = len(values) // count
    return [values[first::count][:rows].copy() for first in range(count)]


def _footer_time_s(text: str, which: str) -> float | None:
    found = re.search(rf"Log{which}MDHTime:\s*(\d+)", text)
    return int(found[1]) / 1000 if found else None


def _nominal_hz(measured_hz: float) -> float:
    """The footer's times are a little off, so a usual rate within 1% is taken to be the rate."""
    return next(
        (hz for hz in _USUAL_RATES_HZ if abs(measured_hz / hz - 1) < _SAME_RATE), measured_hz
    )
