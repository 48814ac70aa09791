"""Table II and Fig. 9: the method of Sec. IV-A on stand-ins, since IMEC-Db is private."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from common.beats import cwt_beats
from common.datasets.record import Record
from common.metrics.errors import mae, sdae
from common.metrics.intervals import Estimate
from common.windows import zscore
from cornet import personal, wfpv
from cornet.preprocess import filtered
from cornet.pretraining.weights import starting_weights
from cornet.settings import Settings
from experiments.context import Context
from experiments.cornet import alignment, profiles
from experiments.cornet.folds import heart_rate_fold
from experiments.fits import Data, Fold
from experiments.fits.hashing import digest
from experiments.fits.recorded.names import HASH_DIGITS
from experiments.report import plots, protocols
from experiments.report.sheet import Sheet, plus_minus

LAST_FIFTH = "last fifth"
RANDOM_BLOCKS = "random blocks"
READINGS = (LAST_FIFTH, RANDOM_BLOCKS)  # of the paper's independent 20%
WFPV = "WFPV"
CORNET = "CorNET"
PRETRAINED = protocols.PRETRAINED
MEAN = protocols.TRAINING_MEAN
METRIC_PREFIXES = {WFPV: "WFPV ", CORNET: ""}  # of the methods that Table II has
PROTOCOL = "last fifth, best of five folds"
BLOCK = 15  # windows that are resampled together
PUBLISHED_ROWS = ("Subject 1", "Subject 2")


class Subject(NamedTuple):
    name: str
    data: str
    ppg: np.ndarray
    rate_hz: float
    beats_s: np.ndarray
    accel: np.ndarray | None


class Tested(NamedTuple):
    """Heart rates in bpm, of the test windows of a recording."""

    truth: np.ndarray
    estimates: dict[str, np.ndarray]  # by method


def _joined(records: list[Record]) -> Subject:
    """A person's exercises end to end, labelled by our own detector."""
    ppg = np.concatenate([zscore(record.ppg, axis=0) for record in records])
    ecg, accel = (np.concatenate([getattr(r, name) for r in records]) for name in ("ecg", "accel"))
    rate_hz = records[0].rate_hz
    return Subject(records[0].person, "wrist", ppg, rate_hz, cwt_beats(ecg, rate_hz), accel)


def _subjects(context: Context) -> list[Subject]:
    found = []
    for watch in context.records("galaxyppg")[: context.pick(profiles.WATCHES)]:
        name = f"GalaxyPPG {watch.name}"
        beats_s = np.asarray(watch.beats_s)
        found.append(Subject(name, "galaxyppg", watch.ppg, watch.rate_hz, beats_s, accel=None))
    wrists = context.records("wrist")
    people = list(dict.fromkeys(record.person for record in wrists))
    for person in people[: context.pick(profiles.WRISTS)]:
        found.append(_joined([record for record in wrists if record.person == person]))
    return found


def _scores(error: np.ndarray) -> dict[str, Estimate]:
    blocks = np.arange(len(error)) // BLOCK
    return {
        "MAE": mae(error, blocks),
        "SDAE": sdae(error, blocks),
        "min error": Estimate(float(np.abs(error).min()), n=len(error)),
        "max error": Estimate(float(np.abs(error).max()), n=len(error)),
    }


def _for_steps(context: Context, steps: int, study: personal.Study) -> Settings:
    """The settings with enough epochs for about `steps` steps."""
    epochs = math.ceil(steps * Settings().batch_size / len(study.folds[0].train))
    return context.settings(Settings(epochs=epochs))


def _five_fits(
    function: str, settings: Settings, data: Data, study: personal.Study, run_seed: int
) -> list[Fold]:
    fits = []
    for turn, fold in enumerate(study.folds):
        seed = personal.FOLDS * run_seed + turn
        fit = heart_rate_fold(settings, data, study.trial(fold), seed)
        fits.append(replace(fit, function=function))
    return fits


def _from_scratch(context: Context, study: personal.Study, subject: Subject) -> list[Fold]:
    settings = _for_steps(context, context.pick(profiles.DAILY_LIFE_STEPS), study)
    data = Data(x=study.x, hr_bpm=study.hr_bpm).from_source(f"{subject.data}/{subject.name}")
    return _five_fits("cornet.train:fit_personal", settings, data, study, context.seed)


def _from_pretrained(context: Context, study: personal.Study, subject: Subject) -> list[Fold]:
    settings = _for_steps(context, context.pick(profiles.DAILY_LIFE_ADAPTING_STEPS), study)
    ppg = filtered(subject.ppg[:, settings.channel], subject.rate_hz, settings)
    weights = starting_weights(settings)
    # Fits from other starting weights are other fits.
    source = f"{subject.data}/{subject.name} weights={digest(weights)[:HASH_DIGITS]}"
    data = Data(ppg=ppg, hr_bpm=study.hr_bpm, **weights).from_source(source)
    return _five_fits("cornet.pretraining.train:adapt", settings, data, study, context.seed)


def _test(context: Context, subject: Subject, reading: str) -> Tested | None:
    """Sec. IV-A for one person, or None if the run was stopped first."""
    blocks_seed = context.seed if reading == RANDOM_BLOCKS else None
    settings = context.settings(Settings())
    study = personal.prepare(subject.ppg, subject.rate_hz, subject.beats_s, settings, blocks_seed)
    networks = {CORNET: _from_scratch(context, study, subject)}
    if not context.changes:  # the pretrained weights are for the default settings
        networks[PRETRAINED] = _from_pretrained(context, study, subject)

    estimates = {WFPV: wfpv.estimate(subject.ppg, subject.accel, subject.rate_hz)[study.test]}
    for name, fits in networks.items():
        label = f"{subject.name}, {reading}, {name}"
        results = [result for _, result in context.run(fits, fits, label)]
        if len(results) == len(fits):
            estimates[name] = study.choose(results)[1]
    if not networks.keys() <= estimates.keys():
        return None
    estimates[MEAN] = np.full(len(study.test), study.training_mean)
    return Tested(study.hr_bpm[study.test], estimates)


def _published_lines(sheet: Sheet, row: str) -> list[list[str]]:
    lines = []
    for method, prefix in METRIC_PREFIXES.items():
        errors = sheet.printed("II", row, f"{prefix}MAE", f"{prefix}SDAE")
        ends = [sheet.printed("II", row, f"{prefix}{end} error") for end in ("min", "max")]
        lines.append([f"{row}, published", method, errors, "-".join(ends), ""])
    return lines


def _enter(sheet: Sheet, row: str, subject: Subject, reading: str, tested: Tested) -> None:
    """The last fifth stands against the published figures, and all else beside them."""
    for method, estimate in tested.estimates.items():
        scores = _scores(estimate - tested.truth)
        if row in PUBLISHED_ROWS and reading == LAST_FIFTH and method in METRIC_PREFIXES:
            for metric, score in scores.items():
                place = ("II", row, METRIC_PREFIXES[method] + metric)
                sheet.claim(place, score, PROTOCOL, data=subject.data)
        else:
            sheet.beside(("II", row, "MAE"), scores["MAE"], f"{method}, {reading}", subject.data)


def _our_lines(subject: Subject, by_reading: dict[str, Tested]) -> list[list[str]]:
    lines = []
    for method in by_reading[LAST_FIFTH].estimates:
        last, blocks = (
            _scores(by_reading[reading].estimates[method] - by_reading[reading].truth)
            for reading in READINGS
        )
        span = f"{last['min error'].value:.2f}-{last['max error'].value:.0f}"
        errors = [plus_minus(scores["MAE"], scores["SDAE"], 1) for scores in (last, blocks)]
        lines.append([subject.name, method, errors[0], span, errors[1]])
    return lines


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "cornet", "galaxyppg, wrist", "GalaxyPPG and wrist, for IMEC-Db")
    subjects = _subjects(context)
    lines = [line for row in PUBLISHED_ROWS for line in _published_lines(sheet, row)]
    figure, axes = plots.panels(len(subjects), len(READINGS), height=2.3, width=11)
    for place, subject in enumerate(subjects):
        row = PUBLISHED_ROWS[place] if place < len(PUBLISHED_ROWS) else subject.name
        by_reading = {}
        for side, reading in enumerate(READINGS):
            if tested := _test(context, subject, reading):
                by_reading[reading] = tested
                _enter(sheet, row, subject, reading, tested)
                drawn = {name: bpm for name, bpm in tested.estimates.items() if name != MEAN}
                axis = axes[len(READINGS) * place + side]
                plots.heart_rates(axis, f"{subject.name}, {reading}", tested.truth, drawn)
        if len(by_reading) == len(READINGS):
            lines += _our_lines(subject, by_reading)
    plots.legend(axes[0], ncols=2)

    steps = context.pick(profiles.DAILY_LIFE_STEPS)
    adapting_steps = context.pick(profiles.DAILY_LIFE_ADAPTING_STEPS)
    if context.profile != "paper":
        length = f", and about {steps:,} training steps a network"
        sheet.cut(f"{len(subjects)} of 10 people{'' if 'epochs' in context.changes else length}.")
    sheet.table(
        "table2",
        "CorNET Table II: one network a person, errors in bpm",
        ["Subject", "Method", "Last fifth, MAE±SDAE", "Its range", "Random blocks, MAE±SDAE"],
        lines,
        "The test is the last fifth of each recording, or one random draw of a fifth of its "
        "minutes. The model is the best of five folds of the rest. Pretrained is our extension: it "
        f"starts from weights trained on SPC and BAMI-1, and takes about {adapting_steps:,} steps. "
        "GalaxyPPG has no accelerometer, so WFPV runs there without one. Its last fifth is mostly "
        "treadmill, which the rest never shows.",
    )
    caption = "Fig. 9. Estimates for the labelled windows of the test part, end to end."
    sheet.figure("fig9", caption, figure)
    alignment.table(sheet, context)
    return sheet
