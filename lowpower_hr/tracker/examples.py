"""Training examples, drawn afresh from stored recordings with random changes."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from common.filters import interpolate
from common.simulator import noise
from common.windows import STEP_S, WINDOW_S
from lowpower_hr.tracker.features import features
from lowpower_hr.tracker.settings import BPM, CONTEXT, RATE_HZ, WINDOW, Settings

STORED_HZ = 50.0
PULSELESS = 0.08  # share of examples


class Corpus(NamedTuple):
    """Recordings end to end, low-passed, at `STORED_HZ`."""

    signals: np.ndarray  # (samples, 6): three PPG channels, zero where absent, and three axes
    hr_bpm: np.ndarray  # (samples,), of the window centred there; NaN where unknown
    bounds: np.ndarray  # (records, 2): first and last sample


def draw(
    rng: np.random.Generator, corpus: Corpus, share: np.ndarray, count: int, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Up to `count` inputs and soft labels, from records chosen with the chances `share`."""
    first, last = corpus.bounds[rng.choice(len(share), count, p=share)].T
    centre = rng.integers(first, last)
    low, high = settings.stretch
    stretch = np.where(
        rng.random(count) < 0.5, rng.uniform(low, high, count), rng.normal(1, 0.06, count)
    )
    hr_bpm = corpus.hr_bpm[centre] * stretch
    known = (hr_bpm > BPM[1]) & (hr_bpm < BPM[-2])
    first, last, centre, stretch, hr_bpm = (
        v[known] for v in (first, last, centre, stretch, hr_bpm)
    )
    count = len(centre)

    def some(chance: float) -> np.ndarray:
        return rng.random(count) < chance

    # Half run backwards, since a whole recording is read in both directions.
    pace = np.where(some(0.5), 1, -1) * stretch * STORED_HZ / RATE_HZ
    offsets = np.tile(np.arange(CONTEXT) - (CONTEXT - WINDOW / 2), (count, 1))
    opening = some(0.05)  # as the first windows of a recording, which have little past
    past = rng.choice(np.arange(0, WINDOW_S, STEP_S) * RATE_HZ, (opening.sum(), 1))
    offsets[opening] = np.maximum(offsets[opening], -WINDOW / 2 - past)
    places = np.clip(centre[:, None] + pace[:, None] * offsets, first[:, None], last[:, None])
    signals = interpolate(corpus.signals, places).swapaxes(1, 2)
    ppg, accel = np.ascontiguousarray(signals[:, :3]), np.ascontiguousarray(signals[:, 3:])

    alone = np.flatnonzero(some(0.25))
    kept = (rng.random(len(alone)) * ppg[alone].any(axis=2).sum(axis=1)).astype(int)
    ppg[alone] *= (np.arange(3) == kept[:, None])[..., None]
    accel[some(0.12)] = 0
    noisy = some(settings.added_noise)
    ppg[noisy] += _bursts(rng, noisy.sum()) * np.diff(ppg[noisy], axis=2).std(axis=2, keepdims=True)
    empty = some(PULSELESS)
    nothing = noise.pulseless(rng, 3 * empty.sum(), CONTEXT, RATE_HZ).reshape(-1, 3, CONTEXT)
    held = offsets[empty] == offsets[empty, :1]
    nothing = np.where(
        held[:, None], np.take_along_axis(nothing, held.sum(1)[:, None, None] - 1, 2), nothing
    )
    ppg[empty] = nothing * ppg[empty].any(axis=2, keepdims=True)

    bump = np.exp(-(((BPM - hr_bpm[:, None]) / settings.label_sd_bpm) ** 2) / 2)
    labels = np.column_stack([bump / bump.sum(axis=1, keepdims=True) * ~empty[:, None], empty])
    return features(ppg, accel, settings.cancel_motion), labels.astype("float32")


def _bursts(rng: np.random.Generator, count: int) -> np.ndarray:
    """Movement that no accelerometer shows, partly shared by the channels: (count, 3, time)."""
    parts = noise.spectrum(rng, (count, 4), fft.rfftfreq(CONTEXT, 1 / RATE_HZ))
    swell = np.exp(noise.wander(rng, count, np.arange(CONTEXT) / RATE_HZ, 2.0))[:, None]
    shape = noise.unit(fft.irfft(parts[:, 1:] + parts[:, :1], CONTEXT) * swell)
    return shape * np.exp(rng.uniform(-1, 1.5, (count, 1, 1)))
