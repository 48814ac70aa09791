"""PulseID's findings."""

from experiments.report import protocols
from experiments.report.findings.another_day import another_day
from experiments.report.findings.rules import Answer, Claims, of_tests

CITATION = (
    'Luque et al., "End-to-end photoplethysmography (PPG) based biometric authentication by using '
    'convolutional neural networks", EUSIPCO 2018.'
)
ON_TROIKA = ("3", "Troika 1 s", "Test AUC")
AT_REST = ("3", "PulseID 1 s", "Test AUC")
CHANCE = 0.5  # an AUC


def on_troika(claims: Claims) -> Answer:
    at_random = claims.at(ON_TROIKA)
    in_order = claims.at(ON_TROIKA, protocols.CHUNKS_IN_TIME_ORDER)
    return at_random.answer, (
        f"Table 3: on Troika our AUC is {at_random} with chunks divided at random and {in_order} "
        f"in time order, against the published {at_random.theirs}. The paper allows either."
    )


def at_rest(claims: Claims) -> Answer:
    ours = claims.at(AT_REST)
    evidence = f"Table 3: our AUC is {ours}, beside the published {ours.theirs}."
    if ours.claim.data != "pulseid":
        evidence += " The authors' set is given only on request, so ours is from other people."
    return ours.answer, evidence


def learned_traits(claims: Claims) -> Answer:
    troika, resting = claims.at(ON_TROIKA), claims.at(AT_REST)
    plain_troika = claims.at(ON_TROIKA, protocols.MEAN_AND_SPREAD)
    plain_resting = claims.at(AT_REST, protocols.MEAN_AND_SPREAD)
    return of_tests(troika.value > plain_troika.value, resting.value > plain_resting.value), (
        f"A chunk's mean and SD alone give an AUC of {plain_troika} on Troika and {plain_resting} "
        f"at rest, where the network has {troika} and {resting}."
    )


def another_recording(claims: Claims) -> Answer:
    troika = claims.at(ON_TROIKA, protocols.ANOTHER_RECORDING)
    resting = claims.at(AT_REST, protocols.ANOTHER_RECORDING)
    _, low, high, _ = troika.claim.estimate
    return of_tests(low > CHANCE, resting.claim.estimate.low > CHANCE), (
        f"The paper does not test this. For the few people with two recordings, the AUC is "
        f"{resting} at rest, and {troika} [{low:.2f}, {high:.2f}] on Troika, where chance is "
        f"{CHANCE}."
    )


def cost(claims: Claims) -> Answer:
    macs = claims.at(("text", "network", "MACs"))
    return macs.answer, f"We count {macs:,.0f} multiply-adds, against {float(macs.theirs):,.0f}."


FINDINGS = {
    "One second of raw PPG verifies a person during exercise.": on_troika,
    "It does so at rest, on the authors' own recordings.": at_rest,
    "The network learns more than the signal's level and size.": learned_traits,
    "An enrolment would still serve on another recording.": another_recording,
    "It would still serve on another day.": another_day,
    "A decision takes the stated number of operations.": cost,
}
