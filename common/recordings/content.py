"""Judge a column by its values, where its name does not say what it is."""

import numpy as np

_WINDOW_S = 8
_MAX_WINDOWS = 40
_PULSE_BAND_HZ = (0.6, 5.0)
_BEAT_S = (0.28, 1.6)
_BPM = (25, 240)
PULSE = 0.5  # the score above which a column is a pulse wave
NO_PULSE = 0.25


def finite_sample(values: np.ndarray) -> np.ndarray:
    """Finite values from all over a column, at most some 100,000."""
    sample = values[:: len(values) // 100_000 | 1]
    return sample[np.isfinite(sample)]


def count_levels(values: np.ndarray) -> int:
    return len(np.unique(finite_sample(values)))


def _spectra(values: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies (bins,) and the spectra (windows, bins) of windows across the column."""
    length = max(2, min(len(values), round(_WINDOW_S * rate_hz)))
    count = min(_MAX_WINDOWS, 2 * len(values) // length)
    starts = np.linspace(0, len(values) - length, count).astype(int)
    windows = np.nan_to_num([_centred(values[start : start + length]) for start in starts])
    spectra = np.fft.rfft(windows * np.hanning(length), 2 * length)
    return np.fft.rfftfreq(2 * length, 1 / rate_hz), spectra


def _centred(window: np.ndarray) -> np.ndarray:
    finite = window[np.isfinite(window)]
    return window - finite.mean() if len(finite) else window


def _in_band(frequencies_hz: np.ndarray) -> np.ndarray:
    return (frequencies_hz >= _PULSE_BAND_HZ[0]) & (frequencies_hz <= _PULSE_BAND_HZ[1])


def pulse_score(values: np.ndarray, rate_hz: float) -> float:
    """From 0 to about 1: how smooth a column is, times how well it repeats at a heart's pace.

    An ECG repeats but is not smooth. Breathing is smooth but has no power in the pulse band.
    """
    if len(values) < 2 * rate_hz:
        return 0.0
    frequencies_hz, spectra = _spectra(values, rate_hz)
    power = np.abs(spectra) ** 2
    pulse_power = power * _in_band(frequencies_hz)
    in_band = pulse_power.sum(axis=1)
    is_fast = (frequencies_hz >= _PULSE_BAND_HZ[0]) & (frequencies_hz < 40)
    smoothness = in_band / power[:, is_fast].sum(axis=1)
    presence = np.minimum(1, 30 * in_band / power.sum(axis=1))
    correlation = np.fft.irfft(pulse_power)
    lags = correlation[:, int(_BEAT_S[0] * rate_hz) : int(_BEAT_S[1] * rate_hz) + 1]
    scores = smoothness**2 * presence * lags.max(axis=1) / correlation[:, 0]
    return float(np.quantile(np.nan_to_num(scores), 0.7))


def show_one_pulse(first: np.ndarray, second: np.ndarray, rate_hz: float) -> bool:
    """Whether two columns move together at a like size, as the channels of one sensor do."""
    if len(first) < 2 * rate_hz:
        return False
    (frequencies_hz, one), (_, other) = _spectra(first, rate_hz), _spectra(second, rate_hz)
    one, other = one[:, _in_band(frequencies_hz)], other[:, _in_band(frequencies_hz)]
    sizes = np.linalg.norm(one, axis=1), np.linalg.norm(other, axis=1)
    correlation = np.nan_to_num((one * other.conj()).real.sum(axis=1) / (sizes[0] * sizes[1]))
    ratio = np.median(sizes[0]) / np.median(sizes[1])
    return bool(np.median(correlation) > 0.8 and 0.1 < ratio < 10)


def in_bpm_range(values: np.ndarray) -> bool:
    """Whether the values could be heart rates. Devices write 0 or less where they have none."""
    sample = finite_sample(values)
    rates = sample[sample > 0]
    is_signed = len(np.unique(sample[sample < 0])) > 2
    if is_signed or not len(rates):
        return False
    return bool(np.mean((rates >= _BPM[0]) & (rates <= _BPM[1])) > 0.98)


def is_slow(values: np.ndarray, rate_hz: float) -> bool:
    """Whether a column wanders or holds its values, as a trend does and a wave or noise not."""
    values = values[np.isfinite(values)][: round(600 * rate_hz)]
    span = max(1, round(0.1 * rate_hz))
    if len(values) <= 2 * span or not values.std():
        return False
    return bool(np.std(values[span:] - values[:-span]) < 0.7 * values.std())
