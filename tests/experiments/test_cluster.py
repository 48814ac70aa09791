"""A cluster that cannot finish says why. All of it runs on loopback."""

import os
import subprocess
import sys
import threading
import time

import pytest

from common.errors import InputError
from experiments.fits import Data, Fold, cluster, worker

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}


@pytest.fixture
def fold(tmp_path, monkeypatch):
    """A fold that kills its worker."""
    (tmp_path / "fatal.py").write_text("import os\ndef fit(settings): os._exit(1)")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(cluster, "LOOK_EVERY_S", 0.2)
    return Fold("fatal:fit", None, Data())


def run(local_cluster, fold):
    pool = cluster.ClusterPool(local_cluster.scheduler_address)
    try:
        return list(pool.run([fold]))
    finally:
        pool.close()


def test_a_paused_worker_is_reported(fold):
    tight = {"processes": False, "protocol": "tcp://", "memory_limit": "1MB"}
    with (
        distributed.LocalCluster(n_workers=1, **tight, **LOOPBACK) as local,
        distributed.Client(local) as client,
    ):
        deadline = time.monotonic() + 60
        while next(iter(client.scheduler_info()["workers"].values()))["status"] != "paused":
            assert time.monotonic() < deadline
            time.sleep(0.05)
        with pytest.raises(InputError, match="paused near its memory limit"):
            run(local, fold)


def test_a_fit_that_kills_its_workers_is_reported(fold):
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(n_workers=1, **LOOPBACK) as local,
        pytest.raises(InputError, match="killed several Dask workers"),
    ):
        run(local, fold)


def test_a_cluster_with_no_worker_and_then_no_scheduler_is_reported(fold, capsys):
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as local:
        closing = threading.Timer(3, local.close)
        closing.start()
        with pytest.raises(InputError, match="has gone"):
            run(local, fold)
        closing.join()
    assert "Waiting for a Dask worker" in capsys.readouterr().err


def test_a_worker_with_another_backend_is_refused(fold):
    *job, _ = worker.job(fold, {})
    with pytest.raises(InputError, match="same KERAS_BACKEND"):
        worker.compute(*job, "another")


def test_the_documented_command_turns_pausing_off(root):
    printed = subprocess.check_output([sys.executable, "-m", "common.backend"], cwd=root, text=True)
    env = os.environ | dict(pair.split("=", 1) for pair in printed.split())
    assert dask.config.collect_env(env)["distributed"]["worker"]["memory"]["pause"] is False
