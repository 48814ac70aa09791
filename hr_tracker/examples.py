"""Training examples, drawn afresh from stored recordings with random changes."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from common.filters import interpolate
from common.simulator import noise
from common.simulator.noise import Generator
from hr_tracker import pulseless, sensors, waves
from hr_tracker.features import input_planes
from hr_tracker.settings import CONTEXT, RATE_HZ, STEP, WINDOW, Settings

STORED_HZ = 50.0
# Shares of the examples.
PULSELESS = 0.1
PLAIN_WAVES = 0.04
ONE_CHANNEL = 0.25
NO_ACCEL = 0.12
NO_GRAVITY = 0.08
AT_THE_START = 0.05
PRE_EMPHASISED = 0.15
SMOOTHED = 0.1
ECHOED = 0.16
ECHOED_BELOW_BPM = 125  # a faster pulse shows no dicrotic wave
BREATHING_ABOVE_BPM = 60  # a slower pulse could not be told from quick breathing
OUT_OF_RANGE = 1.05  # a pulse this far outside the bins counts as none; a nearer one is left out
_HZ = fft.rfftfreq(CONTEXT, 1 / RATE_HZ)


class Corpus(NamedTuple):
    """Recordings end to end, low-passed, at `STORED_HZ`."""

    signals: np.ndarray  # (samples, 6): three PPG channels, zero where absent, and three axes
    hr_bpm: np.ndarray  # (samples,), of the window centred there; NaN where unknown
    uneven: np.ndarray  # (samples,), whether that window is: 1, 0, or NaN where unknown
    bounds: np.ndarray  # (records, 2): first and last sample


class _Contexts(NamedTuple):
    ppg: np.ndarray  # (n, 3, 200); its steps from sample to sample are of unit size
    accel: np.ndarray  # the same, with gravity
    hr_bpm: np.ndarray
    uneven: np.ndarray


def draw(
    rng: Generator, corpus: Corpus, share: np.ndarray, count: int, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Up to `count` inputs and labels, from records chosen with the chances `share`.

    A label is a chance for each bpm and for "no pulse", and then whether the rhythm is uneven.
    """
    ppg, accel, hr_bpm, uneven = _contexts(rng, corpus, share, count, settings)
    has_channel = np.asarray(ppg.any(axis=2))

    def random_rows(chance: float) -> np.ndarray:
        return np.flatnonzero(rng.random(len(ppg)) < chance)

    rows = random_rows(ECHOED)
    rows = rows[hr_bpm[rows] < ECHOED_BELOW_BPM]
    ppg[rows] = sensors.with_echo(rng, ppg[rows])

    # Movement.
    rows = random_rows(settings.borrowed_motion)
    if len(rows):
        artefact, moving = _motion(_contexts(rng, corpus, share, len(rows), settings))
        rows = rows[: len(artefact)]
        gain = np.exp(rng.uniform(-0.5, 1.2, (len(rows), 1, 1)))
        ppg[rows] += gain * artefact
        accel[rows] += gain * moving
    rows = random_rows(settings.added_noise)
    ppg[rows] += _bursts(rng, len(rows))
    rows = random_rows(settings.unmeasured_steps)
    rows = rows[~accel[rows].any(axis=(1, 2))]
    gain = np.exp(rng.uniform(0, 2, (len(rows), 1, 1)))
    ppg[rows] += gain * waves.steps(rng, len(rows))[:, None]

    # The sensor.
    rows = random_rows(settings.cheap_sensor)
    ppg[rows] = sensors.cheap(rng, ppg[rows])
    rows = random_rows(SMOOTHED)
    ppg[rows] = sensors.smoothed(rng, ppg[rows], hr_bpm[rows])
    if settings.narrow_filter:  # a step that is off draws nothing, so a seed gives the same rest
        rows = random_rows(settings.narrow_filter)
        ppg[rows] = sensors.narrowed(rng, ppg[rows], hr_bpm[rows])

    # Other signals in place of the recorded one.
    rows = random_rows(PLAIN_WAVES)
    plain, hr_bpm[rows] = waves.pulses(rng, len(rows))
    ppg[rows] = plain[:, None]
    uneven[rows] = 0
    if settings.added_breathing:
        rows = random_rows(settings.added_breathing)
        rows = rows[hr_bpm[rows] > BREATHING_ABOVE_BPM]
        ppg[rows] = sensors.with_breathing(rng, ppg[rows])
    rows = random_rows(PULSELESS)
    ppg[rows] = pulseless.draw(rng, len(rows))
    hr_bpm[rows] = np.nan
    uneven[rows] = np.nan
    rows = random_rows(PRE_EMPHASISED)
    ppg[rows] = sensors.pre_emphasised(rng, ppg[rows])

    # Less to go on.
    rows = random_rows(ONE_CHANNEL)
    kept_channel = (rng.random(len(rows)) * has_channel[rows].sum(axis=1)).astype(int)
    has_channel[rows] = np.arange(3) == kept_channel[:, None]
    ppg *= has_channel[..., None]
    accel[random_rows(NO_ACCEL)] = 0
    rows = random_rows(NO_GRAVITY)  # as from a device that subtracts it
    accel[rows] -= accel[rows].mean(axis=2, keepdims=True)
    for row in random_rows(AT_THE_START):  # a recording's first windows have little past
        unknown = STEP * rng.integers(1, 5)
        for x in (ppg, accel):
            x[row, :, :unknown] = x[row, :, unknown, None]

    labels = np.column_stack([_soft_labels(hr_bpm, settings), uneven])
    return input_planes(settings, ppg, accel), labels


def _is_in_range(hr_bpm: np.ndarray, settings: Settings) -> np.ndarray:
    return np.asarray((hr_bpm > settings.bpm[0]) & (hr_bpm < settings.bpm[-1]))


def _soft_labels(hr_bpm: np.ndarray, settings: Settings) -> np.ndarray:
    """A bump at each rate. NaN and a rate outside the bins get the last class, "no pulse"."""
    has_pulse = _is_in_range(hr_bpm, settings)
    bump = np.exp(-(((settings.bpm - hr_bpm[has_pulse, None]) / settings.label_sd_bpm) ** 2) / 2)
    labels = np.zeros((len(hr_bpm), len(settings.bpm) + 1), "float32")
    labels[has_pulse, :-1] = bump / bump.sum(axis=1, keepdims=True)
    labels[~has_pulse, -1] = 1
    return labels


def _contexts(
    rng: Generator, corpus: Corpus, share: np.ndarray, count: int, settings: Settings
) -> _Contexts:
    bounds = corpus.bounds[rng.choice(len(share), count, p=share)]
    centre = rng.integers(*bounds.T)
    wide = rng.uniform(*settings.stretch, count)
    slight = rng.normal(1, 0.06, count)
    stretch = np.where(rng.random(count) < 0.5, wide, slight)
    hr_bpm = corpus.hr_bpm[centre] * stretch
    is_beyond = (hr_bpm < settings.bpm[0] / OUT_OF_RANGE) | (
        hr_bpm > settings.bpm[-1] * OUT_OF_RANGE
    )
    known = _is_in_range(hr_bpm, settings) | is_beyond
    # Half run backwards, since a whole recording is read in both directions.
    step = rng.choice([-1, 1], count) * stretch * STORED_HZ / RATE_HZ
    places = centre[:, None] + step[:, None] * (np.arange(CONTEXT) - CONTEXT + WINDOW / 2)
    places = np.clip(places, bounds[:, :1], bounds[:, 1:])[known]
    x = np.ascontiguousarray(interpolate(corpus.signals, places).swapaxes(1, 2), "float32")
    x[:, :3] -= x[:, :3, :1]
    size = np.diff(x, axis=2).std(axis=2, keepdims=True) + 1e-20
    ppg = x[:, :3] / size[:, :3]
    accel = x[:, 3:] / size[:, 3:].max(axis=1, keepdims=True).clip(1e-6)
    return _Contexts(ppg, accel, hr_bpm[known], corpus.uneven[centre[known]])


def _motion(lenders: _Contexts) -> tuple[np.ndarray, np.ndarray]:
    """Real movement to lend to other examples: the PPG with its own pulse cut out."""
    ppg, accel, hr_bpm, _ = lenders
    ppg = np.where(ppg.any(axis=2, keepdims=True), ppg, ppg[:, :1])
    ppg = ppg - ppg[..., -1:] * np.linspace(0, 1, CONTEXT)
    order = np.maximum(np.round(60 * _HZ / hr_bpm[:, None]), 1)
    is_off_the_pulse = np.abs(60 * _HZ - order * hr_bpm[:, None]) > 6 + 3 * order
    artefact = fft.irfft(fft.rfft(ppg) * is_off_the_pulse[:, None], CONTEXT)
    return artefact, accel - accel.mean(axis=2, keepdims=True)


def _bursts(rng: Generator, count: int) -> np.ndarray:
    """Movement that no accelerometer shows, partly shared by the channels: (count, 3, 200)."""
    parts = noise.spectrum(rng, (count, 4), _HZ)
    swell = np.exp(noise.wander(rng, count, np.arange(CONTEXT) / RATE_HZ, 2.0))[:, None]
    shape = noise.unit(fft.irfft(parts[:, 1:] + parts[:, :1], CONTEXT) * swell)
    return shape * np.exp(rng.uniform(-1, 1.5, (count, 1, 1)))
