"""A long fit's state on disk, from which a stopped fit goes on as if it had never stopped."""

import time
from pathlib import Path

import numpy as np

from common import archive
from common.archive import Arrays
from common.errors import InputError
from common.training import Trainer

FORMAT = "ppgref checkpoint"
VERSION = 1
EVERY_S = 120.0


class Checkpoint:
    """The weights, the optimiser and the dropout streams. With no `path` it keeps nothing."""

    def __init__(self, path: str, trainer: Trainer) -> None:
        self._path = path
        self._variables = [*trainer.model.variables, *trainer.model.optimizer.variables]
        self._saved_at = time.monotonic()

    def restore(self) -> tuple[int, Arrays]:
        """The steps taken, and the fit's own notes. A missing or damaged file gives 0 and none."""
        if not self._path:
            return 0, {}
        try:
            header, arrays = archive.read(Path(self._path), FORMAT, VERSION)
        except InputError:
            return 0, {}
        for place, variable in enumerate(self._variables):
            variable.assign(arrays.pop(f"variable_{place}"))
        return header["step"], arrays

    def is_due(self) -> bool:
        return bool(self._path) and time.monotonic() - self._saved_at >= EVERY_S

    def save(self, step: int, **notes: np.ndarray) -> None:
        arrays = {f"variable_{n}": np.array(v.numpy()) for n, v in enumerate(self._variables)}
        archive.write(Path(self._path), FORMAT, VERSION, {"step": step}, arrays | notes)
        self._saved_at = time.monotonic()
