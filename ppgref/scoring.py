"""How far a model's heart rates are from a reference."""

from os import PathLike
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common.errors import InputError
from common.saved import SavedModel
from hr_tracker.tracking import track
from ppgref import reference_rates
from ppgref.misalignment import refuse_misaligned
from ppgref.predicting import TRACKER, checked_model, predict_and_raw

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
    is_aligned: bool = False,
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
        is_aligned: Score the reference where it lies, even if it plainly fits elsewhere.

    Returns:
        The mean absolute error, the bias, the limits of agreement and the share answered, and
        the mean absolute error with nothing withheld.

    Raises:
        InputError: If the reference plainly fits the pulse at another shift or spacing.

    Example:
        >>> pulse = np.sin(2 * np.pi * 1.2 * np.arange(1500) / 50)
        >>> result = ppgref.score(pulse, rate_hz=50, beats_s=np.arange(36) / 1.2)
        >>> result.mae_bpm < 1, result.answered
        (True, 1.0)
    """
    if sum(given is not None for given in (ecg, beats_s, hr_bpm)) != 1:
        raise InputError("A score needs one reference; give ecg, beats_s or hr_bpm.")
    saved = checked_model(model, live)
    checked_table, raw_table = predict_and_raw(ppg, rate_hz, accel, saved, live)
    table = raw_table if raw else checked_table

    truth: reference_rates.Truth
    if ecg is not None:
        truth = reference_rates.of_ecg(ecg, ecg_rate_hz or rate_hz, ecg_start_s)
    elif beats_s is not None:
        truth = reference_rates.of_beats(beats_s)
    elif hr_time_s is None:
        truth = reference_rates.of_windows(np.asarray(hr_bpm), len(table))
    else:
        truth = reference_rates.of_log(np.asarray(hr_bpm), hr_time_s)

    if not is_aligned:
        is_tracked = saved.kind == TRACKER
        pulse_bpm = checked_table["hr_bpm"] if is_tracked else track(ppg, rate_hz, accel).hr_bpm
        refuse_misaligned(np.asarray(pulse_bpm), truth, ecg_start_s)
    reference_bpm = truth.in_windows(table["start_s"].to_numpy())
    return _compare(table.assign(reference_bpm=reference_bpm), raw_table["hr_bpm"])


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
