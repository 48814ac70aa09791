"""The command on a machine that is set up otherwise than ours."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

NEEDS_A_FULL_DISK = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@pytest.fixture
def pulse(tmp_path):
    np.savetxt(tmp_path / "pulse.txt", np.sin(np.arange(1000) / 7) ** 3)
    return ["predict", "pulse.txt", "--rate", "50"]


def last_line_of_a_refusal(done):
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("entries", "backend"),
    [
        ({"backend": "torch"}, "tensorflow"),
        ({"backend": "theano", "floatx": "float64"}, "tensorflow"),
        ({"backend": "jax"}, "jax" if find_spec("jax") else "tensorflow"),
        (["no", "entries"], "tensorflow"),
    ],
)
def test_a_run_is_recorded_under_the_backend_that_keras_is_given(tmp_path, root, entries, backend):
    (tmp_path / "keras.json").write_text(json.dumps(entries))
    env = {name: value for name, value in os.environ.items() if name != "KERAS_BACKEND"}
    code = (
        "import os; from experiments.fits.machine import about; "
        "print(os.environ['KERAS_BACKEND'], about()['versions'].split()[2])"
    )
    env["KERAS_HOME"] = str(tmp_path)
    printed = subprocess.check_output([sys.executable, "-c", code], env=env, cwd=root, text=True)
    assert printed.split() == [backend, backend]


def test_another_projects_keras_json_is_set_aside_and_left_alone(ppgref, tmp_path):
    text = json.dumps({"backend": "torch", "image_data_format": "channels_first"})
    (tmp_path / "keras.json").write_text(text)
    done = ppgref("table", "table3", KERAS_HOME=str(tmp_path), KERAS_BACKEND="")
    assert "256,578" in done.stdout, done.stderr
    assert (tmp_path / "keras.json").read_text() == text


def test_an_unusable_backend_is_named(ppgref, pulse):
    done = ppgref(*pulse, "--model", "lowpower", KERAS_BACKEND="theano")
    assert "KERAS_BACKEND is theano" in last_line_of_a_refusal(done)


def test_a_library_that_breaks_on_import_is_not_the_files_fault(ppgref, tmp_path):
    (tmp_path / "wfdb.py").write_text("raise TypeError('made for an older pandas')")
    (tmp_path / "a.hea").write_text("a 1 125 1250\na.dat 16 200 16 0 0 0 0 PLETH\n")
    (tmp_path / "a.dat").write_bytes(bytes(2500))
    assert "cannot be imported" in last_line_of_a_refusal(ppgref("predict", "a.hea"))


def test_a_console_that_is_not_utf8_gets_plain_signs(root):
    code = (
        "from ppgref.cli.failures import in_one_sentence\n"
        "with in_one_sentence(): print('1\\u00b12 \\u00d7 \\u2264 \\u4e2d')"
    )
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=env, cwd=root)
    assert printed.strip() == b"1+/-2 x <= ?"


@NEEDS_A_FULL_DISK
def test_a_full_disk_behind_standard_output_is_named(pulse, tmp_path, root):
    command = [sys.executable, "-m", "ppgref", *pulse]
    env = os.environ | {"PYTHONPATH": str(root), "PYTHONUNBUFFERED": ""}
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            command, cwd=tmp_path, env=env, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert "free some space" in last_line_of_a_refusal(done)
