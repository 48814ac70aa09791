"""A researcher's model on a paper's windows and splits, beside its network and trivial ones."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from common import signals
from common.datasets.record import Record
from common.errors import InputError
from experiments.context import Context
from experiments.fits import Runner
from experiments.profiles import CHECK
from experiments.report import protocols
from ppgref import leakage
from ppgref.learners import Learner
from ppgref.outputs import check_plot
from ppgref.tasks import NothingToTestError, Request, heart_rate, identity, pressure, verification

TASKS: dict[str, Any] = {
    "heart rate": heart_rate,
    "pressure": pressure,
    "identity": identity,
    "verification": verification,
}
ALL = "all"
FEW_WINDOWS = 10  # of a record, that "all" leaves out in turn
# The names that the papers' tables have for these protocols.
SYNONYMS = {
    protocols.UNSEEN_PATIENTS: protocols.UNSEEN_PEOPLE,
    protocols.CHUNKS_AT_RANDOM: protocols.SHUFFLED,
    protocols.CHUNKS_IN_TIME_ORDER: protocols.BLOCKS,
}


def evaluate(
    estimator: Any,
    dataset: str | list[Record] | None = None,
    protocol: str | None = None,
    *,
    task: str = "heart rate",
    channels: Sequence[int] = (0,),
    accelerometer: bool = False,
    folds: int | None = None,
    windows_a_record: int | None = None,
    epochs: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    cache: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
) -> pd.DataFrame:
    """Train and test a model as a paper's network is, with a fresh copy for every split.

    Args:
        estimator: Has scikit-learn's `fit(X, y)` and `predict(X)`, where `X` has a row a window,
            prepared as in the task's paper. Or it is a compiled Keras model with the input and
            output of the paper's, or a function that builds one from the paper's settings. That
            gets new weights, and the paper's scaled labels, batches and length of training.
        dataset: A public set's name, or your own records. The default is the paper's.
        protocol: One of the task's, or "all" for each, from the laxest to the strictest, with a
            figure. The default is the paper's.
        task: "heart rate" or "identity", as in CorNET; "pressure", as in PP-Net; or
            "verification", as in PulseID.
        channels: The PPG's columns that the model gets.
        accelerometer: Whether it also gets the three axes, after those.
        folds: Run only so many of the protocol's folds, or of its draws of people.
        windows_a_record: For "leave one window out", test only so many, evenly spread.
        epochs: Of a Keras model's training, in place of the paper's.
        seed: Of the splits that are random, and of a Keras model's weights.
        workers: Processes; the default is one a core.
        cache: The folder of finished fits; the default is `PPG_CACHE`, or out/folds.
        plot: Where "all" writes its figure; the default is out/protocols-TASK.png.

    Returns:
        A table in which `yours` lies between `low` and `high` at 95%. Later columns are the same
        measure on the same windows; a recorded network's is NaN where its fits do not cover them.
        Heart rate has the MAE in bpm, with a row a record and "all" for their mean. Pressure has
        the MAE of each target, and the other tasks a row for each of their paper's metrics.

    Example:
        >>> from sklearn.linear_model import Ridge
        >>> ppgref.evaluate(Ridge(), "spc2015", "contiguous blocks").loc["all"]
    """
    if task not in TASKS:
        raise InputError(f"There is no task {task!r}; give {', '.join(TASKS)}.")
    chosen = TASKS[task]
    protocol = SYNONYMS.get(protocol or "", protocol or chosen.PAPERS_PROTOCOL)
    if protocol not in (*chosen.PROTOCOLS, ALL):
        listed = ", ".join(chosen.PROTOCOLS)
        raise InputError(f"There is no protocol {protocol!r} for {task}; give {listed} or {ALL}.")
    _check_counts(folds=folds, windows_a_record=windows_a_record, epochs=epochs, workers=workers)
    if windows_a_record and (
        chosen is not heart_rate or protocol not in (protocols.LEAVE_ONE_OUT, ALL)
    ):
        raise InputError(f"`windows_a_record` is for {protocols.LEAVE_ONE_OUT!r}; give `folds`.")
    if folds and protocol == protocols.LEAVE_ONE_OUT:
        raise InputError(f"{protocol!r} has a fold for each window; give `windows_a_record`.")
    if plot is not None and protocol != ALL:
        raise InputError(f"`plot` is for the protocol {ALL!r}.")

    runner = Runner(Path(cache or os.environ.get("PPG_CACHE") or "out/folds"), workers)
    learner = Learner(estimator, runner, epochs, tuple(channels), accelerometer)
    context = Context(CHECK, seed=seed, cache=runner.cache)
    request = Request(learner, _dataset(dataset, task), context, folds, windows_a_record)
    try:
        if protocol == ALL:
            figure = Path(plot or f"out/protocols-{task.replace(' ', '-')}.png")
            return _under_every_protocol(chosen, request, figure)
        return chosen.evaluate(request, protocol)
    finally:
        runner.close()


def _check_counts(**counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and count < 1:
            raise InputError(f"`{name}` is 1 or more.")


def _dataset(dataset: str | list[Record] | None, task: str) -> str | list[Record]:
    names = TASKS[task].DATASETS
    if dataset is None:
        return str(names[0])
    if isinstance(dataset, str):
        if dataset not in names:
            raise InputError(f"{dataset!r} is no set for {task}; give {', '.join(names)}.")
        return dataset
    if not dataset:
        raise InputError("Give one record or more.")
    return [replace(each, ppg=signals.recording(each.ppg, each.rate_hz)) for each in dataset]


def _under_every_protocol(task: Any, request: Request, figure: Path) -> pd.DataFrame:
    check_plot(figure, "`plot`")
    request = replace(request, windows_a_record=request.windows_a_record or FEW_WINDOWS)
    tables = {}
    for protocol in task.PROTOCOLS:
        try:
            tables[protocol] = task.evaluate(request, protocol)
        except NothingToTestError as error:
            print(f"Left out: {error}", file=sys.stderr)
    every_row = pd.concat(tables, names=["protocol"])
    headlines = every_row.xs(task.HEADLINE, level=1)
    leakage.draw(headlines, task.AXIS, figure)
    print(f"The figure is in {figure}.", file=sys.stderr)
    return headlines if task is heart_rate else every_row
