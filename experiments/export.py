"""Any saved model as LiteRT files, each checked against Keras."""

import importlib
import json
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common import signals
from common.errors import InputError
from common.saved import SavedModel
from common.simulator.cohorts import one
from lowpower_hr.tracker.tracking import weights_for

MOST_WINDOWS = 400


class Network(NamedTuple):
    """A saved model's Keras network, its inputs for a recording, and how to read its output."""

    model: Any
    x: np.ndarray
    read: Callable[[np.ndarray], np.ndarray]  # outputs to (n, quantities)
    quantities: tuple[str, ...]


def network(
    saved: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
) -> Network:
    from common.training import restored

    packages = {"lowpower": "lowpower_hr", "tracker": "lowpower_hr.tracker"}
    if saved.kind not in (*packages, "cornet", "ppnet", "pulseid"):
        raise InputError(f"A {saved.kind} model is unknown; upgrade ppgref.")

    def module(name: str) -> Any:
        return importlib.import_module(f"{packages.get(saved.kind, saved.kind)}.{name}")

    settings = saved.settings_as(saved.kind, module("settings").Settings)
    build = getattr(module("model"), "build_heart_rate" if saved.kind == "cornet" else "build")
    weights = weights_for(saved, accel is not None) if saved.kind == "tracker" else saved.weights
    model, rate = restored(build, settings, weights), ("hr_bpm",)

    def unscale(y: np.ndarray) -> np.ndarray:
        return np.asarray(y * saved.arrays["scale"] + saved.arrays["offset"])

    if saved.kind == "cornet":
        return Network(model, module("preprocess").windows(ppg, rate_hz, settings), unscale, rate)
    if saved.kind == "ppnet":
        x = module("personal").inputs(ppg, rate_hz, settings)
        return Network(model, x, unscale, ("dbp_mmhg", "sbp_mmhg", *rate))
    if saved.kind == "pulseid":
        return Network(
            model, module("personal").inputs(saved, ppg, rate_hz), np.asarray, ("score",)
        )
    if saved.kind == "lowpower":
        decimated = module("preprocess").decimate(ppg, accel, rate_hz, settings.rate_hz)
        x, lowest = module("preprocess").windows(decimated, settings), settings.lowest_bpm
        return Network(model, x, lambda y: lowest + y.argmax(axis=1, keepdims=True), rate)
    x, bpm = module("tracking").spectra(saved, ppg, rate_hz, accel), module("settings").BPM
    return Network(model, x, lambda y: bpm[y[:, :-1].argmax(axis=1, keepdims=True)], rate)


def export(
    saved: SavedModel,
    folder: str | PathLike[str],
    ppg: ArrayLike | None = None,
    rate_hz: float = 125.0,
    accel: ArrayLike | None = None,
    hr_bpm: np.ndarray | None = None,
) -> pd.DataFrame:
    """Write KIND-float.tflite, KIND-int8.tflite and KIND.json, which has the settings and scaling.

    Every second window of the recording (or of a simulated one) calibrates int8. The rest measure
    each file: its size, its latency, and the mean absolute change of each output from Keras.
    With `hr_bpm`, the reference for each window, they also give the change in the heart rate's MAE.
    """
    from common import litert
    from common.training import infer

    if ppg is None:
        made = [one(str(n), f"export-{n}", 60, rate_hz, 1, (50, 180), n % 2) for n in range(10)]
        ppg, accel = (np.concatenate([getattr(r, name) for r in made]) for name in ("ppg", "accel"))
    x = signals.recording(ppg, rate_hz, least_s=20)
    own = network(
        saved, x, rate_hz, None if accel is None else signals.columns(accel, "accel", len(x))
    )
    windows = np.arange(len(own.x))[:: len(own.x) // MOST_WINDOWS + 1]
    inputs = own.x[windows].astype("float32")
    reference, rows = own.read(infer(own.model, inputs[1::2])), []
    scaling: dict[str, Any] = {
        n: saved.arrays[n].tolist() for n in ("offset", "scale") if n in saved.arrays
    }
    about = {"version": 1, "settings": saved.settings, "info": saved.info, **scaling}
    files = {f"{saved.kind}.json": json.dumps(about, indent=1).encode()}
    for precision, calibration in (("float", None), ("int8", inputs[::2])):
        name = f"{saved.kind}-{precision}.tflite"
        files[name] = litert.convert(own.model, calibration)
        outputs, seconds = litert.run(files[name], inputs[1::2])
        change = np.abs(own.read(outputs) - reference).mean(axis=0)
        row = {"file": name, "size_kb": len(files[name]) / 1000, "latency_ms": 1000 * seconds}
        rows.append(row | {f"change_{q}": x for q, x in zip(own.quantities, change, strict=True)})
        if hr_bpm is not None and own.quantities[-1] == "hr_bpm":
            both = np.array([reference[:, -1], own.read(outputs)[:, -1]])
            before, after = np.abs(both - hr_bpm[windows[1::2]]).mean(axis=1)
            rows[-1]["change_mae_bpm"] = after - before
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (Path(folder) / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}); give another.") from error
    return pd.DataFrame(rows)
