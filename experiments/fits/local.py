"""Running folds in processes on this machine."""

import functools
import os
from concurrent.futures import as_completed
from typing import Any

from joblib.externals import loky
from joblib.externals.loky.backend import get_context
from joblib.externals.loky.process_executor import TerminatedWorkerError

from common.backend import DEFAULTS, WORKER
from common.errors import InputError
from experiments.fits import memory, worker
from experiments.fits.fold import Fold
from experiments.fits.machine import gpus

DATA_COPIES = 2  # that a worker holds while it unpacks a fold
MINOR_BYTES = 100e6  # of data, beside what a worker takes anyway


class LocalPool:
    """Single-threaded processes that live until `close`.

    Unless their number is given, there is one a GPU or one a core, as far as memory allows.
    """

    def __init__(self, workers: int | None) -> None:
        self._asked_for = workers
        self._executor: loky.ProcessPoolExecutor | None = None
        self._data_bytes = 0  # of a fold, that `workers` allows for

    @functools.cached_property
    def devices(self) -> list[str]:
        return gpus()[: self._asked_for]

    @functools.cached_property
    def workers(self) -> int:
        """How many fits may run at once."""
        most = len(self.devices) or self._asked_for or loky.cpu_count()
        if self._asked_for:
            return most
        bytes_each = memory.WORKER_BYTES + DATA_COPIES * self._data_bytes
        return max(min(most, int(memory.available_bytes() // bytes_each)), 1)

    def run(self, folds: list[Fold]) -> worker.Finished:
        """Yield each fold with its outcome. If the run is left early, its fits are stopped."""
        self._make_room_for(folds)
        self._executor = self._executor or self._start()
        unfinished = {}
        try:
            for fold in folds:
                job = worker.job(fold, fold.data.arrays)
                unfinished[self._executor.submit(worker.compute, *job)] = fold
            for future in as_completed(unfinished):
                outcome = future.result()
                yield unfinished.pop(future), outcome
        except TerminatedWorkerError as error:
            self.close()
            raise InputError(
                "A worker died, most often for lack of memory; finished folds are kept, so "
                "run again, with fewer --workers if it recurs."
            ) from error
        finally:
            if unfinished:
                self.close()

    def _start(self) -> loky.ProcessPoolExecutor:
        # Unlike Python's own processes, loky's do not run the user's script again.
        context: Any = get_context("loky")
        free_gpus = None
        if self.devices:
            free_gpus = context.SimpleQueue()
            for gpu in self.devices:
                free_gpus.put(gpu)
        return loky.ProcessPoolExecutor(
            self.workers,
            context=context,
            initializer=worker.start,
            initargs=(os.getpid(), free_gpus),
            env={name: os.environ.get(name, value) for name, value in (DEFAULTS | WORKER).items()},
        )

    def _make_room_for(self, folds: list[Fold]) -> None:
        """Count the workers again if these folds have much more data than they were counted for."""
        sizes = [sum(array.nbytes for array in fold.data.arrays.values()) for fold in folds]
        largest = max(sizes, default=0)
        if largest > self._data_bytes + MINOR_BYTES and not self._asked_for:
            self.close()
            self._data_bytes = largest
            vars(self).pop("workers", None)

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None
