"""Training examples, drawn afresh from stored recordings with random changes."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from common.filters import interpolate
from common.simulator import noise
from common.simulator.noise import Generator
from hr_tracker import pulseless
from hr_tracker.features import input_planes
from hr_tracker.settings import CONTEXT, RATE_HZ, STEP, WINDOW, Settings

STORED_HZ = 50.0
# Shares of the examples.
PULSELESS = 0.12
ONE_CHANNEL = 0.25
NO_ACCEL = 0.12
AT_THE_START = 0.05
PRE_EMPHASISED = 0.15
OUT_OF_RANGE = 1.05  # a pulse this far outside the bins counts as none; a nearer one is left out
_HZ = fft.rfftfreq(CONTEXT, 1 / RATE_HZ)


class Corpus(NamedTuple):
    """Recordings end to end, low-passed, at `STORED_HZ`."""

    signals: np.ndarray  # (samples, 6): three PPG channels, zero where absent, and three axes
    hr_bpm: np.ndarray  # (samples,), of the window centred there; NaN where unknown
    bounds: np.ndarray  # (records, 2): first and last sample


def draw(
    rng: Generator, corpus: Corpus, share: np.ndarray, count: int, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Up to `count` inputs and soft labels, from records chosen with the chances `share`."""
    ppg, accel, hr_bpm = _contexts(rng, corpus, share, count, settings)
    has_channel = np.asarray(ppg.any(axis=2))

    def random_rows(chance: float) -> np.ndarray:
        return np.flatnonzero(rng.random(len(ppg)) < chance)

    mixed = random_rows(settings.borrowed_motion)
    if len(mixed):
        artefact, moving = _motion(*_contexts(rng, corpus, share, len(mixed), settings))
        mixed = mixed[: len(artefact)]
        gain = np.exp(rng.uniform(-0.5, 1.2, (len(mixed), 1, 1)))
        ppg[mixed] += gain * artefact
        accel[mixed] += gain * moving
    noisy = random_rows(settings.added_noise)
    no_pulse = random_rows(PULSELESS)
    one_channel = random_rows(ONE_CHANNEL)
    ppg[noisy] += _bursts(rng, len(noisy))
    ppg[no_pulse] = pulseless.draw(rng, len(no_pulse))
    pre_emphasised = random_rows(PRE_EMPHASISED)  # as by a sensor that filters its output
    ppg[pre_emphasised, :, 1:] -= (
        rng.uniform(0.5, 1, (len(pre_emphasised), 1, 1)) * ppg[pre_emphasised, :, :-1]
    )
    kept_channel = (rng.random(len(one_channel)) * has_channel[one_channel].sum(axis=1)).astype(int)
    has_channel[one_channel] = np.arange(3) == kept_channel[:, None]
    ppg *= has_channel[..., None]
    accel[random_rows(NO_ACCEL)] = 0
    for row in random_rows(AT_THE_START):  # a recording's first windows have little past
        unknown = STEP * rng.integers(1, 5)
        for x in (ppg, accel):
            x[row, :, :unknown] = x[row, :, unknown, None]

    hr_bpm[no_pulse] = np.nan
    return input_planes(settings, ppg, accel), _soft_labels(hr_bpm, settings)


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
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """PPG and acceleration, each (n, 3, 200) with steps of unit size, and the heart rates."""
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
    x -= x[..., :1]
    size = np.diff(x, axis=2).std(axis=2, keepdims=True) + 1e-20
    return x[:, :3] / size[:, :3], x[:, 3:] / size[:, 3:].max(1, keepdims=True), hr_bpm[known]


def _motion(ppg: np.ndarray, accel: np.ndarray, hr_bpm: np.ndarray) -> tuple[np.ndarray, ...]:
    """Real movement to lend to other examples: the PPG with its own pulse cut out."""
    ppg = np.where(ppg.any(axis=2, keepdims=True), ppg, ppg[:, :1])
    ppg = ppg - ppg[..., -1:] * np.linspace(0, 1, CONTEXT)
    order = np.maximum(np.round(60 * _HZ / hr_bpm[:, None]), 1)
    is_off_the_pulse = np.abs(60 * _HZ - order * hr_bpm[:, None]) > 6 + 3 * order
    return fft.irfft(fft.rfft(ppg) * is_off_the_pulse[:, None], CONTEXT), accel


def _bursts(rng: Generator, count: int) -> np.ndarray:
    """Movement that no accelerometer shows, partly shared by the channels: (count, 3, 200)."""
    parts = noise.spectrum(rng, (count, 4), _HZ)
    swell = np.exp(noise.wander(rng, count, np.arange(CONTEXT) / RATE_HZ, 2.0))[:, None]
    shape = noise.unit(fft.irfft(parts[:, 1:] + parts[:, :1], CONTEXT) * swell)
    return shape * np.exp(rng.uniform(-1, 1.5, (count, 1, 1)))
