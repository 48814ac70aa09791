"""What runs inside a worker process."""

import importlib
import os
import signal
import threading
import time
from typing import Any

from joblib.externals.loky import process_executor

from common.archive import Arrays
from common.backend import quiet
from experiments.runner.fold import Outcome, code_digest
from experiments.runner.machine import about

# Trainers and Keras's random state belong to the process, and Dask may run several threads.
_ONE_AT_A_TIME = threading.Lock()


def start(parent: int, gpus: Any) -> None:
    """Leave Ctrl-C to the parent, stop when it dies, and take a GPU if there is a queue of them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky would take compiled models for a leak, restart the worker and so compile them again.
    process_executor._MAX_MEMORY_LEAK_SIZE = 2**33
    if gpus is not None:
        os.environ["CUDA_VISIBLE_DEVICES"] = gpus.get()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def compute(function: str, code: str, settings: Any, data: Arrays, arguments: Arrays) -> Outcome:
    """Run one fold."""
    module, name = function.split(":")
    if code_digest(module) != code:
        raise RuntimeError(f"A worker has other code for {module}; install one version everywhere.")
    with _ONE_AT_A_TIME, quiet():
        call = getattr(importlib.import_module(module), name)
        started = time.process_time()
        arrays = call(settings, **data, **arguments)
    return Outcome(arrays, {"cpu_s": time.process_time() - started, **about()})
