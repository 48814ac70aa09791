"""Stop where a reference plainly fits the pulse at another shift or spacing.

Nothing is moved here. A lag that was tuned to lower the error would flatter the model.
"""

from typing import NamedTuple

import numpy as np

from common.windows import STEP_S
from ppgref.io.errors import MisalignedError
from ppgref.reference_rates import BeatTimes, RateLog, Truth

LEAST_SHIFT_S = 10  # a smaller one may be a device's own delay
MOST_SHIFT_S = 26 * 3600  # between the furthest time zones
ZONE_STEP_S = 1800
SPACINGS = (0.5, 2.0)  # by which the times of a list of rates may be wrong

# A fit is plain if it is close, far closer than the one given, and follows the pulse's changes.
FEWEST_WINDOWS = 15
CLOSE_BPM = 3.0
TIMES_CLOSER = 3.0
LEAST_CORRELATION = 0.9  # among all the lags of a real recording, chance alone passes 0.8


class Fit(NamedTuple):
    mae_bpm: float = np.inf
    correlation: float = 0.0

    def is_far_closer_than(self, given: "Fit") -> bool:
        return self.mae_bpm < min(CLOSE_BPM, given.mae_bpm / TIMES_CLOSER)

    def is_plain_beside(self, given: "Fit") -> bool:
        return self.is_far_closer_than(given) and self.correlation > LEAST_CORRELATION


def refuse_misaligned(pulse_bpm: np.ndarray, truth: Truth, shift_s: float) -> None:
    """`pulse_bpm` is the tracker's rate in each window. `truth` has been moved by `shift_s`."""
    if len(truth.time_s) < 2 or np.isfinite(pulse_bpm).sum() < FEWEST_WINDOWS:
        return
    starts_s = STEP_S * np.arange(len(pulse_bpm))
    given = _fit(pulse_bpm, truth.in_windows(starts_s), fewest_windows=1)
    if given.mae_bpm < CLOSE_BPM:
        return
    if not isinstance(truth, BeatTimes):
        _refuse_other_spacing(pulse_bpm, RateLog(truth.time_s, truth.hr_bpm), given)

    lags_s, errors_bpm = _error_by_lag(pulse_bpm, truth)
    if not len(lags_s):
        return
    lag_s = lags_s[errors_bpm.argmin()]
    if abs(lag_s) < LEAST_SHIFT_S:
        return
    fit = _fit(pulse_bpm, truth.in_windows(starts_s - lag_s))
    zone_s = ZONE_STEP_S * round(lag_s / ZONE_STEP_S)
    if fit.is_plain_beside(given) and (not zone_s or abs(lag_s - zone_s) >= LEAST_SHIFT_S):
        raise _misaligned(f"if it starts {shift_s + lag_s:.0f} s after the PPG", lag_s, shift_s)

    # Few lags are whole time zones, so there a steady pulse is evidence enough.
    is_zone = (lags_s % ZONE_STEP_S == 0) & (lags_s != 0)
    if is_zone.any():
        zone_s = lags_s[is_zone][errors_bpm[is_zone].argmin()]
        if _fit(pulse_bpm, truth.in_windows(starts_s - zone_s)).is_far_closer_than(given):
            hours = abs(zone_s) / 3600
            raise _misaligned(f"if its time zone differs by {hours:g} h", zone_s, shift_s)


def _misaligned(condition: str, lag_s: float, shift_s: float) -> MisalignedError:
    return MisalignedError(
        f"The reference does not fit the pulse where it lies, and plainly does {condition}; give "
        f"`shift_s={round(shift_s + lag_s, 2):.10g}`, or `shift_s={round(shift_s, 2):.10g}` to "
        "leave it there."
    )


def _refuse_other_spacing(pulse_bpm: np.ndarray, log: RateLog, given: Fit) -> None:
    starts_s = STEP_S * np.arange(len(pulse_bpm))
    is_known = np.isfinite(log.hr_bpm)
    step_s = np.median(np.diff(log.time_s))
    for spacing in SPACINGS:
        time_s = log.time_s[0] + spacing * (log.time_s - log.time_s[0])
        respaced = RateLog(time_s[is_known], log.hr_bpm[is_known])
        if step_s and _fit(pulse_bpm, respaced.in_windows(starts_s)).is_plain_beside(given):
            raise MisalignedError(
                f"The reference does not fit the pulse with a rate every {step_s:.3g} s, and "
                f"plainly does with one every {spacing * step_s:.3g} s; give "
                f"`reference_rate_hz={1 / (spacing * step_s):.3g}`."
            )


def _fit(
    pulse_bpm: np.ndarray, reference_bpm: np.ndarray, fewest_windows: int = FEWEST_WINDOWS
) -> Fit:
    has_both = np.isfinite(pulse_bpm + reference_bpm)
    if has_both.sum() < fewest_windows:
        return Fit()
    pulse_bpm = pulse_bpm[has_both]
    reference_bpm = reference_bpm[has_both]
    both_vary = np.ptp(pulse_bpm) > 0 and np.ptp(reference_bpm) > 0
    correlation = np.corrcoef(pulse_bpm, reference_bpm)[0, 1] if both_vary else 0.0
    return Fit(float(np.abs(pulse_bpm - reference_bpm).mean()), float(correlation))


def _error_by_lag(pulse_bpm: np.ndarray, truth: Truth) -> tuple[np.ndarray, np.ndarray]:
    """The lags at which half of the shorter series overlaps the other, and the RMS error there."""
    from scipy.signal import fftconvolve

    first_s = max(truth.time_s[0], -MOST_SHIFT_S)
    last_s = min(truth.time_s[-1], STEP_S * len(pulse_bpm) + MOST_SHIFT_S)
    starts_s = STEP_S * np.arange(first_s // STEP_S, last_s // STEP_S)
    if not len(starts_s):
        return np.empty(0), np.empty(0)
    reference_bpm = truth.in_windows(starts_s)

    def summed(pulse_power: int, reference_power: int) -> np.ndarray:
        """At each lag, the sum of a product of powers over the windows that have both rates."""
        pulse = np.where(np.isfinite(pulse_bpm), pulse_bpm**pulse_power, 0)
        reference = np.where(np.isfinite(reference_bpm), reference_bpm**reference_power, 0)
        return np.asarray(fftconvolve(pulse, reference[::-1]))

    overlap = summed(0, 0).round()
    squared_error = summed(2, 0) - 2 * summed(1, 1) + summed(0, 2)
    lags_s = STEP_S * np.arange(len(overlap)) - starts_s[-1]
    shorter = min(np.isfinite(pulse_bpm).sum(), np.isfinite(reference_bpm).sum())
    is_enough = overlap >= max(FEWEST_WINDOWS, shorter / 2)
    return lags_s[is_enough], np.sqrt(squared_error[is_enough].clip(0) / overlap[is_enough])
