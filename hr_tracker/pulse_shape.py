"""The shape of a pulse, as the size and phase of its second harmonic against the fundamental.

That describes the mean beat of a window without finding its beats, in any unit and at any level.
"""

from typing import NamedTuple

import numpy as np

from common.filters import bridge_gaps
from common.windows import STEP_S, WINDOW_S, window_starts
from hr_tracker.tracking import track

BINS = 192  # of a window's spectrum: 24 Hz, which holds the second harmonic of the fastest pulse
# A pulse has a second harmonic that keeps step with the fundamental. In noise, or beside a sine,
# the locked share of that band's power, times the number of beats, is exponential with a mean of 1.
LEAST_LOCKED_BEATS = 10
LEAST_SECOND_HARMONIC = 0.03
LEAST_VARIATION = 0.002  # of the fundamental's amplitude between windows; a generator's has none


class Shapes(NamedTuple):
    """One row for each window that has a pulse."""

    start_s: np.ndarray
    hr_bpm: np.ndarray
    amplitude: np.ndarray  # of the fundamental, in arbitrary units
    second: np.ndarray  # the second harmonic, complex, over the fundamental
    second_power: np.ndarray  # of all that lies around the second harmonic, over the fundamental's


def shapes_of(ppg: np.ndarray, rate_hz: float) -> Shapes:
    """Of one channel (samples,), where the tracker finds a pulse."""
    found = track(ppg, rate_hz)
    starts = window_starts(len(ppg), rate_hz)
    with_pulse = np.flatnonzero(np.isfinite(found.hr_bpm[: len(starts)]))
    unbroken = bridge_gaps(ppg)

    amplitude = np.empty(len(with_pulse))
    second = np.empty(len(with_pulse), complex)
    second_power = np.empty(len(with_pulse))
    for row, window in enumerate(with_pulse):
        samples = unbroken[starts[window] :][: round(WINDOW_S * rate_hz)]
        fundamental, overtone = _analytic_bands(samples, rate_hz, found.hr_bpm[window])
        envelope = np.abs(fundamental)
        power = np.sum(envelope**2)
        in_step = envelope * np.exp(2j * np.angle(fundamental))
        amplitude[row] = np.sqrt(power)
        second[row] = np.sum(overtone * in_step.conj()) / power
        second_power[row] = np.sum(np.abs(overtone) ** 2) / power
    return Shapes(
        found.start_s[with_pulse], found.hr_bpm[with_pulse], amplitude, second, second_power
    )


def _analytic_bands(window: np.ndarray, rate_hz: float, hr_bpm: float) -> np.ndarray:
    """The analytic signals of the bands around the fundamental and its double: (2, `BINS`)."""
    tapered = (window - window.mean()) * np.hanning(len(window))
    spectrum = np.fft.rfft(tapered)[:BINS]
    bpm = 60 * np.fft.rfftfreq(len(window), 1 / rate_hz)[:BINS]
    is_in_band = np.round(bpm / hr_bpm) == np.array([[1], [2]])
    return np.fft.ifft(spectrum * is_in_band, BINS)


def is_a_tone(shapes: Shapes) -> bool:
    """Whether what the tracker follows is a sine, a band of noise or a generator's wave."""
    second_harmonic = np.abs(shapes.second.mean())
    if second_harmonic < LEAST_SECOND_HARMONIC:
        return True
    locked_share = second_harmonic**2 / shapes.second_power.mean()
    beats = np.sum(shapes.hr_bpm / 60 * STEP_S)
    variation = shapes.amplitude.std() / shapes.amplitude.mean()
    return bool(locked_share * beats < LEAST_LOCKED_BEATS or variation < LEAST_VARIATION)
