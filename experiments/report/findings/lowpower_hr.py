"""The poster's findings."""

from experiments.report import protocols
from experiments.report.findings.rules import Answer, Claims, of_tests
from experiments.report.published import published

CITATION = "An undated, unsigned poster on heart rate from PPG sampled at 12.5 Hz."
FREQUENCY = ("results", "frequency", "avAE")
TIME = ("results", "time", "avAE")
POWER = ("text", "power", "total µW")


def accuracy(claims: Claims) -> Answer:
    held_out = claims.at(FREQUENCY)
    pooled = claims.at(FREQUENCY, protocols.POSTER_POOLED)
    extended = claims.at(FREQUENCY, protocols.POSTER_EXTENDED)
    return held_out.answer, (
        f"Against the published {held_out.theirs} bpm, the frequency-domain network has {held_out} "
        f"on records 7-12, and {pooled} if the six that it trained on are pooled with them. Our "
        f"extension, with two PPG channels and replays of those six, has {extended} on 7-12. Both "
        "learn from our simulator, since the poster does not describe its own."
    )


def order(claims: Claims) -> Answer:
    time = claims.at(TIME)
    trained_alike = time.claim.protocol.replace("time", "frequency", 1)
    frequency = claims.at(FREQUENCY, trained_alike)
    extension = " Both have our extension." if protocols.EXTENDED in trained_alike else ""
    return of_tests(frequency.value < time.value), (
        f"On records 7-12 the frequency-domain network has {frequency} bpm and the time-domain one "
        f"{time}, from one seed of a much shorter run.{extension} The poster has "
        f"{frequency.theirs} and {time.theirs}."
    )


def other_data(claims: Claims) -> Answer:
    own = claims.at(FREQUENCY)
    others = claims.at(FREQUENCY, protocols.POSTER_ON_BAMI)
    peak = claims.at(FREQUENCY, protocols.on_records(protocols.HIGHEST_PEAK, "filtered", "BAMI-1"))
    return of_tests(own.value < others.value < peak.value), (
        f"On BAMI-1, another treadmill set, the error is {others:.1f} bpm, where SPC gives "
        f"{own:.1f} and the highest spectral peak {peak:.1f}."
    )


def on_synthetic(claims: Claims) -> Answer:
    time = claims.at(("results", "time", "dev accuracy %"))
    frequency = claims.at(("results", "frequency", "dev accuracy %"))
    return time.answer, (
        "The poster does not describe its synthesiser. On ours the time-domain network has "
        f"{time:.0f}% of classes exact, after a much shorter run, and the other {frequency:.0f}%."
    )


def power(claims: Claims) -> Answer:
    limit_uw = published("lowpower_hr")["text", "power", "limit µW"].value
    least, slower = (claims.at(POWER, protocols.emulated(cycles)) for cycles in (1, 2))
    return of_tests(least.value > limit_uw, slower.value > limit_uw), (
        f"By its instructions on an emulated Cortex-M4F, the frequency-domain network and its "
        f"sensor take {least:.0f} µW at one cycle an instruction and {slower:.0f} µW at two, "
        f"beside the budget of {limit_uw}. No power was measured."
    )


FINDINGS = {
    "PPG at 12.5 Hz gives the heart rate in exercise, to the stated error.": accuracy,
    "On real data the frequency-domain network beats the time-domain one.": order,
    "What is learnt from synthetic data carries over only weakly.": other_data,
    "On synthetic data the time-domain network is the more precise.": on_synthetic,
    "Computing would take the device over its power budget.": power,
}
