"""DBP, SBP and heart rate on PP-Net's windows, labels and splits, beside PP-Net."""

from dataclasses import replace

import numpy as np
import pandas as pd

from common import baselines, splits
from common.datasets.record import Record
from common.errors import InputError
from common.filters import bridge_gaps, resample
from common.metrics.errors import mae
from experiments.fits import Fold
from experiments.ppnet import folds
from experiments.ppnet.windows import Study, study
from experiments.report import protocols
from ppgref.learners import recorded
from ppgref.tasks import NothingToTestError, Request
from ppnet.labels import LENGTH, RATE_HZ, STEP, ingest
from ppnet.settings import TARGETS, Selection, Settings

DATASETS = ("uci_cuffless",)
PROTOCOLS = (protocols.SHUFFLED, protocols.BLOCKS, protocols.UNSEEN_PEOPLE)
PAPERS_PROTOCOL = protocols.SHUFFLED
HEADLINE = "SBP"
AXIS = "Systolic MAE (mmHg), lower is better"
RECORDED_AS = {protocols.SHUFFLED: "main", protocols.UNSEEN_PEOPLE: "unseen"}
GAP = LENGTH // STEP - 1  # windows that overlap one on each side
LEAST_WINDOWS = 100


def evaluate(request: Request, protocol: str) -> pd.DataFrame:
    if not request.learner.has_only_the_first_channel:
        raise InputError("The pressure task has one PPG channel; ask for no other signal.")
    is_public = isinstance(request.dataset, str)
    started = study(request.context) if is_public else _own_study(request.records())
    if is_public and protocol in RECORDED_AS:
        planned = folds.folds(request.context, RECORDED_AS[protocol])
    else:
        planned = _plan(request, started, protocol)
    planned = planned[: request.folds]
    results = request.learner.run([planned], "pressure", outputs=len(TARGETS), label=protocol)

    labels = started.windows.labels
    record = started.windows.record
    by_method: dict[str, list[np.ndarray]] = {}
    for fold, yours in zip(planned, results, strict=True):
        train, test = fold.arguments["train"], fold.arguments["test"]
        by_ppnet = recorded(fold) if is_public else None
        unknown = np.full(labels[test].shape, np.nan)
        has_met = protocol != protocols.UNSEEN_PEOPLE
        estimates = {
            "yours": yours["predicted"],
            "ppnet_recorded": by_ppnet["predicted"] if by_ppnet else unknown,
            "training_mean": baselines.training_mean(labels, train, test),
            "record_mean": baselines.own_mean(labels, record, train, test) if has_met else unknown,
        }
        for method, estimate in estimates.items():
            by_method.setdefault(method, []).append(estimate - labels[test])

    errors = {method: np.concatenate(parts) for method, parts in by_method.items()}
    tested = record[np.concatenate([fold.arguments["test"] for fold in planned])]
    rows = {}
    for column, target in enumerate(TARGETS):
        value, low, high, windows = mae(errors["yours"][:, column], tested)
        rows[target] = {"windows": windows, "yours": value, "low": low, "high": high}
        rows[target] |= {method: np.abs(e[:, column]).mean() for method, e in errors.items()}
    return pd.DataFrame.from_dict(rows, "index").rename_axis("target")


def _own_study(records: list[Record]) -> Study:
    if any(record.abp is None or record.ecg is None for record in records):
        raise InputError("Give each record its pressure wave `abp` and its `ecg`.")
    windows = ingest(map(_at_the_papers_rate, records), Selection(), shortest_minutes=0)
    if len(windows.starts) < LEAST_WINDOWS:
        raise InputError(
            f"{len(windows.starts)} windows are within PP-Net's limits of pressure and heart rate, "
            f"and {LEAST_WINDOWS} are needed; add records, with `abp` in mmHg."
        )
    return Study(windows)


def _at_the_papers_rate(record: Record) -> Record:
    signals = np.column_stack([record.ppg[:, 0], np.asarray(record.abp), np.asarray(record.ecg)])
    resampled = resample(bridge_gaps(signals), record.rate_hz, RATE_HZ)
    nearest = (np.arange(len(resampled)) * record.rate_hz / RATE_HZ).astype(int)
    resampled = np.where(np.isfinite(signals[nearest]), resampled, np.nan)
    ppg, abp, ecg = resampled.T
    return replace(record, rate_hz=RATE_HZ, ppg=ppg[:, None], abp=abp, ecg=ecg)


def _plan(request: Request, started: Study, protocol: str) -> list[Fold]:
    settings = Settings()
    seed = request.context.seed
    is_public = isinstance(request.dataset, str)
    rows = started.rows() if is_public else started.rows(minutes=0)
    record = started.windows.record[rows]
    if protocol == protocols.SHUFFLED:
        ten = splits.shuffled_windows(len(rows), settings.folds, seed)
    elif protocol == protocols.BLOCKS:
        ten = splits.contiguous_blocks(record, settings.folds, GAP)
    else:
        people = np.array([each.person for each in request.records()])[record]
        if len(set(people)) < 2:
            raise NothingToTestError(f"{protocol!r} needs the records of two people or more.")
        ten = splits.unseen_people(people, min(settings.folds, len(set(people))), seed)

    planned = folds.of_splits(started, settings, rows, ten, seed)
    return [fold for fold in planned if len(fold.arguments["test"])]
