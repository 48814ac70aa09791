"""Each person against the rest, on CorNET's windows and splits, beside CorNET."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from common.archive import Arrays
from common.datasets.record import Record
from common.errors import InputError
from common.windows import window_starts
from cornet.settings import IdentitySettings
from experiments.cornet import folds, identity, profiles
from experiments.fits import FitSet, Fold, Outcome
from experiments.report import protocols
from ppgref.learners import recorded
from ppgref.tasks import Request, heart_rate

DATASETS = ("spc2015", "bami", "wrist", "bidmc", "perform_af", "one_month")
PROTOCOLS = (protocols.SHUFFLED, protocols.BLOCKS)
PAPERS_PROTOCOL = protocols.SHUFFLED
HEADLINE = "F1"
AXIS = "F1, higher is better"
CLASSES = 2  # the rest, and the person


def evaluate(request: Request, protocol: str) -> pd.DataFrame:
    records = request.records()
    if len({record.person for record in records}) < 2:
        raise InputError("Identity needs the records of two people or more.")
    if not request.is_spc:
        records = heart_rate.numbered([_with_every_window(record) for record in records])
    each = min(request.folds or profiles.FOLDS, profiles.FOLDS)
    in_time_order = protocol == protocols.BLOCKS

    def plan(some: list[Record]) -> list[Fold]:
        return folds.identity(some, IdentitySettings(), each, request.context.seed, in_time_order)

    planned = plan(records)
    by_signal = request.learner.plan_by_signal(plan, records, planned)
    yours = _means(planned, request.learner.run(by_signal, "identity", CLASSES, protocol))
    by_cornet = [recorded(fold) if request.is_spc else None for fold in planned]
    cornets = _means(planned, by_cornet) if all(by_cornet) else None

    always_no = {"accuracy": yours["no"].value, "F1": 0.0, "recall": 0.0, "precision": np.nan}
    rows = {}
    for metric in identity.METRICS:
        value, low, high, _ = yours[metric]
        rows[metric] = {"fits": len(planned), "yours": value, "low": low, "high": high}
        rows[metric]["cornet_recorded"] = cornets[metric].value if cornets else np.nan
        rows[metric]["always_no"] = always_no[metric]
    return pd.DataFrame.from_dict(rows, "index").rename_axis("metric")


def _with_every_window(record: Record) -> Record:
    """CorNET's protocols cut a window for each label, and identity needs no heart rate."""
    return replace(record, hr_bpm=np.zeros(len(window_starts(len(record.ppg), record.rate_hz))))


def _means(planned: list[Fold], results: Sequence[Arrays | None]) -> identity.Metrics:
    outcomes = [Outcome(result, {}) if result else None for result in results]
    return identity.means(identity.by_fold(FitSet("", planned, outcomes=outcomes)))
