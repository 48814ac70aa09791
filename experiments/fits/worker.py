"""What runs inside a worker process."""

import importlib
import os
import signal
import threading
import time
from collections.abc import Generator
from typing import Any

from joblib.externals.loky import process_executor

from common.archive import Arrays
from common.backend import quiet
from common.backend.keras_json import chosen_backend
from common.errors import InputError
from experiments.fits.fold import Fold, Outcome
from experiments.fits.hashing import code_digest
from experiments.fits.machine import about

Finished = Generator[tuple[Fold, Outcome], None, None]
WATCH_EVERY_S = 0.5

# Trainers and Keras's random state belong to the process, and Dask may run several threads.
_ONE_AT_A_TIME = threading.Lock()


def job(fold: Fold, data: Any) -> tuple[Any, ...]:
    """The arguments with which `compute` runs a fold. `data` is, or stands for, its arrays."""
    module = fold.function.split(":")[0]
    return fold.function, code_digest(module), fold.settings, data, fold.arguments, chosen_backend()


def compute(
    function: str, code: str, settings: Any, data: Arrays, arguments: Arrays, backend: str = ""
) -> Outcome:
    """Run one fold, with the code and the backend that its result will be stored under."""
    module, name = function.split(":")
    if code_digest(module) != code:
        raise InputError(
            f"A worker has other code for {module} than this run started with; "
            "install one version everywhere, and run again."
        )
    if backend and backend != chosen_backend():
        raise InputError(
            f"A worker runs {chosen_backend()} and this run {backend}; "
            "give both the same KERAS_BACKEND."
        )
    with _ONE_AT_A_TIME, quiet():
        fit = getattr(importlib.import_module(module), name)
        started = time.process_time()
        arrays = fit(settings, **data, **arguments)
    return Outcome(arrays, {"cpu_s": time.process_time() - started, **about()})


def start(parent: int, free_gpus: Any) -> None:
    """Leave Ctrl-C to the parent, stop when it dies, and take a GPU if there is a queue of them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky would take compiled models for a memory leak, and replace the worker that holds them.
    process_executor._USE_PSUTIL = False
    if free_gpus is not None:
        os.environ["CUDA_VISIBLE_DEVICES"] = free_gpus.get()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(WATCH_EVERY_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
