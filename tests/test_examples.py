"""Each example runs from top to bottom, on simulated data and for one epoch."""

import re
import runpy
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

OWN_NETWORK = Path(__file__).parents[1] / "examples/cornet_with_gru.py"
EXAMPLES = sorted(set(OWN_NETWORK.parent.glob("*.py")) - {OWN_NETWORK})


def test_every_paper_has_an_example():
    papers = [path.name.split("_")[0] for path in EXAMPLES]
    assert papers == ["cornet", "lowpower", "ppnet", "pulseid"]


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda path: path.stem)
@pytest.mark.slow
def test_an_example_scores_and_draws(script, tmp_path, monkeypatch, capsys):
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script), "--simulated", "--epochs", "1"])
    runpy.run_path(str(script), run_name="__main__")
    plt.close("all")
    opening, *scores = capsys.readouterr().out.splitlines()
    assert opening.startswith("SYNTHETIC DATA")
    assert re.search(r"\d\.\d", "".join(scores))
    assert not re.search(r"\bnan\b", "".join(scores), re.IGNORECASE)
    assert (tmp_path / f"{script.stem}.png").stat().st_size > 5000


def test_grus_cost_less_than_lstms(capsys):
    runpy.run_path(str(OWN_NETWORK), run_name="__main__")
    lstms, grus = (line.split()[2] for line in capsys.readouterr().out.splitlines())
    assert (lstms, grus) == ("256,449", "203,713")
