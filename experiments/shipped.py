"""Training the models that ship in the package."""

from pathlib import Path

import numpy as np

from common.errors import InputError
from common.saved import SavedModel
from experiments.context import Context
from experiments.cornet import pretrained
from experiments.lowpower import folds as poster
from experiments.ppnet import folds as ppnet
from experiments.ppnet.windows import study
from experiments.tracker import calibration
from experiments.tracker.study import FOLDS, SETS, Study
from ppnet.settings import TARGETS


def tracker(context: Context) -> SavedModel | None:
    """Trained on everyone, and calibrated on the errors of one seed's fits for unseen people."""
    started = Study(context)
    for_calibration = started.train(started.unseen_people()[:FOLDS], "Tracker, unseen people")
    final = started.train([started.final()], "The tracker")
    people = started.test(for_calibration, "Tracking")
    if final and len(people):
        run, trained = final[0]
        trained |= calibration.fitted(people, context.seed)
        data = ", ".join([*SETS.values(), "WESAD"])
        return SavedModel.of("tracker", run.settings, trained, data=data)
    return None


def pp_net(context: Context) -> SavedModel | None:
    """The first cautious fit for unseen patients, with the error over all of them."""
    started = study(context)
    fits = ppnet.cautious_folds(started)
    done = context.run(fits, fits, "PP-Net, stopped on validation patients")
    if not done:
        return None

    errors = []
    errors_of_mean = []
    for fold, trained in done:
        truth = started.windows.labels[fold.arguments["test"]]
        errors.append(trained["predicted"] - truth)
        errors_of_mean.append(trained["offset"] - truth)

    def mae(by_fold: list[np.ndarray]) -> list[float]:
        return np.abs(np.concatenate(by_fold)).mean(axis=0).round(1).tolist()

    first, trained = done[0]
    constants = [name for name, share in zip(TARGETS, trained["share"], strict=True) if not share]
    return SavedModel.of(
        "ppnet",
        first.settings,
        trained,
        data="UCI / MIMIC-II",
        tested_on="unseen patients",
        mae=mae(errors),
        mae_of_mean=mae(errors_of_mean),
        epochs=int(trained["epochs"]),
        share=trained["share"].round(2).tolist(),
        constants=constants,
        mae_by_fold=[mae([error]) for error in errors],
        mae_of_mean_by_fold=[mae([error]) for error in errors_of_mean],
    )


def lowpower(context: Context) -> SavedModel | None:
    """The frequency-domain network, as float16 to halve the file."""
    settings = poster.scaled(context, "frequency")
    fold = poster.whole(context, poster.packed(context), settings, True, context.seed)
    for _, trained in context.run([fold], [fold], "The frequency-domain network"):
        halved = {n: a.astype(np.float16) for n, a in trained.items() if n.startswith("weight")}
        return SavedModel.of("lowpower", settings, halved, data="the simulator, SPC 1-6")
    return None


def cornet(context: Context) -> SavedModel | None:
    """The weights that `ppgref train cornet --pretrained` starts from."""
    fold = pretrained.on_everyone(context)
    for _, trained in context.run([fold], [fold], "CorNET, on all of SPC and BAMI-1"):
        return SavedModel.of("cornet", fold.settings, trained, data="SPC, BAMI-1")
    return None


TRAINERS = {"tracker": tracker, "ppnet": pp_net, "lowpower": lowpower, "cornet": cornet}


def retrain(name: str, context: Context, path: Path) -> None:
    try:
        model = TRAINERS[name](context)
    finally:
        context.runner.close()
    if model is None or context.missing:
        raise InputError("Training did not finish, so no model was written; run it again.")
    model.info["profile"] = context.profile
    model.save(path)
