"""Decimation to 12.5 Hz, and each approach's input."""

import numpy as np
from scipy import fft, special

from common.filters import bridge_gaps, drop_samples, resample
from common.windows import cut, zscore
from lowpower_hr.settings import Settings

SPECTRUM_GAIN = 8  # over the number of points, which brings a spectrum's values near 1


def sensed(ppg: np.ndarray, settings: Settings) -> np.ndarray:
    """The one PPG signal that the network gets: (samples, channels) to (samples, 1)."""
    if settings.ppg == "mean of channels":
        return np.asarray(bridge_gaps(ppg).mean(axis=1, keepdims=True))
    if settings.ppg == "second channel" and ppg.shape[1] > 1:
        return ppg[:, 1:2]
    return ppg[:, :1]


def decimate(
    ppg: np.ndarray, accel: np.ndarray | None, rate_hz: float, to_hz: float, anti_alias: bool = True
) -> np.ndarray:
    """The first PPG channel and three axes at `to_hz`: (samples, 4)."""
    signals = np.column_stack([ppg[:, 0], np.zeros((len(ppg), 3))])
    if accel is not None:
        signals[:, 1 : 1 + accel.shape[1]] = accel
    lower_rate = resample if anti_alias else drop_samples
    return lower_rate(bridge_gaps(signals), rate_hz, to_hz)


def windows(signals: np.ndarray, settings: Settings) -> np.ndarray:
    """The input for each window of what `decimate` returns."""
    pieces = cut(signals, settings.rate_hz, settings.window_s)
    return inputs(pieces[..., 0], pieces[..., 1:], settings)


def inputs(ppg: np.ndarray, accel: np.ndarray, settings: Settings) -> np.ndarray:
    """Windows (n, 100) and (n, 100, 3) to (n, 100, 2) in time, or (n, 4, 32) in frequency.

    With the acceleration's "separate axes", the time domain has all three, and the frequency
    domain has the power of their spectra added.
    """
    pulse = zscore(ppg)[:, None]
    x = np.concatenate([pulse, _movement(accel, settings)], axis=1).astype("float32")
    if settings.domain == "time":
        return x.swapaxes(1, 2)
    points = round(settings.fft_s * settings.rate_hz)
    first = _spectra(x[..., :points], settings.fft_bins)
    last = _spectra(x[..., -points:], settings.fft_bins)
    return np.concatenate([first, last], axis=1)


def _movement(accel: np.ndarray, settings: Settings) -> np.ndarray:
    """One signal or three, (n, signals, 100), with a variance of 1 in all."""
    if settings.acceleration == "magnitude":
        magnitude = np.sqrt(np.einsum("ntk,ntk->nt", accel, accel))
        return zscore(magnitude)[:, None]
    axes = (accel - accel.mean(axis=1, keepdims=True)).swapaxes(1, 2)
    spread = np.sqrt(axes.var(axis=2).sum(axis=1))[:, None, None]
    return axes / np.where(spread > 0, spread, 1)


def _spectra(x: np.ndarray, bins: int) -> np.ndarray:
    """The magnitudes of the PPG and of the movement: (n, 2, bins)."""
    magnitudes = np.abs(fft.rfft(x)[..., :bins]) * (SPECTRUM_GAIN / x.shape[2])
    movement = np.hypot.reduce(magnitudes[:, 1:], axis=1)
    both = np.stack([magnitudes[:, 0], movement], axis=1)
    return np.pad(both, ((0, 0), (0, 0), (0, bins - both.shape[2])))


def classes(hr_bpm: np.ndarray, settings: Settings) -> np.ndarray:
    return np.clip(np.round(hr_bpm) - settings.lowest_bpm, 0, settings.classes - 1).astype("int32")


def targets(labels: np.ndarray, settings: Settings) -> np.ndarray:
    """What the loss takes: the classes, or with `label_sd_bpm` a Gaussian over the classes."""
    if not settings.label_sd_bpm:
        return labels
    distance = (np.arange(settings.classes) - labels[:, None]) / settings.label_sd_bpm
    return special.softmax(-(distance**2) / 2, axis=1).astype("float32")
