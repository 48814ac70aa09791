"""CorNET's findings."""

import contextlib

from experiments.report import protocols
from experiments.report.findings.another_day import another_day
from experiments.report.findings.rules import HOLDS, Answer, Claims, NotMeasuredError, of_tests

CITATION = (
    'Biswas et al., "CorNET: Deep Learning Framework for PPG-Based Heart Rate Estimation and '
    'Biometric Identification in Ambulant Environment", IEEE Transactions on Biomedical Circuits '
    "and Systems, 2019."
)
MAE = ("I", "1-23", "MAE")
F1 = ("I", "Mean", "F1")
ACCURACY = ("I", "Mean", "accuracy")


def heart_rate(claims: Claims) -> Answer:
    ours = claims.at(MAE)
    nearby = claims.at(MAE, protocols.NEARBY_LABELS)
    leaking = claims.at(MAE, protocols.BEST_EPOCH)
    evidence = f"Table I: our MAE is {ours} bpm against the published {ours.theirs}."
    with contextlib.suppress(NotMeasuredError):  # a run of Table I does not train these fits
        tuned = claims.at(MAE, protocols.BEST_SETTINGS)
        evidence += f" The best open settings give {tuned}, on {tuned.claim.n} of its windows."
    return ours.answer, (
        f"{evidence} Interpolating the neighbouring labels, with no PPG, gives {nearby}. Picking "
        f"each epoch on its test window, which leaks, gives {leaking}."
    )


def against_wfpv(claims: Claims) -> Answer:
    ours = claims.at(MAE)
    wfpv = claims.at(("I", "1-23", "WFPV MAE"), protocols.WITHOUT_RECORD_13)
    return of_tests(ours.value < wfpv.value), (
        f"Table I: on the same 22 records the network has {ours} bpm and our WFPV {wfpv}. WFPV "
        "also sees the accelerometer and the second channel."
    )


def identification(claims: Claims) -> Answer:
    f1 = claims.at(F1)
    accuracy = claims.at(ACCURACY)
    always_no = claims.at(ACCURACY, protocols.ALWAYS_NO)
    beats_always_no = f1.value > claims.at(F1, protocols.ALWAYS_NO).value
    evidence = (
        f"Table I: our F1 is {f1} against the published {f1.theirs} (verdict: {f1.claim.verdict}). "
        f"Accuracy is {accuracy:.3f} against {accuracy.theirs}, and always answering no has "
        f"{always_no:.3f}."
    )
    with contextlib.suppress(NotMeasuredError):  # a run of Table I does not claim this figure
        in_time_order = claims.at(F1, protocols.TIME_ORDER)
        evidence += f" Where test and training windows share no sample, F1 is {in_time_order}."
    parts = (beats_always_no, f1.answer == HOLDS, accuracy.value > always_no.value)
    return of_tests(*parts), evidence


def daily_life(claims: Claims) -> Answer:
    place = ("II", "Subject 1", "MAE")
    at_the_end = claims.at(place)
    in_blocks = claims.at(place, "CorNET, random blocks")
    return at_the_end.answer, (
        f"Table II's data are private. On the first watch that stands in, the MAE is {in_blocks} "
        f"bpm on blocks drawn at random, and {at_the_end} on the recording's last fifth."
    )


def size(claims: Claims) -> Answer:
    agree = [count.answer == HOLDS for count in claims.in_table("III")]
    return of_tests(*agree), f"Table III: {sum(agree)} of its {len(agree)} counts are ours too."


FINDINGS = {
    "A personal network reads heart rate in exercise from one PPG channel, to the stated error.": (
        heart_rate
    ),
    "It is more accurate than signal processing.": against_wfpv,
    "The same network tells one person from the others.": identification,
    "It would still know that person on another day.": another_day,
    "It keeps its accuracy in daily life.": daily_life,
    "It has the stated size and cost.": size,
}
