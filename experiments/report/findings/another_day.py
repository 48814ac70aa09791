"""The finding that both biometric papers share."""

from experiments.report import protocols
from experiments.report.findings.rules import Answer, Claims, of_tests

CHANCE = 0.5  # an EER


def another_day(claims: Claims) -> Answer:
    at_once = claims.at(protocols.EER_OF_A_MINUTE, protocols.SAME_SITTING)
    later = claims.at(protocols.EER_OF_A_MINUTE, protocols.ANOTHER_DAY)
    median_beat = claims.at(protocols.EER_OF_A_MINUTE, protocols.MEDIAN_BEAT)
    beats_chance = later.claim.estimate.high < CHANCE
    is_no_worse = later.claim.estimate.low <= at_once.claim.estimate.high
    beats_the_baseline = later.claim.estimate.high < median_beat.claim.estimate.value
    return of_tests(beats_chance, beats_chance and is_no_worse and beats_the_baseline), (
        f"The paper does not test this. On a minute of a resting wrist, the equal error rate is "
        f"{at_once} in the enrolment's own sitting, and {later} in later weeks, where the median "
        f"beat's shape has {median_beat} and chance {CHANCE}."
    )
