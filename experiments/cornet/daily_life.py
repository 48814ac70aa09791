"""Table II and Fig. 9: the method of Sec. IV-A on stand-ins, since IMEC-Db is private."""

import functools
import math
from typing import NamedTuple

import numpy as np

from common.beats import cwt_beats
from common.datasets.record import Record
from common.method import Method
from common.metrics.errors import mae, sdae
from common.metrics.intervals import Estimate
from common.windows import zscore
from cornet import personal, wfpv
from cornet.preprocess import filtered
from cornet.pretraining.train import ADAPTED
from cornet.pretraining.weights import starting_weights
from cornet.settings import Settings
from cornet.train import PERSONAL
from experiments.context import Context
from experiments.cornet import alignment, profiles
from experiments.cornet.folds import heart_rate_fold
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.fits.hashing import digest
from experiments.fits.recorded.names import HASH_DIGITS
from experiments.report import plots, protocols
from experiments.report.ledger import Ledger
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
    errors: dict[str, dict[str, Estimate]]  # by method and metric


class Scores(NamedTuple):
    by_subject: dict[str, dict[str, Tested]]  # by name and reading
    steps: int | None  # of a network, unless the user has set the epochs
    adapting_steps: int
    alignment: alignment.Scores


def _joined(records: list[Record]) -> Subject:
    """A person's exercises end to end, labelled by our own detector."""
    ppg = np.concatenate([zscore(record.ppg, axis=0) for record in records])
    ecg, accel = (np.concatenate([getattr(r, name) for r in records]) for name in ("ecg", "accel"))
    rate_hz = records[0].rate_hz
    return Subject(records[0].person, "wrist", ppg, rate_hz, cwt_beats(ecg, rate_hz), accel)


@functools.lru_cache(maxsize=1)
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


def _errors(error: np.ndarray) -> dict[str, Estimate]:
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
    method: Method, settings: Settings, data: Data, study: personal.Study, run_seed: int
) -> list[Fold]:
    fits = []
    for turn, fold in enumerate(study.folds):
        seed = personal.FOLDS * run_seed + turn
        fit = heart_rate_fold(settings, data, study.trial(fold), seed)
        fits.append(Fold.of(method, settings, data, fit.arguments, fit.cost_s))
    return fits


def _from_scratch(context: Context, study: personal.Study, subject: Subject) -> list[Fold]:
    settings = _for_steps(context, context.pick(profiles.DAILY_LIFE_STEPS), study)
    data = Data(x=study.x, hr_bpm=study.hr_bpm).from_source(f"{subject.data}/{subject.name}")
    return _five_fits(PERSONAL, settings, data, study, context.seed)


def _from_pretrained(context: Context, study: personal.Study, subject: Subject) -> list[Fold]:
    settings = _for_steps(context, context.pick(profiles.DAILY_LIFE_ADAPTING_STEPS), study)
    ppg = filtered(subject.ppg[:, settings.channel], subject.rate_hz, settings)
    weights = starting_weights(settings)
    # Fits from other starting weights are other fits.
    source = f"{subject.data}/{subject.name} weights={digest(weights)[:HASH_DIGITS]}"
    data = Data(ppg=ppg, hr_bpm=study.hr_bpm, **weights).from_source(source)
    return _five_fits(ADAPTED, settings, data, study, context.seed)


def _study(context: Context, subject: Subject, reading: str) -> personal.Study:
    blocks_seed = context.seed if reading == RANDOM_BLOCKS else None
    settings = context.settings(Settings())
    return personal.prepare(subject.ppg, subject.rate_hz, subject.beats_s, settings, blocks_seed)


def _label(subject: Subject, reading: str, network: str) -> str:
    return f"{subject.name}, {reading}, {network}"


def plan(context: Context) -> Plan:
    for subject in _subjects(context):
        for reading in READINGS:
            study = _study(context, subject, reading)
            yield FitSet(_label(subject, reading, CORNET), _from_scratch(context, study, subject))
            if not context.is_changed:  # the pretrained weights are for the paper's network
                fits = _from_pretrained(context, study, subject)
                yield FitSet(_label(subject, reading, PRETRAINED), fits)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("galaxyppg, wrist", "GalaxyPPG and wrist, for IMEC-Db")
    by_subject: dict[str, dict[str, Tested]] = {}
    for place, subject in enumerate(_subjects(context)):
        row = PUBLISHED_ROWS[place] if place < len(PUBLISHED_ROWS) else subject.name
        by_wfpv = wfpv.estimate(subject.ppg, subject.accel, subject.rate_hz)
        by_subject[subject.name] = {}
        for reading in READINGS:
            if tested := _test(context, fits, subject, reading, by_wfpv):
                by_subject[subject.name][reading] = tested
                _enter(ledger, row, subject, reading, tested)
    steps = None if "epochs" in context.changes else context.pick(profiles.DAILY_LIFE_STEPS)
    adapting_steps = context.pick(profiles.DAILY_LIFE_ADAPTING_STEPS)
    return Scores(by_subject, steps, adapting_steps, alignment.score(context))


def _test(
    context: Context, fits: Fits, subject: Subject, reading: str, by_wfpv: np.ndarray
) -> Tested | None:
    """Sec. IV-A for one person, or None if the run was stopped first."""
    study = _study(context, subject, reading)
    estimates = {WFPV: by_wfpv[study.test]}
    for network in (CORNET, PRETRAINED):
        if fit_set := fits.get(_label(subject, reading, network)):
            if not all(fit_set.outcomes):
                return None
            _, estimates[network] = study.choose([result for _, result in fit_set.finished])
    estimates[MEAN] = np.full(len(study.test), study.training_mean)
    truth = study.hr_bpm[study.test]
    errors = {method: _errors(estimate - truth) for method, estimate in estimates.items()}
    return Tested(truth, estimates, errors)


def _enter(ledger: Ledger, row: str, subject: Subject, reading: str, tested: Tested) -> None:
    """The last fifth stands against the published figures, and all else beside them."""
    for method, errors in tested.errors.items():
        if row in PUBLISHED_ROWS and reading == LAST_FIFTH and method in METRIC_PREFIXES:
            for metric, error in errors.items():
                place = ("II", row, METRIC_PREFIXES[method] + metric)
                ledger.claim(place, error, PROTOCOL, data=subject.data)
        else:
            ledger.beside(("II", row, "MAE"), errors["MAE"], f"{method}, {reading}", subject.data)


def _published_lines(sheet: Sheet, row: str) -> list[list[str]]:
    lines = []
    for method, prefix in METRIC_PREFIXES.items():
        errors = sheet.printed("II", row, f"{prefix}MAE", f"{prefix}SDAE")
        ends = [sheet.printed("II", row, f"{prefix}{end} error") for end in ("min", "max")]
        lines.append([f"{row}, published", method, errors, "-".join(ends), ""])
    return lines


def _our_lines(name: str, by_reading: dict[str, Tested]) -> list[list[str]]:
    lines = []
    for method in by_reading[LAST_FIFTH].estimates:
        last = by_reading[LAST_FIFTH].errors[method]
        blocks = by_reading[RANDOM_BLOCKS].errors[method]
        span = f"{last['min error'].value:.2f}-{last['max error'].value:.0f}"
        errors = [plus_minus(scores["MAE"], scores["SDAE"], 1) for scores in (last, blocks)]
        lines.append([name, method, errors[0], span, errors[1]])
    return lines


def render(scores: Scores, sheet: Sheet) -> None:
    if sheet.summary.profile != "paper":
        length = f", and about {scores.steps:,} training steps a network" if scores.steps else ""
        sheet.cut(f"{len(scores.by_subject)} of 10 people{length}.")
    _table(scores, sheet)
    _fig_9(scores, sheet)
    alignment.render(scores.alignment, sheet)


def _table(scores: Scores, sheet: Sheet) -> None:
    lines = [line for row in PUBLISHED_ROWS for line in _published_lines(sheet, row)]
    for name, by_reading in scores.by_subject.items():
        if len(by_reading) == len(READINGS):
            lines += _our_lines(name, by_reading)
    adapting_steps = scores.adapting_steps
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


def _fig_9(scores: Scores, sheet: Sheet) -> None:
    figure, axes = plots.panels(len(scores.by_subject), len(READINGS), height=2.3, width=11)
    for place, (name, by_reading) in enumerate(scores.by_subject.items()):
        for reading, tested in by_reading.items():
            drawn = {method: bpm for method, bpm in tested.estimates.items() if method != MEAN}
            axis = axes[len(READINGS) * place + READINGS.index(reading)]
            plots.heart_rates(axis, f"{name}, {reading}", tested.truth, drawn)
    plots.legend(axes[0], ncols=2)
    caption = "Fig. 9. Estimates for the labelled windows of the test part, end to end."
    sheet.figure("fig9", caption, figure)
