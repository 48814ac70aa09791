"""Simulated records that tempt the network, so that the calibration learns when to doubt it."""

from dataclasses import replace

import numpy as np

from common.beats import heart_rate
from common.datasets.record import Record
from common.simulator.noise import Generator
from common.windows import window_starts
from hr_tracker import invented
from hr_tracker.invented import RATE_HZ, SECONDS
from hr_tracker.waves import STEPS_A_MINUTE
from hr_tracker.windows import AXES

TIME_S = np.arange(int(SECONDS * RATE_HZ)) / RATE_HZ
SLOW_SENSOR_HZ = (2.0, 8.0)
ACCEL_NOISE_G = (0.001, 0.3)
GRAVITY_G = (0, 0, 1)
STEP_SIZE = (1.0, 6.0)  # times the pulse's SD
STEP_HARMONIC = 0.6  # at most, times their fundamental
WAVE_BPM = (35, 100)  # slow enough for a harmonic to lie in the tracker's range
WAVE_S = 16  # short, since the first windows have the least context
WAVE_TIME_S = TIME_S[TIME_S < WAVE_S]
TALLEST_OVERTONE = 0.8  # times the fundamental
ODD_SHARE = 0.5  # of the waves have no second harmonic
WAVE_NOISE_SD = (1e-4, 0.1)
TOO_FAST_BPM = (280, 350)  # above the bins, as far as the anti-alias filter passes a pulse
BREATHS_A_MINUTE = (35, 110)  # over such a pulse
BREATH_SIZE = (0.5, 8.0)  # times that pulse
BREATH_HARMONIC = 0.5  # at most, times their fundamental
BREATH_THIRD_HARMONIC = 0.15  # the same
HEIGHT_SWING = 0.5  # at most: how far a breath changes the pulse's height
PHASE_SWING = 1.0  # and its phase, in radians
TOO_FAST_NOISE_SD = (1e-3, 0.1)
SHARP_BPM = (55, 175)
SHARP_SD_S = (0.02, 0.07)  # of a beat's bell
ECHO = 0.6  # at most, times the beat
ECHO_DELAY_S = (0.15, 0.35)
JITTER = 0.03  # at most: the intervals' SD over their mean


def _log_uniform(rng: Generator, limits: tuple[float, float]) -> float:
    return float(np.exp(rng.uniform(*np.log(limits))))


def _random_sine(rng: Generator, phase: np.ndarray, tallest: float) -> np.ndarray:
    """A sine of `phase`, with a random shift and a size of up to `tallest`."""
    sine = np.sin(phase + rng.uniform(0, 2 * np.pi))
    return np.asarray(rng.uniform(0, tallest) * sine)


def no_pulse(number: int) -> Record:
    """A slow sensor off the skin, whose accelerometer is noise too. Every rate is wrong."""
    rng = np.random.default_rng(number)
    slow_s = np.arange(0, SECONDS + 1, 1 / _log_uniform(rng, SLOW_SENSOR_HZ))
    samples = rng.normal(size=(1 + AXES, len(slow_s)))
    noise = np.column_stack([np.interp(TIME_S, slow_s, channel) for channel in samples])
    accel = GRAVITY_G + _log_uniform(rng, ACCEL_NOISE_G) * noise[:, 1:]
    no_rate = np.zeros(len(window_starts(len(TIME_S), RATE_HZ)))
    return Record("", f"no-pulse-{number}", RATE_HZ, noise[:, :1], accel=accel, hr_bpm=no_rate)


def stepping(number: int) -> Record:
    """A pulse under stronger steps, with no accelerometer to show them."""
    rng = np.random.default_rng([number, 1])
    finger = invented.resting(number)
    phase = 2 * np.pi * rng.uniform(*STEPS_A_MINUTE) / 60 * TIME_S
    steps = np.sin(phase) + _random_sine(rng, 2 * phase, STEP_HARMONIC)
    size = _log_uniform(rng, STEP_SIZE) * finger.ppg.std() / steps.std()
    ppg = finger.ppg + size * steps[:, None]
    return replace(finger, person=f"stepping-{number}", ppg=ppg, beats_s=None)


def overtones(number: int) -> Record:
    """A plain wave whose second or third harmonic may pass for its rate."""
    rng = np.random.default_rng([number, 2])
    hr_bpm = _log_uniform(rng, WAVE_BPM)
    phase = 2 * np.pi * hr_bpm / 60 * WAVE_TIME_S
    wave = np.sin(phase)
    for order in (3,) if rng.random() < ODD_SHARE else (2, 3):
        size = rng.uniform(0, TALLEST_OVERTONE)
        wave += size * np.sin(order * phase + rng.uniform(0, 2 * np.pi))
    wave += rng.normal(0, _log_uniform(rng, WAVE_NOISE_SD), len(wave))
    labels = np.full(len(window_starts(len(wave), RATE_HZ)), hr_bpm)
    return Record("", f"overtones-{number}", RATE_HZ, wave[:, None], hr_bpm=labels)


def breathing(number: int) -> Record:
    """Quick breathing, which is in the tracker's range, over a pulse that is above it.

    Each breath swings the pulse's height and timing, so its peak has side bands, as a real one has.
    """
    rng = np.random.default_rng([number, 3])
    hr_bpm = rng.uniform(*TOO_FAST_BPM)
    phase = 2 * np.pi * _log_uniform(rng, BREATHS_A_MINUTE) / 60 * WAVE_TIME_S
    breaths = np.sin(phase) + _random_sine(rng, 2 * phase, BREATH_HARMONIC)
    breaths += _random_sine(rng, 3 * phase, BREATH_THIRD_HARMONIC)
    height = 1 + _random_sine(rng, phase, HEIGHT_SWING)
    pulse_phase = 2 * np.pi * hr_bpm / 60 * WAVE_TIME_S + _random_sine(rng, phase, PHASE_SWING)
    pulse = height * np.sin(pulse_phase)
    noise = rng.normal(0, _log_uniform(rng, TOO_FAST_NOISE_SD), len(WAVE_TIME_S))
    ppg = pulse + _log_uniform(rng, BREATH_SIZE) * breaths + noise
    labels = np.full(len(window_starts(len(ppg), RATE_HZ)), hr_bpm)
    return Record("", f"breathing-{number}", RATE_HZ, ppg[:, None], hr_bpm=labels)


def sharp(number: int) -> Record:
    """Narrow beats, whose tall harmonics above the range are no second, faster pulse."""
    rng = np.random.default_rng([number, 4])
    interval_s = 60 / _log_uniform(rng, SHARP_BPM)
    count = round(WAVE_S / interval_s) + 4
    intervals_s = rng.normal(interval_s, rng.uniform(0, JITTER) * interval_s, count)
    beats_s = np.cumsum(intervals_s) - rng.uniform(2, 3) * interval_s
    since_s = WAVE_TIME_S[:, None] - beats_s
    sd_s = rng.uniform(*SHARP_SD_S)
    beats = np.exp(-((since_s / sd_s) ** 2) / 2)
    echoes = np.exp(-(((since_s - rng.uniform(*ECHO_DELAY_S)) / (2 * sd_s)) ** 2) / 2)
    ppg = (beats + rng.uniform(0, ECHO) * echoes).sum(axis=1)
    ppg += rng.normal(0, _log_uniform(rng, WAVE_NOISE_SD), len(ppg))
    labels = heart_rate(beats_s, window_starts(len(ppg), RATE_HZ) / RATE_HZ)
    return Record("", f"sharp-{number}", RATE_HZ, ppg[:, None], hr_bpm=labels)
