"""Decimation to 12.5 Hz, and each approach's input."""

import numpy as np
from scipy import fft, special

from common.filters import bridge_gaps, drop_samples, resample
from common.windows import cut, zscore
from lowpower_hr.settings import Settings


def decimate(
    ppg: np.ndarray, accel: np.ndarray | None, rate_hz: float, to_hz: float, anti_alias: bool = True
) -> np.ndarray:
    """The first PPG channel and three axes at `to_hz`: (samples, 4)."""
    signals = np.column_stack([ppg[:, 0], np.zeros((len(ppg), 3))])
    if accel is not None:
        signals[:, 1 : 1 + accel.shape[1]] = accel
    return (resample if anti_alias else drop_samples)(bridge_gaps(signals), rate_hz, to_hz)


def windows(signals: np.ndarray, settings: Settings) -> np.ndarray:
    """The input for each window of what `decimate` returns."""
    own = cut(signals, settings.rate_hz, settings.window_s)
    return inputs(own[..., 0], own[..., 1:], settings)


def inputs(ppg: np.ndarray, accel: np.ndarray, settings: Settings) -> np.ndarray:
    """Windows (n, 100) and (n, 100, 3) to (n, 100, 2) in time, or (n, 4, 32) in frequency."""
    magnitude = np.sqrt(np.einsum("ntk,ntk->nt", accel, accel))
    x = np.stack([zscore(ppg), zscore(magnitude)], axis=1).astype("float32")
    if settings.domain == "time":
        return x.swapaxes(1, 2)
    points = round(settings.fft_s * settings.rate_hz)
    halves = np.concatenate([x[..., :points], x[..., -points:]], axis=1)
    spectra = np.abs(fft.rfft(halves)[..., : settings.fft_bins]) * (8 / points)
    return np.pad(spectra, ((0, 0), (0, 0), (0, settings.fft_bins - spectra.shape[2])))


def classes(hr_bpm: np.ndarray, settings: Settings) -> np.ndarray:
    return np.clip(np.round(hr_bpm) - settings.lowest_bpm, 0, settings.classes - 1).astype("int32")


def targets(labels: np.ndarray, settings: Settings) -> np.ndarray:
    """What the loss takes: the classes, or with `label_sd_bpm` a Gaussian over the classes."""
    if not settings.label_sd_bpm:
        return labels
    distance = (np.arange(settings.classes) - labels[:, None]) / settings.label_sd_bpm
    return special.softmax(-(distance**2) / 2, axis=1).astype("float32")
