import json

import numpy as np
import pytest

from common.errors import InputError
from common.saved import SavedModel
from cornet.settings import Settings


def by_hand(path, **changes):
    """Format 1, spelled out, so that a change to the writer cannot hide a change to the reader."""
    header = {"format": "ppgref model", "version": 1, "kind": "cornet", "info": {"mae": [2.0]}}
    header |= {"settings": {"band_hz": [0.5, 9]}, **changes}
    text = np.frombuffer(json.dumps(header).encode(), "uint8")
    np.savez(path, __header__=text, weight_001=[2.0], weight_000=[1.0], scale=[3.0])
    return path


def test_format_1_opens_and_survives_saving(tmp_path):
    SavedModel.load(by_hand(tmp_path / "a.npz")).save(tmp_path / "b.model")
    model = SavedModel.load(tmp_path / "b.model")
    assert model.settings_as("cornet", Settings) == Settings(band_hz=(0.5, 9))
    assert (model.weights, model.arrays["scale"], model.info) == ([1, 2], 3, {"mae": [2.0]})


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    with pytest.raises(InputError, match="upgrade"):
        SavedModel.load(by_hand(tmp_path / "a.npz", version=2))


def test_other_files_are_refused_and_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    np.savez(tmp_path / "pickle.npz", __header__=np.array([Trap()]))
    np.save(tmp_path / "array.npy", np.ones(3))
    (tmp_path / "cut").write_bytes(by_hand(tmp_path / "a.npz").read_bytes()[:300])
    (tmp_path / "empty").touch()
    for name in ("pickle.npz", "array.npy", "cut", "empty", "absent"):
        with pytest.raises(InputError, match=name):
            SavedModel.load(tmp_path / name)
    assert not (tmp_path / "sprung").exists()
