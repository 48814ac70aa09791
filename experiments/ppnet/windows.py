"""PP-Net's labelled windows, read once and then kept in the cache."""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import archive
from common.datasets import uci
from common.errors import InputError
from experiments.context import Context
from experiments.fits.fold import Data
from experiments.fits.hashing import COMMON_VERSION, code_digest, digest
from experiments.fits.recorded.names import HASH_DIGITS
from experiments.report.sheet import Sheet
from ppnet.labels import Windows, ingest
from ppnet.settings import Selection

FORMAT = "ppgref window cache"
VERSION = 1


def load(context: Context) -> Windows:
    """The windows of every record of 4 minutes or more."""
    if context.synthetic:
        return ingest(context.records(uci.NAME), Selection())
    paths = uci.files()
    key = digest([_stamps(paths), Selection(), code_digest("ppnet.labels"), COMMON_VERSION])
    path = context.runner.cache / "ppnet" / f"windows-{key}.npz"
    try:
        return Windows(**archive.read(path, FORMAT, VERSION)[1])
    except (InputError, TypeError):
        context.runner.console.print(f"Labelling the records in {paths[0].parent}, once.")
    windows = ingest(uci.records(paths), Selection())
    if not len(windows.starts):
        raise InputError(
            f"No record in {paths[0].parent} has 4 min of PLETH, ABP and II; add some."
        )
    archive.write(path, FORMAT, VERSION, {}, windows._asdict())
    return windows


def _stamps(paths: list[Path]) -> list[tuple[str, int, int]]:
    """The place, size and time of every file that the records are read from."""
    files = {path.resolve() for path in paths}
    # A WFDB header may name signal files of any name, in its own folder.
    for folder in {path.parent for path in paths if path.suffix == ".hea"}:
        files |= {path.resolve() for path in folder.iterdir() if path.is_file()}
    return [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in sorted(files)]


@dataclass
class Study:
    """What every PP-Net table starts from."""

    context: Context
    windows: Windows
    sheet: Sheet

    @functools.cached_property
    def data(self) -> Data:
        data = Data(ppg=self.windows.ppg, starts=self.windows.starts, labels=self.windows.labels)
        # A user may hold any part of the set. The records' lengths say which.
        lengths = digest(self.windows.counts[:, 0].tolist())[:HASH_DIGITS]
        return data.from_source(f"{uci.NAME}/{len(self.windows.counts)}-records-{lengths}")

    def rows(self, minutes: float = Selection().minimum_minutes) -> np.ndarray:
        """The windows of the records that last `minutes` or more."""
        return np.flatnonzero(self.windows.minutes[self.windows.record] >= minutes)


def study(context: Context) -> Study:
    windows = load(context)
    count = len(windows.minutes)
    subset = "" if count == uci.RECORDS else f"{count:,} records, not the paper's {uci.RECORDS:,}"
    return Study(context, windows, Sheet(context, "ppnet", uci.NAME, subset))
