"""The network's input: spectra of the pulse, with motion taken out in the time domain first.

Every filter and transform here is a fixed matrix, so a batch of contexts costs a few products.
"""

import functools
from typing import NamedTuple

import numpy as np

from hr_tracker import iir, rhythm
from hr_tracker.settings import CONTEXT, RATE_HZ, WINDOW, Settings, bins_of

# Planes of the input, in order. Each has a value for every bin.
SPECTRAL_PLANES = (
    "the window's spectrum, channels added",
    "the same, of the channel that is weakest at each bin",
    "the window's spectrum with motion cancelled",
    "the spectrum of the 8 s before the window, channels added",
    "the whole context's spectrum, cancelled and over its envelope, as are the next three",
    "the spectrum of the 8 s before the window",
    "the spectrum of the window's first half",
    "the spectrum of the window's second half",
    "the acceleration's spectrum in the 8 s before the window",
    "the window's spectrum, cancelled and over its envelope",
    "the same at twice the frequency",
    "the same at half the frequency",
    "the acceleration's spectrum in the window",
    "the same at twice the frequency",
    "the same at half the frequency",
    "the bin's place, from -1 to 1",
    "the share of the signal that was motion",
)
RHYTHM_PLANES = (
    "the autocorrelation at the bin's period",
    "half the skewness of the slope",
    "a bump at the rate of the counted rises",
    "the root of their unevenness",
    "a bump at the rate of the taller rises",
    "the root of their unevenness",
)
SMOOTH_COUNT_PLANES = (
    "a bump at the rate of the smoothed pulse's rises",
    "the root of their unevenness",
)
MOTION_PLANES = ("how hard the wrist moves, from 0 to 1",)

LAGS = (-2, -1, 0, 1, 2)  # samples by which acceleration is shifted to explain the PPG
RIDGE = 0.02  # of that fit, as a share of the acceleration's power
OLDEST_WEIGHT = 0.3  # of the context's first sample in that fit; the last has 1

HIGH_PASS_HZ = 0.4
HIGH_PASS_ORDER = 2
HIGH_PASS_PADDING = 60  # samples
PRE_EMPHASIS = np.array([-0.3, 1, -0.3])  # a filter that favours high frequencies

ENVELOPE_SD_S = 0.5
ENVELOPE_REACH_SDS = 4
ENVELOPE_FLOOR = 0.1  # of its mean
HIGHEST_POWER = 4  # times the peak that a spectrum is scaled by

RISE_SHARES = (0.25, 0.5)  # of the steepest rise, from which another counts as a beat
SMOOTH_RISE_SHARE = 0.35  # the same for the smoothed pulse
COUNT_KERNEL = np.array([1, 4, 6, 4, 1]) / 16  # which smooths it
COUNT_SD_BPM = 4.0  # of the bump that marks a counted rate
FFT_SAMPLES = 256  # so that the context does not wrap round at the longest period
LEVELS = (-2.5, 1.0)  # the range of log10(movement / gravity) that is told apart

_PAST = slice(WINDOW)
_CURRENT = slice(WINDOW, None)
TINY = np.float32(1e-6)


def _convolution(kernel: np.ndarray) -> np.ndarray:
    """A symmetric kernel as a matrix on the context, which is mirrored at its ends."""
    reach = len(kernel) // 2
    impulses = np.pad(np.eye(CONTEXT), ((0, 0), (reach, reach)), "symmetric")
    return np.lib.stride_tricks.sliding_window_view(impulses, len(kernel), axis=1) @ kernel


def _detrending() -> np.ndarray:
    """A zero-phase high-pass and then `PRE_EMPHASIS`, as a matrix on the context."""
    padding = HIGH_PASS_PADDING
    x = np.pad(np.eye(CONTEXT), ((padding, padding), (0, 0)), "reflect", reflect_type="odd")
    for _direction in ("forwards", "backwards"):
        high_pass = iir.butterworth_high_pass(HIGH_PASS_ORDER, HIGH_PASS_HZ, RATE_HZ)
        x = high_pass(x - x[:1])[::-1]
    return (x[padding:-padding].T @ _convolution(PRE_EMPHASIS)).astype("float32")


def envelope_bell() -> np.ndarray:
    """The kernel of a Gaussian blur."""
    sd = ENVELOPE_SD_S * RATE_HZ
    reach = round(ENVELOPE_REACH_SDS * sd)
    bell = np.exp(-((np.arange(-reach, reach + 1) / sd) ** 2) / 2)
    return np.asarray(bell / bell.sum())


def _dft(grid_bpm: np.ndarray, multiple: float = 1, first_sample: int = 0) -> np.ndarray:
    """The DFT of one window at `multiple` times each bin's frequency: cosines, then sines."""
    time_s = (first_sample + np.arange(WINDOW)) / RATE_HZ
    frequency_hz = multiple * grid_bpm / 60
    angle = 2 * np.pi * np.outer(time_s, frequency_hz)
    below_nyquist = np.tile(frequency_hz < RATE_HZ / 2, 2)
    return (np.hstack([np.cos(angle), np.sin(angle)]) * below_nyquist).astype("float32")


class _Transforms(NamedTuple):
    grid_bpm: np.ndarray
    dft: np.ndarray
    before: np.ndarray  # in phase with `dft`, so that the two can be added
    double: np.ndarray
    half: np.ndarray
    to_periods: np.ndarray  # from a power spectrum to the autocorrelation at each bin's period


@functools.cache
def _transforms(output_bins: int) -> _Transforms:
    grid_bpm = bins_of(output_bins)[::2] + 0.5
    turns = np.outer(np.fft.rfftfreq(FFT_SAMPLES, 1 / RATE_HZ), 60 / grid_bpm)
    return _Transforms(
        grid_bpm,
        dft=_dft(grid_bpm),
        before=_dft(grid_bpm, first_sample=-WINDOW),
        double=_dft(grid_bpm, multiple=2),
        half=_dft(grid_bpm, multiple=0.5),
        to_periods=np.cos(2 * np.pi * turns).astype("float32"),
    )


_DETREND = _detrending()
_SMOOTH = _convolution(envelope_bell()).astype("float32")
_SMOOTH_TO_COUNT = _convolution(COUNT_KERNEL)[:, _CURRENT].astype("float32")


def _matmul(x: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """`x @ matrix` as one product, however many axes `x` has."""
    return (x.reshape(-1, x.shape[-1]) @ matrix).reshape(*x.shape[:-1], -1)


def _power(transform: np.ndarray) -> np.ndarray:
    squares = transform * transform
    bins = squares.shape[-1] // 2
    return squares[..., :bins] + squares[..., bins:]


def _detrended(x: np.ndarray, axes: tuple[int, ...]) -> np.ndarray:
    """Detrend, and scale the current window to unit power over `axes`. Flat stays zero."""
    x = x - x[..., -1:]
    x = x / (np.abs(x).max(axes, keepdims=True) + 1e-30)  # so that any unit fits in float32
    x = _matmul(x.astype("float32"), _DETREND)
    now = x[..., _CURRENT]
    return x / (np.sqrt(np.mean(now * now, axes, keepdims=True)) + TINY)


def _envelope(x: np.ndarray) -> np.ndarray:
    level = np.sqrt(_matmul(x * x, _SMOOTH))
    return level + ENVELOPE_FLOOR * level.mean(axis=-1, keepdims=True) + TINY


def cancel_motion(pulse: np.ndarray, accel: np.ndarray) -> np.ndarray:
    """Subtract the best fit of delayed acceleration (n, 3, time) from `pulse` (n, time)."""
    reach = max(LAGS)
    padded = np.pad(accel, ((0, 0), (0, 0), (reach, reach)))
    delayed = np.concatenate([padded[..., reach + lag :][..., :CONTEXT] for lag in LAGS], axis=1)
    # Bursts count for less, and so does the older half of the context.
    weight = np.linspace(OLDEST_WEIGHT, 1, CONTEXT, dtype="float32") / _envelope(pulse)
    weighted = delayed * weight[:, None]
    gram = weighted @ delayed.swapaxes(1, 2)
    size = gram.shape[1]
    ridge = RIDGE * np.trace(gram, axis1=1, axis2=2) / size + TINY
    gram += ridge[:, None, None] * np.eye(size, dtype="float32")
    gains = np.linalg.solve(gram, weighted @ pulse[..., None])
    return pulse - (gains.swapaxes(1, 2) @ delayed)[:, 0]


def _amplitudes(*spectra: np.ndarray) -> list[np.ndarray]:
    """Power spectra as amplitudes, all relative to the peak of the first."""
    peak = spectra[0].max(axis=1, keepdims=True) + TINY
    return [np.sqrt(np.minimum(spectrum / peak, HIGHEST_POWER)) for spectrum in spectra]


def _motion_power(accel: np.ndarray, dft: np.ndarray) -> np.ndarray:
    return _power(_matmul(accel, dft)).sum(axis=1)


def _rhythm_planes(motion_cancelled: np.ndarray, transforms: _Transforms) -> list[np.ndarray]:
    """How well the context repeats at each bin's period, and what counting its beats gives."""
    power = np.abs(np.fft.rfft(motion_cancelled, FFT_SAMPLES)).astype("float32") ** 2
    autocorrelation = power @ transforms.to_periods / (power.sum(axis=1, keepdims=True) + TINY)
    slope, skewness = rhythm.upright_slope(motion_cancelled[:, _CURRENT])
    planes = [autocorrelation, skewness[:, None] / 2]
    for share in RISE_SHARES:
        planes += _count_planes(slope, share, transforms)
    return planes


def _count_planes(slope: np.ndarray, share: float, transforms: _Transforms) -> list[np.ndarray]:
    """A bump at the rate of the counted beats, and how uneven they are."""
    counted = rhythm.count_rises(slope, share)
    apart = (transforms.grid_bpm - counted.hr_bpm[:, None]) / COUNT_SD_BPM
    return [1 / (1 + apart**2), np.sqrt(counted.unevenness[:, None])]


def _motion_level(accel: np.ndarray) -> np.ndarray:
    """How hard the wrist moves beside gravity, so in any unit: 0 to 1, and 0 with no sensor."""
    window = accel[..., _CURRENT].astype(float)
    movement = np.sqrt(window.var(axis=2).sum(axis=1))
    gravity = np.linalg.norm(window.mean(axis=2), axis=1)
    lowest, highest = LEVELS
    ratio = np.clip(movement / (gravity + 1e-30), 10**lowest, 10**highest)
    return np.asarray((np.log10(ratio) - lowest) / (highest - lowest))


def tapered_power(ppg: np.ndarray) -> np.ndarray:
    """Each window's power spectrum under a Hann taper, with the channels added, from contexts."""
    pulse = _detrended(ppg, axes=(2,)).sum(axis=1)
    tapered = pulse[:, _CURRENT] * np.hanning(WINDOW)
    return np.asarray(np.abs(np.fft.rfft(tapered, FFT_SAMPLES)) ** 2)


def plane_names(settings: Settings) -> tuple[str, ...]:
    return (
        SPECTRAL_PLANES
        + settings.count_beats * RHYTHM_PLANES
        + settings.judge_rhythm * SMOOTH_COUNT_PLANES
        + settings.sense_motion * MOTION_PLANES
    )


def plane_count(settings: Settings) -> int:
    return len(plane_names(settings))


def input_planes(settings: Settings, ppg: np.ndarray, accel: np.ndarray) -> np.ndarray:
    """Contexts (n, channels, 200) and (n, 3, 200) in any units to (n, bins, planes).

    A channel that is absent is flat. Nothing here changes with the sign of the PPG.
    """
    transforms = _transforms(len(settings.bpm))
    motion_level = _motion_level(accel)
    ppg = _detrended(ppg, axes=(2,))
    accel = _detrended(accel, axes=(1, 2))
    pulse = ppg.sum(axis=1)
    motion_cancelled = pulse
    if settings.cancel_motion and accel.any():
        motion_cancelled = cancel_motion(pulse, accel)
    envelope_normalised = motion_cancelled / _envelope(motion_cancelled)

    # Transforms of the 8 s before the window, and of the window's two halves.
    half = WINDOW // 2
    older = envelope_normalised[:, _PAST] @ transforms.before
    early = envelope_normalised[:, WINDOW:-half] @ transforms.dft[:half]
    late = envelope_normalised[:, -half:] @ transforms.dft[half:]

    channels = _matmul(ppg[..., _CURRENT], transforms.dft)
    absent = ~ppg.any(axis=2, keepdims=True) & ppg.any(axis=(1, 2), keepdims=True)
    weakest_channel = np.where(absent, np.inf, _power(channels)).min(axis=1)
    share_left = motion_cancelled[:, _CURRENT].std(axis=1) / (pulse[:, _CURRENT].std(axis=1) + TINY)

    planes = [
        *_amplitudes(_power(channels.sum(axis=1))),  # before cancelling
        *_amplitudes(weakest_channel),
        *_amplitudes(_power(motion_cancelled[:, _CURRENT] @ transforms.dft)),
        *_amplitudes(_power(pulse[:, _PAST] @ transforms.dft)),
        *_amplitudes(_power(older + early + late)),  # the whole context
        *_amplitudes(_power(older)),
        *_amplitudes(_power(early)),
        *_amplitudes(_power(late)),
        *_amplitudes(_motion_power(accel[..., _PAST], transforms.dft)),
        *_amplitudes(
            _power(early + late),  # the window; then at twice and half each bin's frequency
            _power(envelope_normalised[:, _CURRENT] @ transforms.double),
            _power(envelope_normalised[:, _CURRENT] @ transforms.half),
        ),
        *_amplitudes(
            _motion_power(accel[..., _CURRENT], transforms.dft),
            _motion_power(accel[..., _CURRENT], transforms.double),
            _motion_power(accel[..., _CURRENT], transforms.half),
        ),
        np.linspace(-1, 1, len(transforms.grid_bpm)),  # which bin this is
        1 - share_left.clip(0, 1)[:, None],  # how much of the signal was motion
    ]
    if settings.count_beats:
        planes += _rhythm_planes(motion_cancelled, transforms)
    if settings.judge_rhythm:
        smooth_slope, _ = rhythm.upright_slope(envelope_normalised @ _SMOOTH_TO_COUNT)
        planes += _count_planes(smooth_slope, SMOOTH_RISE_SHARE, transforms)
    if settings.sense_motion:
        planes.append(motion_level[:, None])
    stacked = np.stack(np.broadcast_arrays(*planes), dtype="float32")
    return np.ascontiguousarray(stacked.transpose(1, 2, 0))
