"""How far a model's heart rates are from a reference."""

from os import PathLike
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import signals
from common.beats import cwt_beats, heart_rate
from common.errors import InputError
from common.saved import SavedModel
from common.windows import WINDOW_S
from ppgref.predicting import checked_model, predict_and_raw

AGREEMENT_SD = 1.96  # Bland and Altman's limits hold 95% of normally distributed errors


class Score(NamedTuple):
    """Errors are the estimate minus the reference, over the windows that have both."""

    mae_bpm: float
    bias_bpm: float
    loa_low_bpm: float  # the limits of agreement
    loa_high_bpm: float
    answered: float  # the share of `windows` that got an estimate
    windows: int  # how many have a reference
    table: pd.DataFrame  # what `predict` gives, and `reference_bpm`
    raw_mae_bpm: float  # of `raw=True`, from which no window is withheld


def score(
    ppg: ArrayLike,
    rate_hz: float,
    accel: ArrayLike | None = None,
    *,
    ecg: ArrayLike | None = None,
    ecg_rate_hz: float | None = None,
    ecg_start_s: float = 0.0,
    beats_s: ArrayLike | None = None,
    hr_bpm: ArrayLike | None = None,
    hr_time_s: ArrayLike | None = None,
    model: str | PathLike[str] | SavedModel = "tracker",
    live: bool = False,
    raw: bool = False,
) -> Score:
    """Compare a model's heart rates with an ECG, with beats or with a list of rates.

    Give one of `ecg`, `beats_s` and `hr_bpm`. Times are in seconds from the PPG's first sample.
    A window in which a beat seems missed or doubled has no reference, and does not count.

    Args:
        ppg: (samples,) or (samples, 1 to 3), as for `predict`.
        rate_hz: Samples a second.
        accel: (samples, 3) at the same rate, if there is an accelerometer.
        ecg: One lead, (samples,).
        ecg_rate_hz: Its rate, if that is not the PPG's.
        ecg_start_s: The time of its first sample.
        beats_s: The time of each beat. From intervals, that is their cumulative sum.
        hr_bpm: Heart rates, NaN where unknown: one for each window, or one at each `hr_time_s`.
        hr_time_s: Their times. A window's reference is the mean of the rates within it.
        model: "tracker", "lowpower", "ppnet", a saved model or its path.
        live: Use no sample after each window.
        raw: Score the unchecked estimates, as `predict` gives them with `raw`.

    Returns:
        The mean absolute error, the bias, the limits of agreement and the share answered, and
        the mean absolute error with nothing withheld.

    Example:
        >>> pulse = np.sin(2 * np.pi * 1.2 * np.arange(1500) / 50)
        >>> result = ppgref.score(pulse, rate_hz=50, beats_s=np.arange(36) / 1.2)
        >>> result.mae_bpm < 1, result.answered
        (True, 1.0)
    """
    if sum(given is not None for given in (ecg, beats_s, hr_bpm)) != 1:
        raise InputError("A score needs one reference; give ecg, beats_s or hr_bpm.")
    checked_table, raw_table = predict_and_raw(
        ppg, rate_hz, accel, checked_model(model, live), live
    )
    table = raw_table if raw else checked_table
    starts_s = table["start_s"].to_numpy()

    if ecg is not None:
        beats_s = _beats_of(ecg, ecg_rate_hz or rate_hz) + ecg_start_s
    if beats_s is not None:
        beats = _vector(beats_s, "beat times")
        reference_bpm = heart_rate(np.unique(beats[np.isfinite(beats)]), starts_s, steady=True)
    elif hr_time_s is None:
        reference_bpm = _one_a_window(_vector(hr_bpm, "heart rates"), len(table))
    else:
        time_s = _vector(hr_time_s, "heart rates' times")
        reference_bpm = _mean_in_windows(_vector(hr_bpm, "heart rates"), time_s, starts_s)
    return _compare(table.assign(reference_bpm=reference_bpm), raw_table["hr_bpm"])


def _vector(values: ArrayLike | None, name: str) -> np.ndarray:
    vector = signals.columns(np.asarray(values), name)
    if vector.shape[1] != 1:
        raise InputError(f"The shape of the {name} is {vector.shape}; give one column.")
    return vector[:, 0]


def _beats_of(ecg: ArrayLike, rate_hz: float) -> np.ndarray:
    signals.check_rate(rate_hz)
    lead = _vector(ecg, "ECG")
    return cwt_beats(lead, rate_hz) if len(lead) else np.empty(0)


def _one_a_window(hr_bpm: np.ndarray, windows: int) -> np.ndarray:
    if len(hr_bpm) > 2 * windows:
        raise InputError(
            f"There are {len(hr_bpm):,} heart rates for {windows:,} windows; give their times."
        )
    return np.append(hr_bpm, np.full(windows, np.nan))[:windows]


def _mean_in_windows(hr_bpm: np.ndarray, time_s: np.ndarray, starts_s: np.ndarray) -> np.ndarray:
    if len(hr_bpm) != len(time_s):
        raise InputError(
            f"There are {len(hr_bpm):,} heart rates and {len(time_s):,} times; give one of each."
        )
    known = np.flatnonzero(np.isfinite(hr_bpm) & np.isfinite(time_s))
    in_order = known[np.argsort(time_s[known])]
    running_sum = np.append(0, hr_bpm[in_order].cumsum())
    firsts = np.searchsorted(time_s[in_order], starts_s)
    ends = np.searchsorted(time_s[in_order], starts_s + WINDOW_S)
    counts = np.where(ends > firsts, ends - firsts, np.nan)
    return (running_sum[ends] - running_sum[firsts]) / counts


def _compare(table: pd.DataFrame, raw_bpm: pd.Series) -> Score:
    judged = table[table["reference_bpm"].notna()]
    if judged.empty:
        raise InputError(
            "The reference gives no heart rate for any window; check that it covers the same "
            "time as the PPG, and that it has the right rate."
        )
    errors = (judged["hr_bpm"] - judged["reference_bpm"]).dropna()
    bias = float(errors.mean())
    spread = AGREEMENT_SD * float(errors.std())
    return Score(
        mae_bpm=float(errors.abs().mean()),
        bias_bpm=bias,
        loa_low_bpm=bias - spread,
        loa_high_bpm=bias + spread,
        answered=len(errors) / len(judged),
        windows=len(judged),
        table=table,
        raw_mae_bpm=float((raw_bpm - table["reference_bpm"]).abs().mean()),
    )
