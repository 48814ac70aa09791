"""Running folds in processes on this machine."""

import functools
import os
from collections import deque
from multiprocessing import connection
from typing import Any

import cloudpickle
from joblib.externals import loky
from joblib.externals.loky.backend import get_context

from common.backend import DEFAULTS, WORKER
from common.errors import InputError
from experiments.fits import memory, worker
from experiments.fits.fold import Fold
from experiments.fits.machine import gpus

DATA_COPIES = 2  # that a worker holds while it unpacks a fold
MINOR_BYTES = 100e6  # of data, beside what a worker takes anyway


class _Process:
    """A worker at the far end of a pipe.

    An executor's queues would hold semaphores, which leak when a run is stopped in mid-fit.
    """

    def __init__(self, gpu: str | None) -> None:
        env = {name: os.environ.get(name, value) for name, value in (DEFAULTS | WORKER).items()}
        if gpu is not None:
            env["CUDA_VISIBLE_DEVICES"] = gpu
        self.pipe, far_end = connection.Pipe()
        # Unlike Python's own processes, loky's do not run the user's script again.
        context: Any = get_context("loky")
        self._process = context.Process(
            target=worker.serve, args=(os.getpid(), far_end), env=env, daemon=True
        )
        self._process.start()
        far_end.close()

    def stop(self) -> None:
        self._process.terminate()
        self._process.join()
        self.pipe.close()


class LocalPool:
    """Single-threaded processes that live until `close`.

    Unless their number is given, there is one a GPU or one a core, as far as memory allows.
    """

    def __init__(self, workers: int | None) -> None:
        self._asked_for = workers
        self._processes: list[_Process] = []
        self._running: dict[Any, Fold] = {}  # by the pipe that will bring the outcome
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
        """Yield each fold with its outcome. Fits that an abandoned run left going are stopped."""
        if self._running:
            self.close()
        self._make_room_for(folds)
        while len(self._processes) < min(self.workers, len(folds)):
            gpu = self.devices[len(self._processes)] if self.devices else None
            self._processes.append(_Process(gpu))
        waiting = deque(folds)
        while waiting or self._running:
            try:
                self._hand_out(waiting)
                pipe: Any = connection.wait(list(self._running))[0]
                answer = cloudpickle.loads(pipe.recv_bytes())
            except (EOFError, OSError) as error:
                self.close()
                raise InputError(
                    "A worker died, most often for lack of memory; finished folds are kept, so "
                    "run again, with fewer --workers if it recurs."
                ) from error
            fold = self._running.pop(pipe)
            if isinstance(answer, Exception):
                raise answer
            yield fold, answer

    def _make_room_for(self, folds: list[Fold]) -> None:
        """Count the workers again if these folds have much more data than they were counted for."""
        sizes = [sum(array.nbytes for array in fold.data.arrays.values()) for fold in folds]
        largest = max(sizes, default=0)
        if largest > self._data_bytes + MINOR_BYTES and not self._asked_for:
            self.close()
            self._data_bytes = largest
            vars(self).pop("workers", None)

    def _hand_out(self, waiting: deque[Fold]) -> None:
        for process in self._processes:
            if waiting and process.pipe not in self._running:
                fold = waiting.popleft()
                self._running[process.pipe] = fold
                process.pipe.send_bytes(cloudpickle.dumps(worker.job(fold, fold.data.arrays)))

    def close(self) -> None:
        while self._processes:
            self._processes.pop().stop()
        self._running.clear()
