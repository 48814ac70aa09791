"""Running folds on a Dask cluster."""

import queue
import sys
import warnings
from concurrent.futures import CancelledError
from typing import Any

from common.errors import InputError
from experiments.fits import worker
from experiments.fits.fold import Fold
from experiments.fits.memory import WORKER_BYTES

CONNECT_S = 10
LOOK_EVERY_S = 5.0  # at the workers, while no fit finishes
PAUSED_LOOKS = 4  # in a row, before a pause is taken to be for good
MORE_MEMORY = (
    f"finished fits are kept, so start fewer workers, with {WORKER_BYTES / 1e9:g} GB or more "
    "each, and run again"
)


class ClusterPool:
    """A `dask.distributed` cluster. Data go out and results come back over its connections."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.workers = 1  # until the scheduler has been asked
        self._client: Any = None

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError('A cluster needs Dask; run pip install ".[dask]".') from error
        try:
            return Client(self.address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {self.address}; start one, or check the address."
            ) from error

    def run(self, folds: list[Fold]) -> worker.Finished:
        """Yield each fold with its outcome."""
        self._client = self._client or self._connect()
        from distributed import KilledWorker

        self.workers = max(len(self._ask_after_workers()), 1)
        running = self._submit(folds)
        finished: queue.SimpleQueue[str] = queue.SimpleQueue()
        for future, _ in running.values():
            future.add_done_callback(lambda done: finished.put(done.key))
        while running:
            future, fold = running.pop(self._wait(finished))
            try:
                outcome = future.result()
            except KilledWorker as error:
                raise InputError(
                    "A fit killed several Dask workers, most often for lack of memory; "
                    f"{MORE_MEMORY}."
                ) from error
            except CancelledError as error:
                raise self._scheduler_is_gone() from error
            yield fold, outcome

    def _submit(self, folds: list[Fold]) -> dict[str, tuple[Any, Fold]]:
        """Each fold and its future, by the future's key."""
        # Data are tasks and not scattered, so the scheduler can restore them when a worker dies.
        shared = {}
        running = {}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            for place, fold in enumerate(folds):
                data_key = f"data-{fold.data.digest}"
                if data_key not in shared:
                    shared[data_key] = self._client.submit(dict, fold.data.arrays, key=data_key)
                job = worker.job(fold, shared[data_key])
                key = f"fold-{fold.key}"
                if key not in running:
                    future = self._client.submit(worker.compute, *job, key=key, priority=-place)
                    running[key] = future, fold
        return running

    def _wait(self, finished: queue.SimpleQueue[str]) -> str:
        """The key of the next fit to end. Dask would wait in silence on a stuck cluster."""
        paused_looks = 0
        told_of_no_worker = False
        while paused_looks < PAUSED_LOOKS:
            try:
                return finished.get(timeout=LOOK_EVERY_S)
            except queue.Empty:
                workers = self._ask_after_workers()
            if not workers and not told_of_no_worker:
                print(f"Waiting for a Dask worker to join {self.address}.", file=sys.stderr)
                told_of_no_worker = True
            paused = any(one["status"] == "paused" for one in workers)
            busy = any(one["metrics"].get("task_counts", {}).get("executing") for one in workers)
            paused_looks = paused_looks + 1 if paused and not busy else 0
        raise InputError(f"A Dask worker has paused near its memory limit; {MORE_MEMORY}.")

    def _ask_after_workers(self) -> list[dict[str, Any]]:
        if self._client.status != "running":
            raise self._scheduler_is_gone()
        return list(self._client.scheduler_info(n_workers=-1)["workers"].values())

    def _scheduler_is_gone(self) -> InputError:
        return InputError(
            f"The Dask scheduler at {self.address} has gone, or has dropped the run; finished "
            "fits are kept, so start it and run again."
        )

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
            self._client = None
