"""The network of `model.py` in NumPy, so that tracking needs no TensorFlow.

Activations are (bins, n, channels). With the bins first, a tap is one product on shifted rows.
"""

import numpy as np

from hr_tracker import harmonics
from hr_tracker.settings import HARMONIC


def _convolve(x: np.ndarray, kernel: np.ndarray, bias: np.ndarray, dilation: int) -> np.ndarray:
    """Three taps and a ReLU."""
    bins, count, channels = x.shape
    rows = x.reshape(-1, channels)
    shift = dilation * count
    y = rows @ kernel[1]
    y[shift:] += rows[:-shift] @ kernel[0]
    y[:-shift] += rows[shift:] @ kernel[2]
    return _activated(y, bias, bins)


def _activated(rows: np.ndarray, bias: np.ndarray, bins: int) -> np.ndarray:
    """The bias and a ReLU, from (bins x n, channels) to (bins, n, channels)."""
    count = len(rows) // bins
    y = rows.reshape(bins, -1)
    y += np.tile(bias, count)  # NumPy adds one long row faster than many short ones
    return np.maximum(y, 0, out=y).reshape(bins, count, -1)


def _convolve_harmonics(x: np.ndarray, kernel: np.ndarray, bias: np.ndarray) -> np.ndarray:
    """Taps at half, once and twice each bin's rate, and a ReLU."""
    bins, count, channels = x.shape
    at_half, at_the_rate, at_double = np.split(kernel, len(harmonics.MULTIPLES))
    half_bins, _, double_bins = harmonics.taps(bins).T
    half_bins = half_bins[half_bins != harmonics.OUTSIDE]  # the slowest bins have none
    double_bins = double_bins[double_bins != harmonics.OUTSIDE]  # nor have the fastest
    y = x.reshape(-1, channels) @ at_the_rate
    y[-len(half_bins) * count :] += x[half_bins].reshape(-1, channels) @ at_half
    y[: len(double_bins) * count] += x[double_bins].reshape(-1, channels) @ at_double
    return _activated(y, bias, bins)


def _dense(x: np.ndarray, kernel: np.ndarray, bias: np.ndarray) -> np.ndarray:
    y = x.reshape(-1, x.shape[-1]) @ kernel
    return y.reshape(*x.shape[:-1], -1) + bias


def logits(
    weights: list[np.ndarray], dilations: tuple[int, ...], spectra: np.ndarray
) -> np.ndarray:
    """Planes (n, bins, planes) to logits: of each bpm, of no pulse, and of an uneven rhythm."""
    layers = list(zip(weights[::2], weights[1::2], strict=True))  # each a kernel and a bias
    first, *blocks, pooled, (mixing_kernel, mixing_bias), binned, of_window = layers

    x = np.ascontiguousarray(spectra.swapaxes(0, 1))
    x = _convolve(x, *first, dilation=1)
    for block, dilation in zip(blocks, dilations, strict=True):
        if dilation == HARMONIC:
            x += _convolve_harmonics(x, *block)
        else:
            x += _convolve(x, *block, dilation)
    overall = np.maximum(_dense(x.mean(axis=0), *pooled), 0)
    x = np.maximum(_dense(x, mixing_kernel, overall + mixing_bias), 0)
    of_bins = _dense(x, *binned).swapaxes(0, 1).reshape(len(spectra), -1)  # two for each input bin
    return np.hstack([of_bins, _dense(overall, *of_window)])
