import dataclasses
import importlib
import json

import keras
import numpy as np
import pytest
from sklearn.decomposition import PCA

from common.saved import SavedModel
from common.simulator.cohorts import one
from common.training import infer, named_weights
from ppgref.exporting import export, network
from ppgref.kinds import load_model

pytest.importorskip("ai_edge_litert")
RECORD = one("", "a", 120, 125.0, motion=0.3)


def untrained(kind, package, builder, **changes):
    keras.utils.set_random_seed(0)
    settings = dataclasses.replace(
        importlib.import_module(f"{package}.settings").Settings(), **changes
    )
    model = getattr(importlib.import_module(f"{package}.model"), builder)(settings)
    scaling = {"offset": np.zeros(1), "scale": np.ones(1)}
    return SavedModel.of(kind, settings, named_weights(model) | scaling)


def ordered_time_domain():
    """Its classes are ordered as a trained network's are, so that a small error moves it little."""
    small_and_stable = {"window_s": 1.0, "units": 32, "recurrent_gain": 0.5}
    model = untrained("lowpower", "lowpower_hr", "build", domain="time", **small_and_stable)
    kernel, bias = sorted(name for name in model.arrays if name.startswith("weight"))[-2:]
    plain, x = network(model, RECORD.ppg, 125, RECORD.accel)[:2]
    hidden = infer(keras.Model(plain.input, plain.layers[-1].input), x)
    principal = PCA(1).fit(hidden)
    direction = principal.components_[0] / principal.explained_variance_[0] ** 0.5
    # With u the hidden units' first component, class k gets the logit k u - k² / 2, which peaks
    # at u. The estimates then have an SD of 4 bpm, and the logits a range that int8 can resolve.
    classes = np.clip((np.arange(160) - 80) / 4, -4, 4)
    model.arrays[kernel] = np.outer(direction, classes)
    model.arrays[bias] = -(principal.mean_ @ direction) * classes - classes**2 / 2
    return model


MODELS = {
    "tracker": (lambda: load_model("tracker"), 3),
    "lowpower": (lambda: load_model("lowpower"), 3),
    "ppnet": (lambda: load_model("ppnet"), 5),
    "cornet": (lambda: untrained("cornet", "cornet", "build_heart_rate", window_s=3.0), 0.05),
    "pulseid": (lambda: untrained("pulseid", "pulseid", "build"), 0.02),
    "time": (ordered_time_domain, 1.5),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_interpreter_agrees_with_keras(name, tmp_path):
    make, int8_change = MODELS[name]
    found = export(make(), tmp_path, RECORD.ppg, 125, RECORD.accel)
    full, small = found.filter(like="change").to_numpy()
    assert full.max() < 1e-3
    assert small.max() < int8_change
    assert [(tmp_path / name).stat().st_size / 1000 for name in found["file"]] == list(
        found["size_kb"]
    )

    kind = make().kind
    about = json.loads((tmp_path / f"{kind}.json").read_text())
    vectors = json.loads((tmp_path / f"{kind}-vectors.json").read_text())
    inputs = np.array(vectors["inputs"])
    again = network(
        make(), np.array(vectors["ppg"]), vectors["rate_hz"], np.array(vectors["accel"])
    )
    outputs = np.array(vectors["outputs"][f"{kind}-float.tflite"])
    assert inputs == pytest.approx(again.x[:3], abs=1e-5)
    assert outputs == pytest.approx(infer(again.model, inputs), abs=1e-3)
    assert about["input"]["shape"] == [1, *inputs.shape[1:]]
    assert about["output"]["shape"] == [1, *outputs.shape[1:]]
    assert not np.isin(vectors["ppg"], RECORD.ppg).any()
