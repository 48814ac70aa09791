"""What a sampling rate or an SNR buys, for the poster's network, our tracker and a baseline."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from common.datasets.record import Record
from common.filters import bandpass, drop_samples
from experiments.context import Context
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.lowpower import estimates, folds, profiles, sweep_fits
from experiments.lowpower.budget import RATE_HZ, SAMPLE_UJ
from experiments.report import plots
from experiments.report.sheet import Sheet, number
from experiments.tracker.study import STEP_S, Study
from lowpower_hr import real
from lowpower_hr.peak import highest_peak


class Point(NamedTuple):
    rate_hz: float
    snr_db: float  # of added noise


RATES_HZ = (6.25, 12.5, 25.0, 50.0)
SNRS_DB = (20, 10, 5, 0, -5)
POINTS = [Point(rate, np.inf) for rate in RATES_HZ] + [Point(RATE_HZ, snr) for snr in SNRS_DB]
METHODS = ("Frequency-domain network", "Our tracker, live", "Highest spectral peak")
NETWORKS = "A network for each rate"
TRACKER = "The tracker, without SPC"

Sensed = dict[Point, list[Record]]  # the test records, as the sensor gives them at each point


def _sensed(context: Context) -> tuple[Sensed, np.ndarray]:
    """The test records at each point, and their true heart rates."""
    first, last = estimates.GROUPS[estimates.TEST_GROUP]
    records = [r for r in context.records("spc2015") if first <= int(r.name) <= last]
    rng = np.random.default_rng(context.seed)
    sensed = {point: [_as_sensor(record, *point, rng) for record in records] for point in POINTS}
    return sensed, np.concatenate([record.labels for record in records])


def fit_sets(context: Context) -> Plan:
    sensed, true_bpm = _sensed(context)
    yield _networks(context, sensed, true_bpm)
    yield _tracker(context, sensed, true_bpm)


def score(context: Context, fits: Fits) -> np.ndarray:
    """The avAE, with a row for each of `POINTS` and a column for each of `METHODS`."""
    sensed, true_bpm = _sensed(context)
    peaks = {point: _highest_peaks(records) for point, records in sensed.items()}
    errors = np.full((len(POINTS), len(METHODS)), np.nan)
    for column, by_point in enumerate([_by_point(fits[NETWORKS]), _by_point(fits[TRACKER]), peaks]):
        for point, hr_bpm in by_point.items():
            errors[POINTS.index(point), column] = np.abs(hr_bpm - true_bpm).mean()
    return errors


def _by_point(fits: FitSet) -> dict[Point, np.ndarray]:
    found: dict[Point, np.ndarray] = {}
    for points, result in fits.finished:
        found.update(zip(points, result["hr_bpm"], strict=True))
    return found


def render(errors: np.ndarray, sheet: Sheet) -> None:
    if sheet.summary.profile != "paper":
        examples, epochs = profiles.SWEEP.at(sheet.summary.profile)
        what = f"the poster's networks see {examples:,} examples for {epochs} epochs."
        sheet.cut_parts(what, "sweeps")
    _table(sheet, errors)
    _draw(sheet, errors)


def _as_sensor(record: Record, rate_hz: float, snr_db: float, rng: np.random.Generator) -> Record:
    """One PPG channel with samples dropped, and white noise set against its 0.5 to 4 Hz band."""
    level = bandpass(record.ppg[:, 0], record.rate_hz, (0.5, 4), 2).std()
    both = np.column_stack([record.ppg[:, 0], np.asarray(record.accel)])
    x = np.pad(drop_samples(both, record.rate_hz, rate_hz), ((0, 2), (0, 0)), "edge")
    x[:, 0] += rng.normal(0, level * 10 ** (-snr_db / 20), len(x))
    return replace(record, rate_hz=rate_hz, ppg=x[:, :1], accel=x[:, 1:])


def _source(context: Context, trained_on: str, points: list[Point]) -> str:
    """What a recorded fit's name says of its data."""
    if context.synthetic:
        return ""
    described = ",".join(f"{point.rate_hz:g}Hz:{point.snr_db:g}dB" for point in points)
    return f"{trained_on} spc2015/{estimates.TEST_GROUP}@{described}"


def _networks(context: Context, sensed: Sensed, true_bpm: np.ndarray) -> FitSet:
    """A network is trained for each rate, and serves all the points that have that rate."""
    by_rate = [[point for point in POINTS if point.rate_hz == rate] for rate in RATES_HZ]
    fits = []
    for rate_hz, points in zip(RATES_HZ, by_rate, strict=True):
        settings = folds.of_a_sweep(context, rate_hz)
        training = folds.training(context, settings, with_real=True)
        tested = [record for point in points for record in sensed[point]]
        test_x = [real.every_window(record, settings, anti_alias=False) for record in tested]
        data = Data(**training.data.arrays, test_x=np.concatenate(test_x), true_bpm=true_bpm)
        data.from_source(_source(context, "spc2015/1-6", points))
        fits.append(
            Fold.of(sweep_fits.NETWORK, settings, data, training.arguments, training.cost_s)
        )
    return FitSet(NETWORKS, fits, by_rate)


def _tracker(context: Context, sensed: Sensed, true_bpm: np.ndarray) -> FitSet:
    """One tracker, which has seen no SPC record, serves every point."""
    study = Study(context, "demo" if context.profile == "demo" else "standard")  # type: ignore[arg-type]
    run = next(run for run in study.unseen_sets() if run.name == "spc2015")
    tested = [record for point in POINTS for record in sensed[point]]
    arrays = {"share": study.share(run.train), "true_bpm": true_bpm}
    for place, record in enumerate(tested):
        arrays[f"ppg_{place}"] = record.ppg
        arrays[f"accel_{place}"] = np.asarray(record.accel)
    data = Data(**study.data.arrays, **arrays)
    data.from_source(_source(context, "tracker-sets-but-spc2015", POINTS))
    arguments = {
        "rates_hz": [record.rate_hz for record in tested],
        "labelled_windows": [len(record.labels) for record in tested],
        "seed": run.seed,
    }
    fit = Fold.of(sweep_fits.TRACKER, run.settings, data, arguments, run.settings.steps * STEP_S)
    return FitSet(TRACKER, [fit], [POINTS])


def _highest_peaks(records: list[Record]) -> np.ndarray:
    return np.concatenate([highest_peak(r.ppg[:, 0], r.rate_hz)[: len(r.labels)] for r in records])


def _table(sheet: Sheet, errors: np.ndarray) -> None:
    lines = [
        [
            f"{rate:g}",
            "none" if np.isinf(snr) else snr,
            number(SAMPLE_UJ * rate, 1),
            *map(number, row),
        ]
        for (rate, snr), row in zip(POINTS, errors, strict=True)
    ]
    sheet.table(
        "sweeps",
        "What the sensor's power buys: avAE in bpm on SPC 7-12, one PPG channel",
        ["Rate (Hz)", "Added noise, SNR (dB)", "Sensor (µW)", *METHODS],
        lines,
        "Samples are dropped with no filter. This tracker has seen no SPC record. If shot noise "
        "dominates, each 3 dB of SNR costs twice the light.",
    )


def _draw(sheet: Sheet, errors: np.ndarray) -> None:
    figure, (by_rate, by_snr) = plots.panels(1, 2)
    by_rate.plot(SAMPLE_UJ * np.array(RATES_HZ), errors[: len(RATES_HZ)], "o-", label=METHODS)
    by_rate.set_xscale("log")
    by_rate.set_xticks(
        SAMPLE_UJ * np.array(RATES_HZ), [f"{SAMPLE_UJ * r:g}\n{r:g} Hz" for r in RATES_HZ]
    )
    by_rate.minorticks_off()
    by_rate.set(xlabel="Sensor power (µW)", ylabel="avAE (bpm)", ylim=(0, None))
    by_snr.plot(SNRS_DB, errors[len(RATES_HZ) :], "o-", label=METHODS)
    by_snr.set(xlabel="SNR of added noise at 12.5 Hz (dB)", ylabel="avAE (bpm)", ylim=(0, None))
    plots.legend(by_snr)
    sheet.figure("sweeps", "Error against the sampling rate and against the SNR.", figure)
