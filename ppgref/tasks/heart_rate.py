"""Heart rate on CorNET's windows and splits, beside CorNET and WFPV."""

from dataclasses import replace

import numpy as np
import pandas as pd

from common.datasets.record import Record
from common.errors import InputError
from common.metrics.intervals import bootstrap
from cornet import wfpv
from cornet.settings import Settings
from experiments.cornet import folds, profiles, scores, table1
from experiments.cornet.folds import Fit
from experiments.fits import Fold
from experiments.report import protocols
from ppgref.learners import recorded
from ppgref.tasks import NothingToTestError, Request

DATASETS = ("spc2015", "bami", "wrist", "galaxyppg", "bidmc", "perform_af")
PROTOCOLS = {
    protocols.SHUFFLED: folds.shuffled,
    protocols.LEAVE_ONE_OUT: folds.leave_one_out,
    protocols.BLOCKS: folds.blocks,
    protocols.UNSEEN_PEOPLE: folds.unseen_people,
}
PAPERS_PROTOCOL = protocols.LEAVE_ONE_OUT
HEADLINE = "all"
AXIS = "Heart-rate MAE (bpm), lower is better"
METHODS = ("yours", "cornet_recorded", "wfpv", "training_mean", "nearby_labels")


def evaluate(request: Request, protocol: str) -> pd.DataFrame:
    named = request.records()
    if any(record.hr_bpm is None for record in named):
        raise InputError("Give each record its reference hr_bpm.")
    if protocol == protocols.UNSEEN_PEOPLE and len({record.person for record in named}) < 2:
        raise NothingToTestError(f"{protocol!r} needs the records of two people or more.")
    records = named if request.is_spc else numbered(named)
    each = min(request.folds or profiles.FOLDS, profiles.FOLDS)
    if protocol == protocols.LEAVE_ONE_OUT:
        each = request.windows_a_record or profiles.EVERY_WINDOW

    def plan(some: list[Record]) -> list[Fit]:
        return PROTOCOLS[protocol](some, Settings(), each, request.context.seed)

    fits = plan(records)
    by_signal = request.learner.plan_by_signal(plan, records, fits)
    labelled = [[_without_unlabelled(fit.fold) for fit in of_signal] for of_signal in by_signal]
    results = request.learner.run(labelled, "heart_rate", outputs=1, label=protocol)

    parts = []
    for fit, yours in zip(fits, results, strict=True):
        by_cornet = recorded(fit.fold) if request.is_spc else None
        columns = {"place": fit.record, "window": fit.window, "yours": yours["hr_bpm"]}
        columns["truth"] = fit.fold.given["hr_bpm"][fit.fold.arguments["test"]]
        columns["cornet_recorded"] = by_cornet["hr_bpm"] if by_cornet else np.nan * yours["hr_bpm"]
        parts.append(pd.DataFrame(columns | scores.without_ppg(records, fit)))
    windows = pd.concat(parts, ignore_index=True).dropna(subset="truth")

    by_wfpv = [
        table1.wfpv_estimates(r) if request.is_spc else wfpv.estimate(r.ppg, r.accel, r.rate_hz)
        for r in records
    ]
    pairs = zip(windows["place"], windows["window"], strict=True)
    windows["wfpv"] = [by_wfpv[place][window] for place, window in pairs]
    return _errors(windows, named)


def numbered(records: list[Record]) -> list[Record]:
    """CorNET's protocols take records that are named by numbers, with a window to each label."""
    renamed = []
    for number, record in enumerate(records, 1):
        hr_bpm = folds.record_data(record, Settings()).arrays["hr_bpm"]
        renamed.append(replace(record, name=str(number), hr_bpm=hr_bpm))
    return renamed


def _without_unlabelled(fold: Fold) -> Fold:
    train = fold.arguments["train"]
    is_labelled = np.isfinite(fold.given["hr_bpm"][train])
    return replace(fold, arguments=fold.arguments | {"train": train[is_labelled], "trace": False})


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
