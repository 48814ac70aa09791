"""`--model`, and edits to a paper's code."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

from experiments import edits
from experiments.own_network import OwnNetwork
from experiments.registry import PAPERS
from experiments.report.summary import Summary
from ppgref.cli import app

ROOT = Path(__file__).parents[2]
SMALL = """
import keras
from keras import layers

def build(settings):
    model = keras.Sequential([keras.Input((1000, 1)), layers.MaxPooling1D(100), {layers}])
    {compile}
    return model
"""


def network(folder, layers, compiled=True):
    text = SMALL.format(layers=layers, compile='model.compile("adam", "mse")' * compiled)
    (folder / "mine.py").write_text(text)
    return f"{folder}/mine.py:build"


def table(folder, *words):
    options = ["--data", "synthetic", "--profile", "demo", "--workers", "1", "--out", str(folder)]
    return CliRunner().invoke(app, ["table", *words, *options])


def summary(folder):
    (path,) = folder.rglob("summary.json")
    assert "set" in path.parts
    return Summary.load(path.parent)


@pytest.mark.slow
def test_a_table_trains_the_users_network_and_judges_nothing(tmp_path):
    model = network(tmp_path, "layers.Flatten(), layers.Lambda(lambda x: 0 * x), layers.Dense(1)")
    done = table(tmp_path, "cornet-table1-hr", "--model", model)
    assert done.exit_code == 0, done.output
    assert summary(tmp_path).labels[0] == f"YOUR NETWORK: {model}"
    assert {claim.verdict for claim in summary(tmp_path).claims} <= {"", "stand-in", "quoted"}


def test_complexity_counts_a_gru_and_names_what_it_cannot_count(tmp_path):
    layers = 'layers.PReLU(name="bent"), layers.GRU(4, name="gru"), layers.Dense(2)'
    done = table(tmp_path, "table3", "--model", network(tmp_path, layers))
    assert done.exit_code == 0, done.output
    assert "NOT COUNTED: bent (PReLU, 10 parameters)" in summary(tmp_path).labels
    (row,) = [row for row in summary(tmp_path).tables[0].rows if row[0] == "gru"]
    products = 10 * 3 * 4 * (1 + 4)
    assert (row[2], row[4]) == (str(products + 24), "84")


@pytest.mark.parametrize(
    ("layers", "compiled", "says"),
    [
        ("layers.Flatten(), layers.Dense(3)", True, "must take (None, 1000, 1) and give (None, 1)"),
        ("layers.Flatten(), layers.Dense(1)", False, "`compile`"),
        ("layers.Nothing()", True, "AttributeError"),
    ],
)
def test_a_wrong_network_is_refused_before_any_training(tmp_path, layers, compiled, says):
    done = table(tmp_path, "cornet-table1-hr", "--model", network(tmp_path, layers, compiled))
    assert says in f"{done.output} {done.exception}"
    assert not list(tmp_path.rglob("*.npz"))


def test_a_changed_file_is_another_network(tmp_path):
    first = OwnNetwork.named(network(tmp_path, "layers.Dense(1)"))
    assert OwnNetwork.named(network(tmp_path, "layers.Dense(2)")) != first


@pytest.mark.parametrize("paper", PAPERS)
def test_the_papers_code_is_that_of_the_results(paper):
    assert edits.edited_files(paper) == (), "if the method is the same, run `make results`"


def test_rewording_is_no_edit_but_another_layer_is(tmp_path):
    original = ROOT / "cornet/model.py"
    copy = tmp_path / "model.py"
    copy.write_text(original.read_text().replace("One linear unit", "A unit") + "# a note\n")
    assert edits.fingerprint(copy) == edits.fingerprint(original)
    copy.write_text(original.read_text().replace("layers.LSTM", "layers.GRU"))
    assert edits.fingerprint(copy) != edits.fingerprint(original)


def test_an_edited_paper_is_labelled_and_not_judged(tmp_path, monkeypatch):
    monkeypatch.setattr(edits, "edited_files", lambda paper: ("cornet/model.py",))
    assert table(tmp_path, "table3").exit_code == 0
    assert summary(tmp_path).labels[0] == "EDITED CODE: cornet/model.py"
    assert "reproduced" not in {claim.verdict for claim in summary(tmp_path).claims}


@pytest.mark.slow
def test_the_users_network_reaches_dask_workers_and_gives_what_local_ones_do(tmp_path):
    distributed = pytest.importorskip("distributed")
    model = network(tmp_path, "layers.Flatten(), layers.Dense(1)")
    words = ["cornet-table1-hr", "--model", model, "--cache"]
    assert table(tmp_path / "local", *words, str(tmp_path / "local fits")).exit_code == 0
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster:
        words += [str(tmp_path / "dask fits"), "--scheduler", cluster.scheduler_address]
        done = table(tmp_path / "dask", *words)
    assert done.exit_code == 0, done.output

    on_dask, local = (summary(tmp_path / name).claims for name in ("dask", "local"))
    assert len(local) > 1
    assert repr(on_dask) == repr(local)
