"""How many workers a machine gets, how long a run is said to take, and the benchmark's sums."""

import os
from types import SimpleNamespace

import numpy as np
import pytest

from experiments.bench import setups, stopwatch, training
from experiments.bench.timing import LOADS
from experiments.fits import Data, Fold, Outcome, local, machine, memory, pace
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet

GB = 10**9


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(str(text))


@pytest.fixture
def laptop(tmp_path, monkeypatch):
    """16 threads and 9 GB available, with control groups as `tmp_path` describes them."""
    monkeypatch.setattr(local.loky, "cpu_count", lambda: 16)
    monkeypatch.setattr(local, "gpus", list)
    monkeypatch.setattr(memory.psutil, "virtual_memory", lambda: SimpleNamespace(available=9 * GB))
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "MEMBERSHIPS", tmp_path / "self")


VERSION_2 = {
    "self": "0::/job/step\n",
    "job/step/memory.max": "max\n",
    "job/memory.max": 5 * GB,
    "job/memory.current": 3 * GB,
    "job/memory.stat": f"anon 7\ninactive_file {2 * GB}\n",
}
VERSION_1_IN_A_CONTAINER = {
    "self": "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n",
    "memory/memory.limit_in_bytes": GB,
    "memory/memory.usage_in_bytes": 0,
    "memory/memory.stat": "total_inactive_file 0\n",
}


@pytest.mark.parametrize(
    ("files", "workers"), [({}, 4), (VERSION_2, 2), (VERSION_1_IN_A_CONTAINER, 1)]
)
def test_workers_fit_in_the_memory_that_is_left(laptop, tmp_path, files, workers):
    write(tmp_path, files)
    assert local.LocalPool(None).workers == workers
    assert local.LocalPool(12).workers == 12


def test_large_data_leave_room_for_fewer_workers(laptop):
    pool = local.LocalPool(None)
    assert pool.workers == 4
    pool._make_room_for([Fold("a:b", None, Data(x=np.broadcast_to(np.int8(0), GB)))])
    assert pool.workers == 2


@pytest.mark.parametrize(("usable", "expected"), [(0, []), (2, ["0", "1"])])
def test_gpus_count_only_if_the_backend_can_use_them(tmp_path, monkeypatch, usable, expected):
    files = {
        "nvidia-smi": "#!/bin/sh\necho 'GPU 0: a'; echo 'GPU 1: b'",
        "nvidia_cudnn_cu12-9.dist-info/METADATA": "Name: nvidia-cudnn-cu12\nVersion: 9",
        "tensorflow.py": f"class config: list_physical_devices = lambda kind: [kind] * {usable}",
    }
    write(tmp_path, files)
    (tmp_path / "nvidia-smi").chmod(0o755)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("KERAS_BACKEND", "tensorflow")
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    assert machine.gpus() == expected


FOLD = Fold("a:b", None, Data(), cost_s=10)


def test_the_first_estimate_goes_by_this_processor(monkeypatch):
    monkeypatch.setattr(pace, "matrix_rate", lambda: 2 * pace.REFERENCE_FLOPS)
    elsewhere = Outcome({}, {"cpu_s": 99, "hardware": "another"})
    assert pace.core_seconds([FOLD] * 6, [(FOLD, elsewhere)]) == 30
    here = [(FOLD, Outcome({}, machine.about() | {"cpu_s": cpu_s})) for cpu_s in (14, 2, 2)]
    assert pace.core_seconds([FOLD] * 6, here) == pytest.approx(12)


def test_the_benchmark_sets_ours_against_plain_and_the_best_stock(monkeypatch):
    fold_s = {setups.PLAIN: 90, setups.NO_ONEDNN: 60, setups.XLA: 45, setups.JAX: 50, "ours": 30}

    def timed(module, arguments, env):
        setup, *networks = arguments
        found = {"fold_s": fold_s[setup], "sample_s": 1e-3, "latency_s": 1e-3, "flop": 1e7}
        by_network = dict.fromkeys(networks, found | {"peak_bytes": GB})
        return by_network | {setups.MACHINE: {"flops": 4e10}}

    monkeypatch.setattr(setups, "answer_of", timed)
    networks = list(LOADS)
    timings = {setup: setups.measure(setup, networks, cores=2) for setup in fold_s}
    sheet = Sheet("bench", Ledger("", "quick"))
    training.render(training.score(timings, networks, cores=2), sheet)
    rows = {found.name: found.rows for found in sheet.summary.tables}
    assert [folds_per_hour for _, _, folds_per_hour in rows["bench"][:3]] == ["40", "160", "240"]
    assert rows["gains"] == [[n, "6.0×", "1.50×", setups.XLA, "25%", "1.00"] for n in networks]
    assert rows["samples"][0] == ["cornet", "2", "1", "1", "1", "1"]
    assert len(rows["predicted"]) == len(training.PAPER)


def test_the_stopwatch_counts_the_memory_of_the_command_alone(root, monkeypatch):
    monkeypatch.chdir(root)
    held_here = b"x" * (GB // 5)
    cost = stopwatch.cost_of(["-c", f"held = b'x' * {GB // 10}"], dict(os.environ))
    assert GB // 10 < cost.peak_bytes < len(held_here)
