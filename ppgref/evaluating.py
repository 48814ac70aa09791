"""A researcher's heart-rate estimator on our data sets and splits, beside CorNET and WFPV."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from rich.console import Console
from rich.progress import track

from common.datasets import catalogue, spc
from common.datasets.record import Record
from common.errors import InputError
from common.metrics.intervals import bootstrap
from cornet import wfpv
from cornet.settings import Settings
from experiments.cornet import folds, profiles, scores, table1
from experiments.cornet.folds import Fit
from experiments.fits.machine import RESULTS
from experiments.fits.recorded.store import RecordedFits
from experiments.report import protocols
from ppgref.learners import Learner, learner

DATASETS = ("spc2015", "bami", "wrist", "galaxyppg", "bidmc")
PROTOCOLS = {
    protocols.SHUFFLED: folds.shuffled,
    protocols.LEAVE_ONE_OUT: folds.leave_one_out,
    protocols.BLOCKS: folds.blocks,
    protocols.UNSEEN_PEOPLE: folds.unseen_people,
}
ALL = "all"
FEW_WINDOWS = 10  # of a record, that "all" leaves out in turn
METHODS = ("yours", "cornet_recorded", "wfpv", "training_mean", "nearby_labels")


def evaluate(
    estimator: Any,
    dataset: str | list[Record] = "spc2015",
    protocol: str = protocols.LEAVE_ONE_OUT,
    *,
    windows_a_record: int | None = None,
    epochs: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Train and test a heart-rate estimator as CorNET is, with a fresh copy for every split.

    Args:
        estimator: Has scikit-learn's `fit(X, y)` and `predict(X)`. `X` is (windows, 1000): 8 s of
            PPG at 125 Hz, filtered and normalised as for CorNET. `y` is the heart rate in bpm.
            Or it is a compiled Keras model from (1000, 1) to (1,), or a function that builds one
            from CorNET's settings. That gets new weights, CorNET's scaled labels and its batches.
        dataset: "spc2015", "bami", "wrist", "galaxyppg", "bidmc", or records with `hr_bpm`.
        protocol: "leave one window out", "shuffled windows", "contiguous blocks",
            "unseen people", or "all" for a row each, from the laxest to the strictest.
        windows_a_record: For "leave one window out", test only so many, evenly spread.
        epochs: Of a Keras model's training, in place of CorNET's.
        seed: Of the splits that are random, and of a Keras model's weights.

    Returns:
        A row a record, and "all" for the mean of the records. `yours` is the mean absolute error in
        bpm, between `low` and `high` at 95%. The other columns are the same error on the same
        `windows`; CorNET's is from its recorded fits, and NaN where those do not cover them.

    Example:
        >>> from sklearn.linear_model import Ridge
        >>> ppgref.evaluate(Ridge(), "spc2015", "contiguous blocks").loc["all"]
    """
    if protocol == ALL:
        rows = {}
        for name in PROTOCOLS:
            few = (windows_a_record or FEW_WINDOWS) if name == protocols.LEAVE_ONE_OUT else None
            table = evaluate(
                estimator, dataset, name, windows_a_record=few, epochs=epochs, seed=seed
            )
            rows[name] = table.loc["all"]
        return pd.DataFrame(rows).T.astype({"windows": int}).rename_axis("protocol")
    if protocol not in PROTOCOLS:
        raise InputError(
            f"There is no protocol {protocol!r}; give {', '.join(PROTOCOLS)} or {ALL}."
        )
    learn = learner(estimator, epochs)
    each = profiles.EVERY_WINDOW if protocol == protocols.LEAVE_ONE_OUT else profiles.FOLDS
    if windows_a_record is not None:
        if protocol != protocols.LEAVE_ONE_OUT or windows_a_record < 1:
            raise InputError(f"windows_a_record is 1 or more, and for {protocols.LEAVE_ONE_OUT!r}.")
        each = windows_a_record

    named = _records(dataset)
    is_spc = isinstance(dataset, str) and dataset == "spc2015"
    records = named if is_spc else _numbered(named)
    if protocol == protocols.UNSEEN_PEOPLE and len({record.person for record in records}) < 2:
        raise InputError(f"{protocol!r} needs the records of two people or more.")
    fits = PROTOCOLS[protocol](records, Settings(), each, seed)

    console = Console(stderr=True)
    in_turn = track(fits, protocol, console=console, disable=not console.is_terminal)
    windows = pd.concat([_tested(learn, records, fit) for fit in in_turn], ignore_index=True)
    windows = windows.dropna(subset="truth")

    by_wfpv = [
        table1.wfpv_estimates(r) if is_spc else wfpv.estimate(r.ppg, r.accel, r.rate_hz)
        for r in records
    ]
    pairs = list(zip(windows["place"], windows["window"], strict=True))
    windows["wfpv"] = [by_wfpv[place][window] for place, window in pairs]
    by_cornet = _recorded(fits) if is_spc else {}
    windows["cornet_recorded"] = [by_cornet.get(pair, np.nan) for pair in pairs]
    return _errors(windows, named)


def _records(dataset: str | list[Record]) -> list[Record]:
    if not isinstance(dataset, str):
        if not dataset or any(record.hr_bpm is None for record in dataset):
            raise InputError("Give one record or more, each with its reference hr_bpm.")
        return list(dataset)
    if dataset not in DATASETS:
        raise InputError(f"{dataset!r} has no heart rates to test; give {', '.join(DATASETS)}.")
    records = list(catalogue.records(dataset))
    return spc.without_13(records) if dataset == "spc2015" else records


def _numbered(records: list[Record]) -> list[Record]:
    """CorNET's protocols take records that are named by numbers, with a window to each label."""
    numbered = []
    for number, record in enumerate(records, 1):
        hr_bpm = folds.record_data(record, Settings()).arrays["hr_bpm"]
        numbered.append(replace(record, name=str(number), hr_bpm=hr_bpm))
    return numbered


def _tested(learn: Learner, records: list[Record], fit: Fit) -> pd.DataFrame:
    """One split's test windows, with the estimator's answers and the trivial ones."""
    given = fit.fold.given
    hr_bpm = given["hr_bpm"]
    train = given["train"][np.isfinite(hr_bpm[given["train"]])]
    test = given["test"]
    answers = np.ravel(learn(given["x"], hr_bpm, train, test, given["seed"]))
    if len(answers) != len(test) or not np.isfinite(answers).all():
        raise InputError("The estimator's predict must give one finite heart rate for each window.")
    columns = {"place": fit.record, "window": fit.window, "truth": hr_bpm[test], "yours": answers}
    return pd.DataFrame(columns | scores.without_ppg(records, fit))


def _recorded(fits: list[Fit]) -> dict[tuple[int, int], float]:
    """CorNET's recorded estimates, by the record's place and the window."""
    recorded = RecordedFits(RESULTS / "fits")
    found: dict[tuple[int, int], float] = {}
    for fit in fits:
        if outcome := recorded.find(fit.fold):
            tested = zip(fit.record, fit.window, outcome.arrays["hr_bpm"], strict=True)
            found |= {(place, window): bpm for place, window, bpm in tested}
    return found


def _errors(windows: pd.DataFrame, records: list[Record]) -> pd.DataFrame:
    error = windows[list(METHODS)].sub(windows["truth"], axis="index").abs()
    rows = []
    for place, of_record in error.groupby(windows["place"]):
        yours = scores.mae_of_windows(of_record["yours"], windows["window"])
        about = {"record": records[place].name, "windows": yours.n}
        rows.append({**about, "low": yours.low, "high": yours.high, **of_record.mean(skipna=False)})
    table = pd.DataFrame(rows).set_index("record")

    overall = bootstrap(table["yours"])
    about = {"windows": len(windows), "low": overall.low, "high": overall.high}
    table.loc["all"] = {**table.mean(skipna=False), **about}
    columns = ["windows", "yours", "low", "high", *METHODS[1:]]
    return table[columns].astype({"windows": int})
