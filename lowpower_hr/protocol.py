"""One network from start to end: train it with some real records, and test it on others."""

import numpy as np

from common.archive import Arrays
from common.datasets.record import Record
from common.method import FINAL_BPM, FIRST_LOSSES, Arguments, Method, first_steps
from common.training import Builder
from lowpower_hr import real, train
from lowpower_hr.settings import Settings


def fit(
    settings: Settings,
    rates_hz: np.ndarray,
    trained_on: list[int],
    test: list[int],
    seed: int,
    first_steps_only: bool = False,
    checkpoint: str = "",
    build: Builder = train.NETWORK,
    **signals: np.ndarray,
) -> Arrays:
    """`signals` has `ppg_0`, `accel_0` and `bpm_0` for record 0, and so on.

    Returns what `train.fit` does, with its errors counted by their size. `hr_bpm` has a row for
    each of `real.ANTI_ALIAS`, with the windows of the `test` records end to end.
    """

    def record(place: int) -> Record:
        ppg, accel, hr_bpm = (signals[f"{name}_{place}"] for name in ("ppg", "accel", "bpm"))
        return Record(str(place), "", float(rates_hz[place]), ppg, accel, hr_bpm=hr_bpm)

    if trained_on:
        rng = np.random.default_rng(seed)
        real_x, real_bpm = real.examples(rng, list(map(record, trained_on)), settings)
    else:
        real_x, real_bpm = np.empty(0), np.empty(0)
    trained = train.fit(
        settings,
        real_x,
        real_bpm,
        seed,
        first_steps_only=first_steps_only,
        checkpoint=checkpoint,
        build=build,
    )
    if first_steps_only:
        return trained

    weights = {name: array for name, array in trained.items() if name.startswith("weight")}
    estimates = []
    for anti_alias in real.ANTI_ALIAS:
        x = [real.every_window(record(place), settings, anti_alias) for place in test]
        predicted = train.predict(settings, np.concatenate(x), build=build, **weights)
        estimates.append(predicted["hr_bpm"])
    return trained | {
        "hr_bpm": np.array(estimates, "float32"),
        "train_by_error": np.bincount(np.abs(trained["train"]), minlength=settings.classes),
        "dev_by_error": np.bincount(np.abs(trained["dev"]), minlength=settings.classes),
    }


def _error(given: Arguments, result: Arrays) -> float:
    truth = np.concatenate([given[f"bpm_{place}"] for place in given["test"]])
    return float(np.nanmean(np.abs(result["hr_bpm"] - truth)))


METHOD = Method(
    fit,
    name="lowpower",
    version=1,
    title="The poster",
    arrays=("hr_bpm", "train_by_error", "dev_by_error", "curve", "first_losses"),
    early=(FIRST_LOSSES,),
    final=(FINAL_BPM,),
    error=_error,
    error_unit="bpm",
    beginning=first_steps,
    network=train.NETWORK,
)
