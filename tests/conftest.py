import os
import socketserver
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import settings

from common.backend import WORKER, set_defaults

set_defaults(WORKER)
settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
os.environ.pop("PPG_CACHE", None)


@pytest.fixture(scope="session", autouse=True)
def offline():
    """Every download goes to a server of our own on loopback, which hangs up."""
    with socketserver.TCPServer(("127.0.0.1", 0), socketserver.BaseRequestHandler) as server:
        os.environ["PPG_MIRROR"] = f"http://127.0.0.1:{server.server_address[1]}"
        os.environ["no_proxy"] = "127.0.0.1"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield
        server.shutdown()


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def real_records():
    """A function that gives a public set a record at a time, or skips the test."""
    from common.datasets import catalogue

    def load(name):
        if not os.environ.get("PPG_DATA") or not (Path(os.environ["PPG_DATA"]) / name).is_dir():
            pytest.skip(f"PPG_DATA does not hold {name}")
        return catalogue.records(name)

    return load


@pytest.fixture(scope="session")
def real(real_records):
    """The same, as a list."""
    return lambda name: list(real_records(name))


@pytest.fixture
def ppgref(tmp_path):
    """Runs the command in a process of its own, in an empty folder."""

    def run(*arguments, **env):
        command = [sys.executable, "-m", "ppgref", *map(str, arguments)]
        env = os.environ | {"PYTHONPATH": str(ROOT)} | env
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    return run
