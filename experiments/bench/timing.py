"""One benchmark process: `python -m experiments.bench.timing SETUP NETWORK...` prints JSON."""

import functools
import importlib
import json
import os
import resource
import statistics
import sys
import time
import timeit
from typing import Any, NamedTuple

import numpy as np

from experiments.bench.setups import MACHINE, OURS, PLAIN, XLA, Measures
from experiments.bench.stopwatch import peak_bytes
from experiments.fits.pace import matrix_rate

TIMED_S = 2.0  # of epochs after the first, which also traces or compiles
TIMED_EPOCHS = 2  # at the least, unless one is long
LONG_EPOCH_S = 4.0
MOST_EPOCHS = 1000
LATENCY_CALLS = 21
FLOP_A_MAC = 6  # a multiplication and an addition forwards, and twice as much backwards
MATRIX_SIZE = 1500
TRACKER_RATE_HZ = 125


class Load(NamedTuple):
    package: str
    builder: str
    changes: dict[str, Any]  # to the package's settings
    batch: int
    epoch: int  # samples in a timed epoch
    fold: int  # samples that a whole fold trains on


LOADS = {
    "cornet": Load("cornet", "build_heart_rate", {}, batch=25, epoch=140, fold=140 * 40),
    "ppnet": Load("ppnet", "build", {}, batch=100, epoch=2000, fold=61_400 * 50),
    "pulseid": Load("pulseid", "build", {}, batch=270, epoch=2700, fold=270 * 120),
    "lowpower_hr": Load("lowpower_hr", "build", {}, batch=500, epoch=10_000, fold=45_000_000),
    "lowpower_hr time": Load(
        "lowpower_hr", "build", {"domain": "time"}, batch=64, epoch=128, fold=45_000_000
    ),
}


def main(setup: str, *names: str) -> None:
    if setup == PLAIN:
        del os.environ["TF_ENABLE_ONEDNN_OPTS"]  # as TensorFlow is installed
    found: Measures = {}
    if setup == OURS:
        found[MACHINE] = {
            "flops": matrix_rate(MATRIX_SIZE),
            "live": _tracker_cpu_s(live=True),
            "whole": _tracker_cpu_s(live=False),
        }
    for name in names:
        load = LOADS[name]
        build = getattr(importlib.import_module(f"{load.package}.model"), load.builder)
        settings = importlib.import_module(f"{load.package}.settings").Settings(**load.changes)
        if setup == OURS:
            found[name] = _with_trainer(build, settings, load)
        else:
            found[name] = _with_fit(build, settings, load, jit=setup == XLA)
        found[name]["peak_bytes"] = peak_bytes(resource.getrusage(resource.RUSAGE_SELF))
    print(json.dumps(found))


def _with_fit(build: Any, settings: Any, load: Load, jit: bool) -> dict[str, float]:
    """A new model and `fit`. The first epoch, which traces or compiles, is paid in every fold."""
    import keras

    started = time.perf_counter()
    model = build(settings)
    if jit:
        model.jit_compile = True
    epoch_ends: list[float] = []

    def note_the_end(epoch: int, logs: Any) -> None:
        epoch_ends.append(time.perf_counter())
        model.stop_training = _is_enough(epoch_ends)

    x, y = _examples(model, load.epoch)
    callbacks = [keras.callbacks.LambdaCallback(on_epoch_end=note_the_end)]
    model.fit(x, y, batch_size=load.batch, epochs=MOST_EPOCHS, verbose=0, callbacks=callbacks)

    first_epoch_s = epoch_ends[0] - started
    sample_s = _epoch_s(epoch_ends) / load.epoch
    return {"sample_s": sample_s, "fold_s": first_epoch_s + (load.fold - load.epoch) * sample_s}


def _with_trainer(build: Any, settings: Any, load: Load) -> dict[str, float]:
    """Our path. A worker compiles once, and each fold pays only for a reset."""
    from common.complexity import costs
    from common.training import fresh_trainer

    trainer = fresh_trainer(build, settings, seed=0)
    whole_batches = load.epoch // load.batch
    x, y = _examples(trainer.model, whole_batches * load.batch)
    epoch_ends = []
    for _ in trainer.epochs(x, y, epochs=MOST_EPOCHS, batch_size=load.batch, seed=0):
        epoch_ends.append(time.perf_counter())
        if _is_enough(epoch_ends):
            break

    sample_s = _epoch_s(epoch_ends) / len(x)
    reset_s = timeit.timeit(lambda: trainer.reset(seed=1), number=1)
    latencies_s = timeit.repeat(lambda: trainer.predict(x[:1]), number=1, repeat=LATENCY_CALLS)
    macs = sum(cost.macs for cost in costs(build(settings)).values())
    return {
        "sample_s": sample_s,
        "fold_s": reset_s + load.fold * sample_s,
        "latency_s": statistics.median(latencies_s),
        "flop": float(FLOP_A_MAC * macs),
    }


def _examples(model: Any, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Random inputs and labels of the shapes that `model` takes."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(count, *model.input_shape[1:]))
    label_width = 1 if "sparse" in model.loss else model.output_shape[1]
    y = rng.integers(2, size=(count, label_width))
    return x.astype("float32"), y.astype("float32")


def _is_enough(epoch_ends: list[float]) -> bool:
    timed_epochs = len(epoch_ends) - 1
    timed_s = epoch_ends[-1] - epoch_ends[0]
    return timed_s > (TIMED_S if timed_epochs >= TIMED_EPOCHS else LONG_EPOCH_S)


def _epoch_s(epoch_ends: list[float]) -> float:
    return float(np.median(np.diff(epoch_ends)))


def _tracker_cpu_s(live: bool) -> float:
    """For an hour of two PPG channels and an accelerometer."""
    from hr_tracker import track

    rng = np.random.default_rng(0)
    ppg = rng.normal(size=(3600 * TRACKER_RATE_HZ, 2))
    accel = rng.normal(size=(len(ppg), 3))
    call = functools.partial(track, ppg, TRACKER_RATE_HZ, accel, live=live)
    return statistics.median(timeit.repeat(call, timer=time.process_time, number=1, repeat=3))


if __name__ == "__main__":
    main(*sys.argv[1:])
