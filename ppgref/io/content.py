"""Judge a column by its values, where its name does not say what it is."""

import numpy as np

PULSE = 0.5  # the score above which a column is a pulse wave
NO_PULSE = 0.25

_WINDOW_S = 8
_MAX_WINDOWS = 40
_SHORTEST_S = 2
_PULSE_BAND_HZ = (0.6, 5.0)
_BELOW_MAINS_HZ = 40
_BEAT_S = (0.28, 1.6)
_BPM = (25, 240)
_BPM_SHARE = 0.98  # of a list of heart rates, more than this are in that range
_TREND_S = 600  # that are judged
_TREND_LAG_S = 0.1
_TREND_CHANGE = 0.7  # over that lag, as a share of the column's spread
_LEAST_PULSE_POWER = 1 / 30  # of all the power; with less, the score falls in proportion
_SCORE_QUANTILE = 0.7  # so a pulse in a third of the windows is enough
_IN_STEP = 0.8  # the coherence of two channels of one sensor
_LIKE_SIZE = 10  # and the most by which their sizes differ
_OPPOSITE = -0.5  # the correlation below which a channel is upside down
_LEAST_TELLING = 0.1  # of the windows; in the others, the sensor may be off
_LONGEST_HOLD_S = 0.3  # for which a wave usually keeps one value
_OVERTONE = 0.1  # of the fundamental's magnitude
_USUAL_RATES_HZ = (25, 64, 128, 256, 512, 1024)
_JUDGED_VALUES = 100_000


def finite_sample(values: np.ndarray) -> np.ndarray:
    """Finite values from all over a column, at most some 100,000."""
    odd_stride = len(values) // _JUDGED_VALUES | 1
    sample = values[::odd_stride]
    return sample[np.isfinite(sample)]


def first_finite(values: np.ndarray, rows: int) -> np.ndarray:
    """The finite values of `rows` rows, from the first that has one. It copies no more."""
    first = int(np.isfinite(values).argmax()) if len(values) and not np.isfinite(values[0]) else 0
    head = values[first : first + rows]
    return head[np.isfinite(head)]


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
    """A window around its mean, with a line across each hole so that it adds no noise."""
    known = np.flatnonzero(np.isfinite(window))
    if not len(known):
        return window
    return np.interp(np.arange(len(window)), known, window[known]) - window[known].mean()


def _in_band(frequencies_hz: np.ndarray) -> np.ndarray:
    return (frequencies_hz >= _PULSE_BAND_HZ[0]) & (frequencies_hz <= _PULSE_BAND_HZ[1])


def _band_spectra(values: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """`_spectra` at the frequencies of a pulse."""
    frequencies_hz, spectra = _spectra(values, rate_hz)
    is_in_band = _in_band(frequencies_hz)
    return frequencies_hz[is_in_band], spectra[:, is_in_band]


@np.errstate(all="ignore")  # a flat window has no power to divide by
def pulse_score(values: np.ndarray, rate_hz: float) -> float:
    """From 0 to about 1: how smooth a column is, times how well it repeats at a heart's pace.

    An ECG repeats but is not smooth. Breathing is smooth but has no power in the pulse band.
    """
    if len(values) < _SHORTEST_S * rate_hz:
        return 0.0
    frequencies_hz, spectra = _spectra(values, rate_hz)
    power = np.abs(spectra) ** 2
    pulse_spectra = power * _in_band(frequencies_hz)
    pulse_power = pulse_spectra.sum(axis=1)

    is_above_drift = (frequencies_hz >= _PULSE_BAND_HZ[0]) & (frequencies_hz < _BELOW_MAINS_HZ)
    smoothness = pulse_power / power[:, is_above_drift].sum(axis=1)
    presence = np.minimum(1, pulse_power / power.sum(axis=1) / _LEAST_PULSE_POWER)

    correlation = np.fft.irfft(pulse_spectra)
    beat_lags = slice(int(_BEAT_S[0] * rate_hz), int(_BEAT_S[1] * rate_hz) + 1)
    repetition = correlation[:, beat_lags].max(axis=1) / correlation[:, 0]

    scores = smoothness**2 * presence * repetition
    return float(np.quantile(np.nan_to_num(scores), _SCORE_QUANTILE))


def shows_a_pulse(values: np.ndarray, rate_hz: float | None) -> bool:
    """Whether a column is plainly a pulse wave at its rate or, lacking one, at any usual rate."""
    rates_hz = [rate_hz] if rate_hz else _USUAL_RATES_HZ
    return any(pulse_score(values, each_hz) > PULSE for each_hz in rates_hz)


@np.errstate(all="ignore")
def _cosines(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The complex cosine between two sets of spectra, in each window in which neither is flat."""
    products = (first * second.conj()).sum(axis=1)
    cosines = products / (np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1))
    return cosines[np.isfinite(cosines)]


def _alikeness(first: np.ndarray, second: np.ndarray) -> float:
    """The median cosine between two sets of spectra, whatever their phase."""
    cosines = np.abs(_cosines(first, second))
    return float(np.median(cosines)) if len(cosines) else 0.0


def move_together(first: np.ndarray, second: np.ndarray, rate_hz: float) -> bool:
    """Whether two columns show one wave, in any size and either way up."""
    if len(first) < _SHORTEST_S * rate_hz:
        return False
    _, first_spectra = _band_spectra(first, rate_hz)
    _, second_spectra = _band_spectra(second, rate_hz)
    return _alikeness(first_spectra, second_spectra) > _IN_STEP


def are_of_like_size(first: np.ndarray, second: np.ndarray, rate_hz: float) -> bool:
    smaller, larger = sorted([_size(first, rate_hz), _size(second, rate_hz)])
    return larger < _LIKE_SIZE * smaller


def _size(values: np.ndarray, rate_hz: float) -> float:
    _, spectra = _band_spectra(values, rate_hz)
    return float(np.median(np.linalg.norm(spectra, axis=1)))


def are_opposite(first: np.ndarray, second: np.ndarray, rate_hz: float) -> bool:
    """Whether one column falls as the other rises, so that their sum would lose the pulse."""
    if len(first) < _SHORTEST_S * rate_hz:
        return False
    _, first_spectra = _band_spectra(first, rate_hz)
    _, second_spectra = _band_spectra(second, rate_hz)
    correlations = _cosines(first_spectra, second_spectra).real
    against = np.count_nonzero(correlations < _OPPOSITE)
    along = np.count_nonzero(correlations > -_OPPOSITE)
    return bool(against > along and against > _LEAST_TELLING * len(correlations))


def shared_rhythm(first: np.ndarray, second: np.ndarray, rate_hz: float) -> float:
    """From 0 to 1: how far two columns hold the same frequencies, whatever their shapes."""
    _, first_spectra = _band_spectra(first, rate_hz)
    _, second_spectra = _band_spectra(second, rate_hz)
    return _alikeness(np.abs(first_spectra), np.abs(second_spectra))


def strongest_bpm(values: np.ndarray, rate_hz: float) -> float:
    """The usual frequency of a column's strongest rhythm in the pulse band."""
    frequencies_hz, spectra = _band_spectra(values, rate_hz)
    return 60 * float(np.median(frequencies_hz[np.abs(spectra).argmax(axis=1)]))


def has_overtone(values: np.ndarray, rate_hz: float) -> bool:
    """Whether the strongest rhythm has a second harmonic, as a pulse has and a plain sway not."""
    frequencies_hz, spectra = _spectra(values, rate_hz)
    magnitude = np.abs(spectra)
    windows = np.arange(len(magnitude))
    peaks = (magnitude * _in_band(frequencies_hz)).argmax(axis=1)
    doubles = np.minimum(2 * peaks, len(frequencies_hz) - 1)
    return bool(np.median(magnitude[windows, doubles] - _OVERTONE * magnitude[windows, peaks]) > 0)


def in_bpm_range(values: np.ndarray) -> bool:
    """Whether the values could be heart rates. Devices write 0 or less where they have none."""
    sample = finite_sample(values)
    rates = sample[sample > 0]
    is_signed = len(np.unique(sample[sample < 0])) > 2
    if is_signed or not len(rates):
        return False
    return bool(np.mean((rates >= _BPM[0]) & (rates <= _BPM[1])) > _BPM_SHARE)


def is_setting(values: np.ndarray, rate_hz: float) -> bool:
    """Whether a column changes too seldom to draw a pulse, as an offset or an LED's current."""
    is_change = (values[1:] > values[:-1]) | (values[1:] < values[:-1])  # NaN is neither
    first = int(is_change.argmax()) if len(is_change) else 0
    changes = np.flatnonzero(is_change[first : first + _JUDGED_VALUES])
    if len(changes) < 2:
        return True
    # The median step, since a sensor may be off for most of the time.
    return bool(np.median(np.diff(changes)) > _LONGEST_HOLD_S * rate_hz)


def is_slow(values: np.ndarray, rate_hz: float) -> bool:
    """Whether a column wanders or holds its values, as a trend does and a wave or noise not."""
    head = first_finite(values, round(_TREND_S * rate_hz))
    lag = max(1, round(_TREND_LAG_S * rate_hz))
    if len(head) <= 2 * lag or not head.std():
        return False
    changes = head[lag:] - head[:-lag]
    return bool(changes.std() < _TREND_CHANGE * head.std())
