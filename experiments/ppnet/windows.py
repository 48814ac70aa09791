"""PP-Net's labelled windows, read once and then kept in the cache."""

import functools
import sys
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
from experiments.report.ledger import Ledger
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
    path = context.cache / "ppnet" / f"windows-{key}.npz"
    try:
        return Windows(**archive.read(path, FORMAT, VERSION)[1])
    except (InputError, TypeError):
        print(f"Labelling the records in {paths[0].parent}, once.", file=sys.stderr)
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

    windows: Windows

    @functools.cached_property
    def data(self) -> Data:
        data = Data(ppg=self.windows.ppg, starts=self.windows.starts, labels=self.windows.labels)
        # A user may hold any part of the set. The records' lengths say which.
        lengths = digest(self.windows.counts[:, 0].tolist())[:HASH_DIGITS]
        return data.from_source(f"{uci.NAME}/{len(self.windows.counts)}-records-{lengths}")

    def rows(self, minutes: float = Selection().minimum_minutes) -> np.ndarray:
        """The windows of the records that last `minutes` or more."""
        return np.flatnonzero(self.windows.minutes[self.windows.record] >= minutes)

    def enter(self, ledger: Ledger) -> None:
        """A part of the paper's records gets no verdicts."""
        count = len(self.windows.minutes)
        subset = f"{count:,} records, not the paper's {uci.RECORDS:,}"
        ledger.measured_on(uci.NAME, stand_in="" if count == uci.RECORDS else subset)


@functools.lru_cache(maxsize=1)
def study(context: Context) -> Study:
    return Study(load(context))
