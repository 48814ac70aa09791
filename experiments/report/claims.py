"""One row for each published number, and the rule that gives its verdict."""

import csv
import math
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from common.metrics.intervals import Estimate
from experiments.report.published import Published, published

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
STAND_IN = "stand-in"
QUOTED = "quoted"
BETTER = "better"
INCONCLUSIVE = "inconclusive"
DEPENDS = "depends on the reading"
VERDICTS = (REPRODUCED, NOT_REPRODUCED, STAND_IN, QUOTED, BETTER, INCONCLUSIVE, DEPENDS)
TOLERANCE = 0.20  # of the published error
ROUNDING_SLACK = 1e-9  # so that a value exactly on the margin is within it


class Claim(NamedTuple):
    paper: str
    table: str
    row: str
    metric: str
    published: str = ""
    measured: str = ""
    low: str = ""
    high: str = ""
    protocol: str = ""
    data: str = ""
    profile: str = ""
    n: str = ""
    verdict: str = ""

    @property
    def estimate(self) -> Estimate:
        """The measured, low and high cells as numbers."""
        value, low, high = (float(cell or "nan") for cell in (self.measured, self.low, self.high))
        return Estimate(value, low, high)


def verdict(theirs: Published, ours: Estimate, stand_in: bool, random: bool = False) -> str:
    """The rule of docs/protocols.md.

    The interval of `ours` must cover only what differs between the authors' run and ours. Where a
    `random` method has no such interval, a value beyond the margin decides nothing.
    """
    if stand_in or math.isnan(ours.value):
        return STAND_IN
    if theirs.better == "equal":
        as_printed = Decimal(float(ours.value)).quantize(theirs.value)
        return REPRODUCED if as_printed == theirs.value else NOT_REPRODUCED

    value = float(theirs.value)
    worse_by = excess(theirs, ours.value)
    if abs(worse_by) <= margin(theirs) + ROUNDING_SLACK:
        return REPRODUCED
    if ours.low <= value <= ours.high or (random and math.isnan(ours.low)):
        return INCONCLUSIVE
    if worse_by < 0 and theirs.is_spread:
        return INCONCLUSIVE
    return BETTER if worse_by < 0 and theirs.better != "neither" else NOT_REPRODUCED


def of_readings(verdicts: Iterable[str]) -> str:
    """One verdict from those of the ways in which a paper can be read."""
    first, *others = verdicts
    return first if all(other == first for other in others) else DEPENDS


def excess(theirs: Published, value: float) -> float:
    """How much worse `value` is than the published one; negative if it is better."""
    return _error(theirs, value) - _error(theirs, float(theirs.value))


def margin(theirs: Published) -> float:
    """A fifth of the published error, and at least half of the last digit that is printed."""
    rounding = 10.0 ** int(theirs.value.as_tuple().exponent) / 2
    return max(TOLERANCE * abs(_error(theirs, float(theirs.value))), rounding)


def _error(theirs: Published, value: float) -> float:
    """`value` on a scale where lower is better."""
    if theirs.better == "higher":
        return theirs.perfect - value
    return abs(value) if theirs.better == "nearer zero" else value


def figures(estimate: Estimate) -> tuple[str, str, str]:
    """The measured, low and high cells."""
    return _cell(estimate.value), _cell(estimate.low), _cell(estimate.high)


def _cell(value: float) -> str:
    if math.isnan(value):
        return ""
    return str(int(value)) if value == int(value) else f"{value:.5g}"


def quoted(paper: str) -> list[Claim]:
    """The numbers that the paper takes from elsewhere, or that we take from it as inputs."""
    return [
        Claim(paper, *place, str(entry), verdict=QUOTED)
        for place, entry in published(paper).items()
        if entry.quoted
    ]


def write_csv(path: Path, claims: Iterable[Claim]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([Claim._fields, *claims])
