"""How claims decide a finding. docs/protocols.md has these rules in words."""

from typing import NamedTuple

from experiments.report import claims
from experiments.report.claims import Claim
from experiments.report.published import Place, published

HOLDS = "holds"
IN_PART = "holds in part"
DOES_NOT_HOLD = "does not hold"
UNTESTED = "untested"
ANSWERS = (HOLDS, IN_PART, DOES_NOT_HOLD, UNTESTED)
OF_VERDICT = {
    claims.REPRODUCED: HOLDS,
    claims.BETTER: HOLDS,
    claims.DEPENDS: IN_PART,
    claims.NOT_REPRODUCED: DOES_NOT_HOLD,
    claims.INCONCLUSIVE: UNTESTED,
    claims.STAND_IN: UNTESTED,
}
# Of a published effect, the share that ours must reach.
EFFECT_HOLDS = 0.5
EFFECT_HOLDS_IN_PART = 0.25

Answer = tuple[str, str]  # one of `ANSWERS`, and the evidence


class NotMeasuredError(Exception):
    """A claim that a finding needs is not among the results."""


class Number(NamedTuple):
    """One claim. In an f-string it is our value."""

    claim: Claim

    @property
    def value(self) -> float:
        return float(self.claim.measured)

    @property
    def theirs(self) -> str:
        return str(published(self.claim.paper)[self.claim[1:4]])

    @property
    def answer(self) -> str:
        """What its verdict says of a finding that it decides alone."""
        return OF_VERDICT[self.claim.verdict]

    @property
    def is_as_good(self) -> bool:
        """Within the margin of the published value or better, whether or not it is judged."""
        theirs = published(self.claim.paper)[self.claim[1:4]]
        return claims.excess(theirs, self.value) <= claims.margin(theirs)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec or ".2f")


class Claims(NamedTuple):
    paper: str
    rows: list[Claim]

    def at(self, place: Place, protocol: str = "") -> Number:
        """Ours at a published number's place: under `protocol`, or else the one set against it."""
        for claim in self.rows:
            is_wanted = claim.protocol == protocol if protocol else bool(claim.published)
            if claim[1:4] == place and is_wanted and claim.measured:
                return Number(claim)
        raise NotMeasuredError

    def in_table(self, table: str) -> list[Number]:
        found = [Number(claim) for claim in self.rows if claim.table == table and claim.published]
        if not found:
            raise NotMeasuredError
        return found


def of_tests(*passed: bool) -> str:
    """For a finding that has several parts."""
    if all(passed):
        return HOLDS
    return IN_PART if any(passed) else DOES_NOT_HOLD


def error_ratios(worse: Number, better: Number) -> tuple[float, float]:
    """Ours and the published one. A ratio does not depend on the scale of the errors."""
    return worse.value / better.value, float(worse.theirs) / float(better.theirs)


def of_effect(ours: float, theirs: float) -> str:
    """For a finding that a change raises the error, from both `error_ratios`."""
    share = (ours - 1) / (theirs - 1)
    return of_tests(share >= EFFECT_HOLDS, share >= EFFECT_HOLDS_IN_PART)
