"""A network as LiteRT files, each tried in the interpreter against Keras."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from common.errors import InputError
from common.kind import Network
from common.saved import SavedModel

JSON_VERSION = 1
MOST_WINDOWS = 400
VECTORS_FORMAT = "ppgref test vectors"


class Vectors(NamedTuple):
    """A short recording, and the network's input for each of its first windows."""

    rate_hz: float
    ppg: np.ndarray
    accel: np.ndarray | None
    x: np.ndarray


def write(
    saved: SavedModel,
    network: Network,
    folder: Path,
    hr_bpm: np.ndarray | None = None,
    vectors: Vectors | None = None,
) -> pd.DataFrame:
    """Write the files, and give a row of measurements for each. `ppgref.export` has the details."""
    from common import litert
    from common.training import infer

    windows = np.arange(len(network.x))[:: len(network.x) // MOST_WINDOWS + 1]
    calibration = network.x[windows[::2]].astype("float32")
    tested = windows[1::2]
    inputs = network.x[tested].astype("float32")
    by_keras = network.read(infer(network.model, inputs))

    files = {f"{saved.kind}.json": _description(saved, network)}
    rows = []
    for precision in ("float", "int8"):
        name = f"{saved.kind}-{precision}.tflite"
        files[name] = litert.convert(network.model, calibration if precision == "int8" else None)
        outputs, seconds = litert.run(files[name], inputs)
        by_litert = network.read(outputs)
        row = {"file": name, "size_kb": len(files[name]) / 1000, "latency_ms": 1000 * seconds}
        changes = np.abs(by_litert - by_keras).mean(axis=0)
        for quantity, change in zip(network.quantities, changes, strict=True):
            row[f"change_{quantity}"] = change
        if hr_bpm is not None and "hr_bpm" in network.quantities:
            column = network.quantities.index("hr_bpm")
            mae_before = np.abs(by_keras[:, column] - hr_bpm[tested]).mean()
            mae_after = np.abs(by_litert[:, column] - hr_bpm[tested]).mean()
            row["change_mae_bpm"] = mae_after - mae_before
        rows.append(row)

    if vectors:
        files[f"{saved.kind}-vectors.json"] = _test_vectors(vectors, files)
    write_files(files, folder)
    return pd.DataFrame(rows)


def write_files(files: dict[str, bytes], folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}); give another.") from error


def _description(saved: SavedModel, network: Network) -> bytes:
    about: dict[str, Any] = {"version": JSON_VERSION, "settings": saved.settings}
    about["info"] = saved.info
    for name in ("offset", "scale"):
        if name in saved.arrays:
            about[name] = saved.arrays[name].tolist()
    about |= network.meaning._asdict()
    for name, shape in (
        ("input", network.model.input_shape),
        ("output", network.model.output_shape),
    ):
        about[name] = {"shape": [1, *shape[1:]], "type": "float32", "meaning": about[name]}
    return json.dumps(about, indent=1).encode()


def _test_vectors(vectors: Vectors, files: dict[str, bytes]) -> bytes:
    from common import litert

    inputs = vectors.x.astype("float32")
    outputs = {
        name: litert.run(content, inputs)[0].tolist()
        for name, content in files.items()
        if name.endswith(".tflite")
    }
    about = {
        "format": VECTORS_FORMAT,
        "version": JSON_VERSION,
        "about": "A simulated recording, the inputs of its first windows, and each file's outputs.",
        "rate_hz": vectors.rate_hz,
        "ppg": vectors.ppg.tolist(),
        "accel": None if vectors.accel is None else vectors.accel.tolist(),
        "inputs": inputs.tolist(),
        "outputs": outputs,
    }
    return json.dumps(about).encode()
