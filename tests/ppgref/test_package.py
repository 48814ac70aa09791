import inspect
import os
import subprocess
import sys

import pytest

import ppgref
from common.kind import HeartRateKind, Kind
from ppgref.kinds import KINDS, kind_named


def python(code, folder, root):
    env = os.environ | {"PYTHONPATH": str(root)}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


def test_the_import_loads_nothing_heavy(tmp_path, root):
    code = "import sys, ppgref; print({'numpy', 'keras', 'pandas'} & set(sys.modules))"
    assert python(code, tmp_path, root).stdout.strip() == "set()"


@pytest.mark.parametrize("name", [n for n in ppgref.__all__ if n.islower() or n == "Stream"])
def test_a_function_is_documented_with_arguments_and_an_example(name):
    function = getattr(ppgref, name)
    text = inspect.getdoc(function)
    assert "Args:" in text
    assert ">>> " in text
    assert all(p.annotation is not p.empty for p in inspect.signature(function).parameters.values())


@pytest.mark.parametrize("path", ["common.py", "common/__init__.py", "cornet.py"])
def test_a_users_file_that_hides_a_package_is_named(path, tmp_path, root):
    (tmp_path / path).parent.mkdir(exist_ok=True)
    (tmp_path / path).write_text("")
    last = python("import ppgref", tmp_path, root).stderr.splitlines()[-1]
    assert f"{tmp_path / path.split('/')[0]} hides ppgref's own package" in last


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_offers_the_same(name):
    kind = kind_named(name)
    protocols = [Kind] if name in ("tracker", "pulseid") else [Kind, HeartRateKind]
    for protocol in protocols:
        assert all(hasattr(kind, constant) for constant in protocol.__annotations__)
        for function, member in vars(protocol).items():
            if not function.startswith("_"):
                wanted = list(inspect.signature(member).parameters)[1:]
                assert list(inspect.signature(getattr(kind, function)).parameters) == wanted
