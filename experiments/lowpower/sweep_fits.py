"""What a worker runs for `sweeps.py`: train one network, and estimate at each point of a curve.

Both functions return `hr_bpm` with a row for each point, and a column for each of `true_bpm`.
"""

from typing import Any

import numpy as np

import hr_tracker.settings
import lowpower_hr.settings
import lowpower_hr.train
from common.archive import Arrays
from common.method import FIRST_LOSSES, FIRST_STEPS, Arguments, Method, first_steps
from hr_tracker import evaluate


def network(
    settings: lowpower_hr.settings.Settings,
    real_x: np.ndarray,
    real_bpm: np.ndarray,
    test_x: np.ndarray,
    true_bpm: np.ndarray,
    seed: int,
    first_steps_only: bool = False,
) -> Arrays:
    """The poster's network. `test_x` has the inputs of its points, end to end."""
    trained = lowpower_hr.train.fit(
        settings, real_x, real_bpm, seed, first_steps_only=first_steps_only
    )
    if first_steps_only:
        return trained

    weights: dict[str, Any] = {
        name: array for name, array in trained.items() if name.startswith("weight")
    }
    hr_bpm = lowpower_hr.train.predict(settings, test_x, **weights)["hr_bpm"]
    return {"hr_bpm": hr_bpm.reshape(-1, len(true_bpm)), "first_losses": trained["first_losses"]}


def tracker(
    settings: hr_tracker.settings.Settings,
    signals: np.ndarray,
    hr_bpm: np.ndarray,
    uneven: np.ndarray,
    bounds: np.ndarray,
    share: np.ndarray,
    true_bpm: np.ndarray,
    rates_hz: list[float],
    labelled_windows: list[int],
    seed: int,
    first_steps_only: bool = False,
    **tested: np.ndarray,
) -> Arrays:
    """Our tracker, live. `tested` has `ppg_0`, `accel_0` and so on: each point's records in turn.

    `rates_hz` and `labelled_windows` have an entry for each of those records.
    """
    from hr_tracker.train import fit  # which imports Keras

    trained = fit(settings, signals, hr_bpm, uneven, bounds, share, seed, first_steps_only)
    first_losses = trained.pop("loss")[:FIRST_STEPS]
    if first_steps_only:
        return {"first_losses": first_losses}

    decoding = hr_tracker.settings.Decoding()
    tracked = evaluate.run((settings, decoding), rates_hz, ["live"], **trained, **tested)
    guess = evaluate.FIELDS.index("guess_bpm")
    by_record = [tracked[f"live_{n}"][guess, :count] for n, count in enumerate(labelled_windows)]
    by_point = np.concatenate(by_record).reshape(-1, len(true_bpm))
    return {"hr_bpm": by_point, "first_losses": first_losses}


def _error(given: Arguments, result: Arrays) -> float:
    return float(np.abs(result["hr_bpm"] - given["true_bpm"]).mean())


NETWORK = Method(
    network,
    name="lowpower-sweep",
    version=1,
    title="The poster's network in the sweeps",
    arrays=("hr_bpm", "first_losses"),
    early=(FIRST_LOSSES,),
    final=(),  # in strong noise, two honest runs guess differently
    error=_error,
    error_unit="bpm",
    beginning=first_steps,
)
TRACKER = NETWORK._replace(
    fit=tracker, name="tracker-sweep", version=3, title="Our tracker in the sweeps"
)
