"""Read one cell as a number, in any of the ways that people write them."""

import math
import re
import unicodedata
from collections.abc import Sequence

_NUMBER = re.compile(
    r"(?P<open>[-+(]?) ?(?P<digits>\d[\d.,']*|[.,]\d+)(?P<exponent>e[-+]?\d+)?(?P<close>[-)]?)"
    r" ?(?P<unit>[mnuμ]?(?:s|sec|v)|m?g|bpm|mmhg|a\.?u\.?|%)?",
    re.ASCII,
)
_MISSING = re.compile(r"|[-+]?(?:nan|inf(?:inity)?)|n/?a|null|none|-+|\?|#[a-z/0]+[!?]?")
_CLOCK = re.compile(r"(?:[\w ,./-]{0,30}[ t_])?\d+:\d\d?(?: ?[\w,./:+-]){0,40}")
# A date and time without colons, as in file names: 20240305T235950.020 or 2024-03-05_23-59-50.
COMPACT_CLOCK = re.compile(
    r"^(20\d\d)[-_]?(0[1-9]|1[0-2])[-_]?([0-3]\d)[-_ Tt]?([0-2]\d)[-_.]?([0-5]\d)[-_.]?([0-5]\d)"
    r"(?:[-_.](?=\d)|(?=(?:\d{3}){0,2}$))(\d*)[Zz]?$"
)
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?([-/.])\d\d?\1(?:\d\d){1,2}")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_TYPOGRAPHY = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009’", "'") | dict.fromkeys("−–", "-"))


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY))
    return cell.strip(" \t'\"[]").lower()


def to_number(cell: str, decimal: str = ".") -> float:
    """The cell's value or NaN. `decimal` settles only forms like 1,234 that read two ways."""
    match = _NUMBER.fullmatch(_tidy(cell))
    if not match:
        return math.nan
    digits = match["digits"].replace("'", "")
    point = _decimal_mark_of(digits) or decimal
    whole, _, fraction = digits.partition(point)
    if _GROUPED[_OTHER_MARK[point]].fullmatch(whole):
        whole = whole.replace(_OTHER_MARK[point], "")
    try:
        value = float(f"{whole}.{fraction}{match['exponent'] or ''}")
    except ValueError:
        return math.nan
    return -value if match["open"] in ("-", "(") or match["close"] == "-" else value


def _decimal_mark_of(digits: str) -> str | None:
    """The decimal mark that these digits prove, if they prove one."""
    marks = [character for character in digits if character in ".,"]
    if not marks:
        return None
    if len(marks) > 1:
        return _OTHER_MARK[marks[0]]
    return None if _GROUPED[marks[0]].fullmatch(digits) else marks[0]


def find_decimal_mark(columns: Sequence[Sequence[str]]) -> str | None:
    """The decimal mark that a table's cells prove, or None if they leave it open."""
    votes = {".": 0, ",": 0}
    for cells in columns:
        found = [m["digits"] for cell in cells if (m := _NUMBER.fullmatch(_tidy(cell)))]
        proofs = [mark for digits in found if (mark := _decimal_mark_of(digits))]
        for mark, other in _OTHER_MARK.items():
            votes[mark] += proofs.count(mark)
            # 987 beside 1,012 shows that the comma marks thousands.
            if not proofs and any(other in digits for digits in found):
                votes[mark] += sum(len(d) == 3 and d.isdigit() for d in found)
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def unit_of(cell: str) -> str:
    """The unit typed after a number."""
    match = _NUMBER.fullmatch(_tidy(cell))
    return (match and match["unit"]) or ""


def is_clock(cell: str) -> bool:
    """Whether the cell is a time of day, with or without a date."""
    text = _tidy(cell)
    if COMPACT_CLOCK.match(text):
        return True
    return bool(_CLOCK.fullmatch(text)) and not re.search(r"[a-z]{10}|time|date|start", text)


def is_value(cell: str) -> bool:
    return not math.isnan(to_number(cell)) or is_clock(cell) or bool(_DATE.fullmatch(_tidy(cell)))


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or one of the usual marks for a missing value."""
    return bool(_MISSING.fullmatch(_tidy(cell)))
