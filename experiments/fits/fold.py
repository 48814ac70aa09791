"""The unit of work, and the hash that it is stored under."""

import functools
import os
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from common.archive import Arrays
from common.method import Method
from experiments.fits.hashing import COMMON_VERSION, code_digest, digest


class Data:
    """Arrays that many folds share, hashed and sent to a cluster once."""

    def __init__(self, **arrays: np.ndarray) -> None:
        self.arrays = arrays
        self.source = ""

    def from_source(self, source: str) -> "Data":
        """Name the public records that the arrays are made from, so that fits can be recorded."""
        self.source = source
        return self

    @functools.cached_property
    def digest(self) -> str:
        return digest(self.arrays)


class Outcome(NamedTuple):
    arrays: Arrays
    about: dict[str, Any]  # seconds, commit, versions and hardware


@dataclass(frozen=True, eq=False)
class Fold:
    """The call `function(settings, **data.arrays, **arguments)`, which returns named arrays.

    The function is named as "module:name", which is how a worker finds it.
    """

    function: str
    settings: Any
    data: Data
    arguments: dict[str, Any] = field(default_factory=dict)
    cost_s: float = 1.0  # a rough time on one core, for the progress bar and estimates
    resumable: bool = False  # the function takes the name of a `checkpoint` file
    method: Method | None = None  # without one, the fit is never recorded

    @classmethod
    def of(
        cls, method: Method, settings: Any, data: Data, arguments: dict[str, Any], cost_s: float
    ) -> "Fold":
        """A fit of a training function that says how it is recorded."""
        function = f"{method.fit.__module__}:{method.fit.__name__}"
        return cls(function, settings, data, arguments, cost_s, method=method)

    @property
    def given(self) -> dict[str, Any]:
        """All that the function gets by name."""
        return self.data.arrays | self.arguments

    @functools.cached_property
    def key(self) -> str:
        code = code_digest(self.function.split(":")[0])
        backend = os.environ.get("KERAS_BACKEND", "tensorflow")
        inputs = [self.settings, self.data.digest, self.arguments]
        return digest([self.function, code, COMMON_VERSION, backend, inputs])
