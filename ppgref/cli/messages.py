"""What commands say on standard error. Here the library's keywords become flags."""

import re
import sys

from common.errors import KEYWORD

FLAGS = {
    "rate_hz": "--rate",
    "columns": "--column",
    "column": "--column",
    "accel": "--accel",
    "ecg": "--ecg",
    "abp": "--abp",
    "time": "--time",
    "time_unit": "--time-unit",
    "decimal": "--decimal",
    "sheet": "--sheet",
    "accel_file": "--accel-file",
    "accel_rate_hz": "--accel-rate",
    "shift_s": "--shift",
    "reference_column": "--reference-column",
    "reference_rate_hz": "--reference-rate",
    "beats_column": "--beats-column",
    "unit": "--beats-unit",
    "ecg_rate_hz": "--ecg-rate",
    "every_s": "--every",
    "events": "--events",
}


def say(text: str) -> None:
    """Write one line of plain text to standard error."""
    line = "".join(sign if sign.isprintable() else " " for sign in with_flags(text))
    print(line, file=sys.stderr)


def with_flags(text: str) -> str:
    return KEYWORD.sub(_as_flag, text)


def _as_flag(keyword: re.Match[str]) -> str:
    flag = FLAGS.get(keyword["name"])
    if flag is None:
        return keyword[0]
    value = (keyword["value"] or "").strip("\"'")
    return f"{flag} {value}".rstrip()
