"""The two places where folds run. Each yields outcomes in the order in which they finish."""

import os
import warnings
from collections.abc import Generator
from concurrent import futures
from typing import Any

from joblib.externals import loky
from joblib.externals.loky.backend import get_context

from common.backend import DEFAULTS, WORKER
from common.errors import InputError
from experiments.runner import worker
from experiments.runner.fold import Fold, Outcome, code_digest
from experiments.runner.machine import gpus

Finished = Generator[tuple[Fold, Outcome], None, None]


def _call(fold: Fold, data: Any) -> tuple[Any, ...]:
    code = code_digest(fold.function.split(":")[0])
    return worker.compute, fold.function, code, fold.settings, data, fold.arguments


class LocalPool:
    """One single-threaded process a core, or one a GPU. They live until `close`."""

    def __init__(self, workers: int | None) -> None:
        self.devices = gpus()[:workers]
        self.workers = len(self.devices) or workers or loky.cpu_count()
        self._executor: Any = None

    def run(self, folds: list[Fold]) -> Finished:
        if self._executor is None:
            queue: Any = get_context().Queue() if self.devices else None
            for device in self.devices:
                queue.put(device)
            env = {name: os.environ.get(name, value) for name, value in (DEFAULTS | WORKER).items()}
            self._executor = loky.ProcessPoolExecutor(
                self.workers, initializer=worker.start, initargs=(os.getpid(), queue), env=env
            )
        waiting = folds[::-1]
        running: dict[futures.Future, Fold] = {}
        try:
            while waiting or running:
                while waiting and len(running) < self.workers:
                    fold = waiting.pop()
                    running[self._executor.submit(*_call(fold, fold.data.arrays))] = fold
                for done in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                    yield running.pop(done), done.result()
        except loky.BrokenProcessPool as error:
            raise InputError(
                "A worker died, most often for lack of memory; finished folds are kept, so run "
                "again, with fewer --workers if it recurs."
            ) from error

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None


class ClusterPool:
    """A `dask.distributed` cluster. Data go out and results come back over its connections."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.workers = 1
        self._client: Any = None

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError('A cluster needs Dask; run pip install ".[dask]".') from error
        try:
            return Client(self.address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {self.address}; start one, or check the address."
            ) from error

    def run(self, folds: list[Fold]) -> Finished:
        client = self._client = self._client or self._connect()
        from distributed import as_completed

        # Data are tasks and not scattered, so the scheduler can restore them when a worker dies.
        shared, running = {}, {}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            for place, fold in enumerate(folds):
                name = f"data-{fold.data.digest}"
                if name not in shared:
                    shared[name] = client.submit(dict, fold.data.arrays, key=name)
                call = _call(fold, shared[name])
                running[client.submit(*call, key=f"fold-{fold.key}", priority=-place)] = fold
        for done in as_completed(running, loop=client.loop):
            yield running[done], done.result()

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
            self._client = None
