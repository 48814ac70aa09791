import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from common.errors import InputError
from experiments.fits import Data, Fold, Runner, hashing, local
from pulseid.settings import Settings

pytestmark = pytest.mark.slow

TOY = """
import os, time, pathlib
import numpy as np

def square(settings, x, number, folder):
    pathlib.Path(folder, f"began-{number}-{os.getpid()}").touch()
    while number >= 3 and not pathlib.Path(folder, "go").exists():
        time.sleep(0.05)
    return {"y": x * number**2}

held = []

def grow(settings, number):
    held.append(b"x" * 350_000_000 * (number == 1))
    time.sleep(1.1 * (number == 1))  # loky looks for leaks once a second
    return {"pid": os.getpid()}

def meet(settings, number, folder):
    pathlib.Path(folder, f"met-{number}").touch()
    while len(list(pathlib.Path(folder).glob("met-*"))) < 2:
        time.sleep(0.05)
    return {"gpu": os.environ["CUDA_VISIBLE_DEVICES"]}

def die(settings):
    os._exit(1)
"""
DRIVER = """
import signal, sys, pathlib, numpy as np
from experiments.fits import Data, Fold, Runner
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
folder, data = pathlib.Path(sys.argv[1]), Data(x=np.ones(1))
folds = [Fold("toy:square", None, data, {"number": n, "folder": str(folder)}) for n in range(6)]
runner = Runner(folder / "cache", 1, *sys.argv[2:])
print([int(outcome.arrays["y"][0]) for outcome in runner.run(folds) if outcome])
runner.close()
"""
ALL = "[0, 1, 4, 9, 16, 25]"


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def start(tmp_path, root):
    """Starts Python with the toy fold on its path, and stops it after the test."""
    (tmp_path / "toy.py").write_text(TOY)
    env = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{root}"}
    started = []

    def run(*arguments, stderr=subprocess.DEVNULL):
        options = {"stdout": subprocess.PIPE, "stderr": stderr, "text": True}
        command = [sys.executable, *map(str, arguments)]
        started.append(subprocess.Popen(command, env=env, cwd=tmp_path, **options))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()


def began(folder, number):
    return [int(path.name.split("-")[2]) for path in folder.glob(f"began-{number}-*")]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_goes_on_where_it_stopped(start, tmp_path, stop):
    first = start("-c", DRIVER, tmp_path)
    wait_for(lambda: began(tmp_path, 3) and len(list(tmp_path.glob("cache/*/[!.]*.npz"))) == 3)
    first.send_signal(stop)
    # The pipe closes only when the worker has gone too.
    assert first.communicate(timeout=60)[0].strip() == (
        "[0, 1, 4]" if stop == signal.SIGINT else ""
    )
    (tmp_path / "go").touch()
    assert start("-c", DRIVER, tmp_path).communicate()[0].strip() == ALL
    assert [len(began(tmp_path, n)) for n in range(6)] == [1, 1, 1, 2, 1, 1]


def test_two_runs_share_a_cache_and_a_damaged_file_is_redone(start, tmp_path):
    both = [start("-c", DRIVER, tmp_path) for _ in range(2)]
    wait_for(lambda: len(began(tmp_path, 3)) == 2)
    (tmp_path / "go").touch()
    assert [process.communicate()[0].strip() for process in both] == [ALL, ALL]
    stored = list((tmp_path / "cache").rglob("*.*"))
    assert len(stored) == 6
    stored[0].write_bytes(stored[0].read_bytes()[:100])
    before = len(list(tmp_path.glob("began-*")))
    assert start("-c", DRIVER, tmp_path).communicate()[0].strip() == ALL
    assert len(list(tmp_path.glob("began-*"))) == before + 1


def real_folds():
    rng = np.random.default_rng(0)
    data = Data(x=rng.normal(size=(80, 60, 1)).astype("float32"))
    arguments = {"genuine": np.arange(80) < 40, "part": np.arange(80) % 4}
    settings = Settings(rate_hz=60.0, max_steps=10)
    return [Fold("pulseid.train:fit", settings, data, arguments | {"seed": s}) for s in range(3)]


def scores(runner):
    try:
        return np.array([outcome.arrays["score"] for outcome in runner.run(real_folds())])
    finally:
        runner.close()


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return scores(Runner(tmp_path_factory.mktemp("cache"), 1))


def test_the_number_of_workers_changes_no_number(alone, tmp_path):
    assert not np.array_equal(alone[0], alone[1], equal_nan=True)
    assert np.array_equal(scores(Runner(tmp_path, 2)), alone, equal_nan=True)


def test_a_cluster_gives_the_same_numbers_and_survives_a_killed_worker(alone, start, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **loopback) as cluster:
        address = cluster.scheduler_address
        options = ["--nthreads", 1, "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
        for _ in range(2):
            start(
                "-m",
                "distributed.cli.dask_worker",
                address,
                *options,
                "--dashboard-address",
                "127.0.0.1:0",
            )
        driver = start("-c", DRIVER, tmp_path, address)
        os.kill(wait_for(lambda: began(tmp_path, 3))[0], signal.SIGKILL)
        (tmp_path / "go").touch()
        assert driver.communicate(timeout=120)[0].strip() == ALL
        assert len(began(tmp_path, 3)) == 2
        assert np.array_equal(scores(Runner(tmp_path, scheduler=address)), alone, equal_nan=True)


def test_the_key_follows_data_settings_and_seed():
    fold = real_folds()[0]
    changed = [
        real_folds()[1],
        Fold(fold.function, Settings(), fold.data, fold.arguments),
        Fold(fold.function, fold.settings, Data(x=fold.data.arrays["x"] + 1), fold.arguments),
    ]
    assert fold.key == real_folds()[0].key
    assert len({variant.key for variant in [fold, *changed]}) == 4


@pytest.mark.parametrize(
    ("module", "edited"),
    [
        ("paper.train", "paper/model.py"),
        ("paper.train", "paper/deep/__init__.py"),
        ("my_fit", "my_fit.py"),
        ("my_fit", "paper/model.py"),
    ],
)
def test_the_key_follows_the_models_code_but_not_its_prose(tmp_path, monkeypatch, module, edited):
    (tmp_path / "paper/deep").mkdir(parents=True)
    for name in ("paper/__init__.py", "paper/train.py", "my_fit.py"):
        (tmp_path / name).touch()
    (tmp_path / "paper/._model.py").write_bytes(b"\x00\x05 left by macOS")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(hashing, "MODEL_PACKAGES", ("paper",))
    monkeypatch.setattr(hashing, "_package_digest", hashing._package_digest.__wrapped__)
    found = []
    for source in (
        "UNITS = chosen(1, 'why')",
        '"""Words."""\nUNITS = chosen(1, "another why")  # more',
        "UNITS = chosen(2, 'why')",
    ):
        (tmp_path / edited).write_text(source)
        found.append(hashing.code_digest.__wrapped__(module))
    assert found[0] == found[1] != found[2]


@pytest.fixture
def run_toys(tmp_path, monkeypatch):
    """Runs a toy function once for each set of arguments, and gives what each call returned."""
    (tmp_path / "toy.py").write_text(TOY)
    monkeypatch.syspath_prepend(tmp_path)

    def run(workers, function, calls):
        pool = local.LocalPool(workers)
        folds = [Fold(f"toy:{function}", None, Data(), arguments) for arguments in calls]
        try:
            return [outcome.arrays for _, outcome in pool.run(folds)]
        finally:
            pool.close()

    return run


def test_each_worker_has_a_gpu_of_its_own(run_toys, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "gpus", lambda: ["3", "5"])
    found = run_toys(8, "meet", [{"number": n, "folder": tmp_path} for n in range(2)])
    assert sorted(arrays["gpu"] for arrays in found) == ["3", "5"]


def test_a_worker_that_grows_is_not_replaced(run_toys):
    found = run_toys(1, "grow", [{"number": n} for n in range(3)])
    assert len({arrays["pid"] for arrays in found}) == 1


def test_a_dead_worker_is_reported(run_toys):
    with pytest.raises(InputError, match="A worker died"):
        run_toys(1, "die", [{}])


ABANDON = """
import numpy as np
from experiments.fits import Data, Fold
from experiments.fits.local import LocalPool
def folds(*numbers):
    data = Data(x=np.ones(10**6))  # more than a pipe holds
    return [Fold("toy:square", None, data, {"number": n, "folder": "."}) for n in numbers]
pool = LocalPool(2)
next(pool.run(folds(3, 1, 4)))
print(sorted(int(outcome.arrays["y"][0]) for _, outcome in pool.run(folds(0, 2))), flush=True)
next(pool.run(folds(3, 1, 4, 5, 6, 7)))
"""


@pytest.mark.parametrize("ending", ["pool.close()", ""])
def test_a_run_that_ends_in_mid_fit_leaves_no_warning(start, ending):
    process = start("-W", "always", "-c", ABANDON + ending, stderr=subprocess.STDOUT)
    assert process.communicate(timeout=60)[0] == "[0, 4]\n"


def test_fold_format_1_opens(tmp_path):
    fold = real_folds()[0]
    header = b'{"format": "ppgref fold result", "version": 1, "about": {"cpu_s": 2}}'
    (tmp_path / "pulseid").mkdir()
    np.savez(tmp_path / "pulseid" / fold.key, __header__=np.frombuffer(header, "uint8"), score=[7])
    assert Runner(tmp_path).cached(fold) == ({"score": 7}, {"cpu_s": 2})


def test_a_workers_variables_print_cleanly(root):
    command = [sys.executable, "-m", "common.backend"]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert dict(pair.split("=", 1) for pair in done.stdout.split())["OMP_NUM_THREADS"] == "1"
