"""The folder of recorded fits. Its files are parts, which are only ever added.

A part is a `common.archive` file. Its header lists the fits, each with its name, the shapes of its
arrays and how it was run. Each array of the part is that array of all its fits, end to end.
"""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from common import archive
from common.errors import InputError
from common.method import Method
from experiments.fits.fold import Fold, Outcome
from experiments.fits.hashing import digest
from experiments.fits.recorded.names import HASH_DIGITS, name_of

FORMAT, VERSION = "ppgref recorded fits", 1


class RecordedFits:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._by_method: dict[str, dict[str, Outcome]] = {}

    def find(self, fold: Fold) -> Outcome | None:
        name = name_of(fold)
        return self._fits(fold.method).get(name) if name and fold.method else None

    def add(self, finished: Iterable[tuple[Fold, Outcome]]) -> int:
        """Write a part for each method with the fits that are new, and return their number."""
        new: dict[Method, dict[str, Outcome]] = {}
        for fold, outcome in finished:
            name = name_of(fold)
            if name is None or fold.method is None or self.find(fold):
                continue
            commit = outcome.about["commit"]
            if commit == "unknown" or commit.endswith("-modified"):
                raise InputError(
                    "A fit ran on uncommitted code; commit, and train it again with an empty cache."
                )
            new.setdefault(fold.method, {})[name] = outcome
        for method, fits in new.items():
            _write_part(self.folder / method.folder, method, fits)
            self._by_method.pop(method.folder)
        return sum(map(len, new.values()))

    def _fits(self, method: Method) -> dict[str, Outcome]:
        if method.folder not in self._by_method:
            parts = sorted((self.folder / method.folder).glob("*.npz"))
            self._by_method[method.folder] = dict(fit for part in parts for fit in read_part(part))
        return self._by_method[method.folder]


def _write_part(folder: Path, method: Method, fits: dict[str, Outcome]) -> None:
    runs: list[dict[str, str]] = []  # each commit, versions and hardware once
    listed = []
    for name, outcome in fits.items():
        run = {key: value for key, value in outcome.about.items() if key != "cpu_s"}
        if run not in runs:
            runs.append(run)
        shapes = [outcome.arrays[array].shape for array in method.arrays]
        listed.append([name, shapes, runs.index(run), round(outcome.about["cpu_s"], 1)])
    arrays = {
        array: np.concatenate(
            [fit.arrays[array].ravel().astype(method.dtype) for fit in fits.values()]
        )
        for array in method.arrays
    }
    header = {"arrays": method.arrays, "runs": runs, "fits": listed}
    path = folder / f"{digest(list(fits))[:HASH_DIGITS]}.npz"
    archive.write(path, FORMAT, VERSION, header, arrays)


def read_part(path: Path) -> Iterator[tuple[str, Outcome]]:
    """Each fit of one part, by its name."""
    header, joined = archive.read(path, FORMAT, VERSION)
    try:
        used = dict.fromkeys(header["arrays"], 0)
        for name, shapes, run, cpu_s in header["fits"]:
            arrays = {}
            for array, shape in zip(header["arrays"], shapes, strict=True):
                end = used[array] + math.prod(shape)
                arrays[array] = joined[array][used[array] : end].reshape(shape)
                used[array] = end
            yield name, Outcome(arrays, {"cpu_s": cpu_s, **header["runs"][run]})
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged; restore it from the repository.") from error
