"""A saved model: weights, preprocessing settings and label scaling in one versioned file."""

import contextlib
import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from common import archive
from common.errors import InputError
from common.settings import as_trained

FORMAT = "ppgref model"
VERSION = 1
KEPT_ARRAYS = ("weight_", "offset", "scale", "trust_")  # how their names start
MISMATCH = "The model's weights do not fit its settings; save or train it again."
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class SavedModel:
    kind: str  # "cornet", "ppnet", "pulseid", "lowpower" or "tracker"
    settings: dict[str, Any]  # of the network and its preprocessing
    arrays: archive.Arrays  # "weight_000" and so on, and any "offset" and "scale"
    info: dict[str, Any] = field(default_factory=dict)  # what it was trained on, and its errors

    @classmethod
    def of(cls, kind: str, settings: Any, trained: archive.Arrays, **info: Any) -> "SavedModel":
        """Keep the weights and the scaling of what a paper's `train` module returns."""
        kept = {name: array for name, array in trained.items() if name.startswith(KEPT_ARRAYS)}
        return cls(kind, dataclasses.asdict(settings), kept, info)

    @property
    def weights(self) -> list[np.ndarray]:
        names = sorted(name for name in self.arrays if name.startswith("weight_"))
        return [self.arrays[name].astype("float32") for name in names]

    def settings_as(self, kind: str, settings_class: type[T]) -> T:
        """The settings, as the dataclass of the model `kind` that the caller needs."""
        if self.kind != kind:
            raise InputError(f"This is a {self.kind} model, where a {kind} model is needed.")
        try:
            return as_trained(settings_class, self.settings)
        except TypeError as error:
            raise InputError("The model has settings that are unknown; upgrade ppgref.") from error

    def save(self, path: str | PathLike[str]) -> None:
        header = {"kind": self.kind, "settings": self.settings, "info": self.info}
        archive.write(Path(path), FORMAT, VERSION, header, self.arrays)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "SavedModel":
        """Read arrays and JSON only; nothing in the file is ever run."""
        header, arrays = archive.read(Path(path), FORMAT, VERSION)
        damaged = f"{path} is damaged; save the model again."
        if any(array.dtype.kind not in "biuf" for array in arrays.values()):
            raise InputError(damaged)
        try:
            return cls(str(header["kind"]), dict(header["settings"]), arrays, dict(header["info"]))
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(damaged) from error

    def unscale(self, outputs: np.ndarray) -> np.ndarray:
        """A network's outputs in the units of the labels that it was trained on."""
        return np.asarray(outputs * self.arrays["scale"] + self.arrays["offset"])


@contextlib.contextmanager
def mismatch_as_input_error() -> Iterator[None]:
    """Around code that builds or runs a saved network, whose file may have been altered."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise InputError(MISMATCH) from error
