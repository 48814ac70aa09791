"""Training the models that ship in the package."""

from pathlib import Path

import numpy as np

from common.archive import Arrays
from common.errors import InputError
from common.saved import SavedModel
from experiments.context import Context
from experiments.cornet import pretrained
from experiments.fits import FitSet, Fold, Supply
from experiments.lowpower import folds as poster
from experiments.ppnet import folds as ppnet
from experiments.ppnet.windows import study
from experiments.tracker import calibration, tracked
from experiments.tracker.study import FOLDS, SETS, Study, trained_runs


def _trained(supply: Supply, label: str, folds: list[Fold]) -> dict[Fold, Arrays]:
    return dict(supply.by_training([FitSet(label, folds)])[label].finished)


def tracker(context: Context, supply: Supply) -> SavedModel | None:
    """Trained on everyone, and calibrated on the errors of one seed's fits for unseen people."""
    started = Study(context)
    for_people = started.training(started.unseen_people()[:FOLDS], "Tracker, unseen people")
    for_everyone = started.training([started.final()], "The tracker")
    supply.by_training([for_people, for_everyone])
    tracking = tracked.fit_set(started, for_people, "Tracking")
    supply.by_training([tracking])
    people = tracked.windows(tracking)
    final = trained_runs(for_everyone)
    if final and len(people):
        run, trained = final[0]
        trained |= calibration.fitted(people, context.seed)
        data = ", ".join([*SETS.values(), "WESAD"])
        return SavedModel.of("tracker", run.settings, trained, data=data)
    return None


def pp_net(context: Context, supply: Supply) -> SavedModel | None:
    """The network of the first fold of unseen patients, with the errors of all those folds.

    Only the first fold's weights are needed, so the others come from the record if it has them.
    """
    started = study(context)
    first, *others = ppnet.folds(context, "unseen")
    recorded = {fold: outcome.arrays for fold in others if (outcome := supply.recorded.find(fold))}
    to_train = [first, *(fold for fold in others if fold not in recorded)]
    trained = _trained(supply, "PP-Net, unseen patients", to_train)
    if len(trained) < len(to_train):
        return None

    labels = started.windows.labels
    errors = []
    errors_of_mean = []
    for fold in (first, *others):
        truth = labels[fold.arguments["test"]]
        errors.append((recorded | trained)[fold]["predicted"] - truth)
        errors_of_mean.append(labels[fold.arguments["train"]].mean(axis=0) - truth)

    def mae(by_fold: list[np.ndarray]) -> list[float]:
        return np.abs(np.concatenate(by_fold)).mean(axis=0, dtype=float).round(1).tolist()

    return SavedModel.of(
        "ppnet",
        first.settings,
        trained[first],
        data="UCI / MIMIC-II",
        tested_on="unseen patients",
        mae=mae(errors),
        mae_of_mean=mae(errors_of_mean),
        mae_by_fold=[mae([error]) for error in errors],
        mae_of_mean_by_fold=[mae([error]) for error in errors_of_mean],
    )


def lowpower(context: Context, supply: Supply) -> SavedModel | None:
    """The extended frequency-domain network, as float16 to halve the file."""
    settings = poster.extended(context, "frequency")
    fold = poster.whole(context, poster.packed(context), settings, True, context.seed)
    for trained in _trained(supply, "The frequency-domain network", [fold]).values():
        halved = {n: a.astype(np.float16) for n, a in trained.items() if n.startswith("weight")}
        return SavedModel.of("lowpower", settings, halved, data="the simulator, SPC 1-6")
    return None


def cornet(context: Context, supply: Supply) -> SavedModel | None:
    """The weights that `ppgref train cornet --pretrained` starts from."""
    fold = pretrained.on_everyone(context)
    for trained in _trained(supply, "CorNET, on all of SPC and BAMI-1", [fold]).values():
        return SavedModel.of("cornet", fold.settings, trained, data="SPC, BAMI-1")
    return None


TRAINERS = {"tracker": tracker, "ppnet": pp_net, "lowpower": lowpower, "cornet": cornet}


def retrain(name: str, context: Context, supply: Supply, path: Path) -> None:
    try:
        model = TRAINERS[name](context, supply)
    finally:
        supply.runner.close()
    if model is None or supply.runner.interrupted:
        raise InputError("Training did not finish, so no model was written; run it again.")
    model.info["profile"] = context.profile
    model.save(path)
