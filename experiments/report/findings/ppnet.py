"""PP-Net's findings."""

from common.metrics.pressure import BHS_GRADES, BHS_LIMITS_MMHG
from experiments.report import claims as verdicts
from experiments.report import protocols
from experiments.report.findings import rules
from experiments.report.findings.rules import HOLDS, Answer, Claims, error_ratios, of_tests

CITATION = (
    'Panwar, Gautam, Biswas and Acharyya, "PP-Net: A Deep Learning Framework for PPG based Blood '
    'Pressure and Heart Rate Estimation", IEEE Sensors Journal, 2020.'
)
SBP = ("III", "SBP", "MAE")
DBP = ("III", "DBP", "MAE")
HR = ("V", "HR", "MAE")
MEAN_UNSEEN = f"{protocols.TRAINING_MEAN}, unseen"


def pressure(claims: Claims) -> Answer:
    sbp = claims.at(SBP)
    dbp = claims.at(DBP)
    own_mean = claims.at(SBP, protocols.RECORD_MEAN)
    is_part_of_the_data = sbp.claim.verdict == verdicts.STAND_IN
    beats_own_mean = sbp.value < own_mean.value
    where = "on a part of the data, " if is_part_of_the_data else ""
    return of_tests(sbp.is_as_good, dbp.is_as_good, beats_own_mean), (
        f"Table III: {where}with shuffled windows, our MAE is {sbp} mmHg for SBP and {dbp} for "
        f"DBP, against {sbp.theirs} and {dbp.theirs}. Each record's own mean, with no PPG, has "
        f"{own_mean} for SBP."
    )


def new_patients(claims: Claims) -> Answer:
    sbp, dbp = (claims.at(place, protocols.UNSEEN_PATIENTS) for place in (SBP, DBP))
    sbp_mean, dbp_mean = (claims.at(place, MEAN_UNSEEN) for place in (SBP, DBP))
    return of_tests(sbp.is_as_good, dbp.is_as_good), (
        f"The paper does not test this. For unseen patients the MAE is {sbp:.1f} mmHg for SBP and "
        f"{dbp:.1f} for DBP, where a constant has {sbp_mean:.1f} and {dbp_mean:.1f}."
    )


def heart_rate(claims: Claims) -> Answer:
    shuffled = claims.at(HR)
    unseen = claims.at(HR, protocols.UNSEEN_PATIENTS)
    return of_tests(shuffled.is_as_good, unseen.is_as_good), (
        f"Table V: our MAE is {shuffled} bpm against {shuffled.theirs}, and {unseen} for unseen "
        f"patients, where a constant has {claims.at(HR, MEAN_UNSEEN):.1f}."
    )


def _earns_grade_a(claims: Claims, protocol: str) -> bool:
    return all(
        claims.at(("VII", target, f"% within {limit} mmHg"), protocol).value >= least
        for target in ("DBP", "SBP")
        for limit, least in zip(BHS_LIMITS_MMHG, BHS_GRADES["A"], strict=True)
    )


def grade(claims: Claims) -> Answer:
    shuffled = _earns_grade_a(claims, protocols.SHUFFLED)
    unseen = _earns_grade_a(claims, protocols.UNSEEN_PATIENTS)
    no_ppg = _earns_grade_a(claims, protocols.RECORD_MEAN)
    outcome = {True: "earns", False: "misses"}
    return of_tests(shuffled, unseen), (
        f"Table VII: the network {outcome[shuffled]} grade A with shuffled windows, and "
        f"{outcome[unseen]} it for unseen patients. Each record's own mean, which sees no PPG, "
        f"{outcome[no_ppg]} it."
    )


def lstm(claims: Claims) -> Answer:
    without = claims.at(("I-C", "CNN", "NMAE"))
    ours, theirs = error_ratios(without, claims.at(("I-C", "CNN-LSTM", "NMAE")))
    return rules.of_effect(ours, theirs), (
        f"Table I-C: without them the error is {ours:.2f} times as large in our one fold, on a "
        f"part of the data, and {theirs:.2f} times in the paper."
    )


def down_sampling(claims: Claims) -> Answer:
    fewer = claims.at(("II-A", "250 samples", "NMAE"))
    ours, theirs = error_ratios(fewer, claims.at(("II-A", "1000 samples", "NMAE")))
    return of_tests(ours <= theirs), (
        f"Table II-A: with it the error is {ours:.2f} times as large in our one fold, and "
        f"{theirs:.2f} times in the paper."
    )


def size(claims: Claims) -> Answer:
    operations, parameters = (
        claims.at(("text", "saving against CorNET", f"% of {what}"))
        for what in ("operations", "parameters")
    )
    return of_tests(operations.answer == HOLDS, parameters.answer == HOLDS), (
        f"Table IX: counted in the paper's way, it saves {operations:.1f}% of the operations and "
        f"{parameters:.1f}% of the parameters."
    )


FINDINGS = {
    "One PPG channel gives blood pressure to a few mmHg.": pressure,
    "That accuracy would serve to monitor a new patient.": new_patients,
    "The same network gives the heart rate.": heart_rate,
    "It earns the BHS standard's grade A.": grade,
    "The LSTMs account for much of its accuracy.": lstm,
    "Down-sampling by four costs little accuracy.": down_sampling,
    "It is about half the size of CorNET.": size,
}
