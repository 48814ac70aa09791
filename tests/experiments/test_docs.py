"""The docs' examples, run on simulated files. `make` lines are checked without being run."""

import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from common.datasets import catalogue
from common.simulator.cohorts import likeness, one
from experiments.context import Context
from experiments.ppnet import windows
from experiments.ppnet.windows import load
from experiments.registry import GROUPS, TARGETS
from experiments.report.quotes import pages
from ppgref.cli import app

ROOT = Path(__file__).parents[2]
PAGES = {str(path.relative_to(ROOT)): path.read_text(encoding="utf-8") for path in pages(ROOT)}


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.fixture
def simulated_sets(tmp_path, monkeypatch):
    """Likenesses stand in for the public sets, and any real ones are out of reach."""
    monkeypatch.setenv("PPG_DATA", str(tmp_path / "no data"))
    monkeypatch.setattr(catalogue, "records", lambda name: likeness(name, small=True))
    monkeypatch.setattr(windows, "load", lambda _: load(Context(profile="demo", synthetic=True)))
    windows.study.cache_clear()
    yield
    windows.study.cache_clear()


@pytest.fixture
def recordings(tmp_path, monkeypatch, simulated_sets):
    monkeypatch.chdir(tmp_path)
    own = one("", "me", 170, 100.0, motion=0.3)
    time_s, axes = (
        np.arange(len(own.ppg)) / 100,
        dict(zip(("acc_x", "acc_y", "acc_z"), own.accel.T, strict=True)),
    )
    watch = pd.DataFrame({"time_s": time_s, "green": own.ppg[:, 0], **axes})
    watch.to_csv("watch.csv", index=False)
    watch.assign(ecg=own.ecg, abp=own.abp).to_csv("bedside.csv", index=False)
    pd.DataFrame({"time_s": time_s, "ecg": own.ecg, **axes})[300:].to_csv("chest.csv", index=False)
    pd.DataFrame({"ibi_ms": np.diff(own.beats_s) * 1000}).round().to_csv("ibi.csv", index=False)
    Path("events.csv").write_text("start,end,event\n0,80,rest\n80,170,walk\n")
    np.savetxt("raw.txt", own.ppg, "%.4f")
    for name in "abcd":
        Path("others", name).mkdir(parents=True)
        other = {"time_s": time_s[:4000], "ppg": one("", name, 40, 100.0).ppg[:, 0]}
        pd.DataFrame(other).to_csv(f"others/{name}/1.csv", index=False)


@pytest.mark.parametrize(
    "name", [n for n, text in PAGES.items() if re.search("```python|\nppgref ", text)]
)
@pytest.mark.slow
def test_examples_run(name, recordings):
    for line in "".join(blocks(PAGES[name], "sh")).splitlines():
        if line.startswith("ppgref "):
            words = shlex.split(line.split(" > ")[0], comments=True)[1:]
            done = CliRunner().invoke(app, words + ["--epochs", "1"] * (words[0] == "train"))
            assert done.exit_code == ("Rejected" in done.stdout), (
                line,
                done.output,
                done.exception,
            )
    scope = {}
    for code in blocks(PAGES[name], "python"):
        exec(code, scope)


def test_every_make_target_exists():
    named = re.findall(r"(?:^|`)make ([a-z][\w-]+)", "\n".join(PAGES.values()), re.MULTILINE)
    command = ["make", "--dry-run", *{*named, *TARGETS, *GROUPS}]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "ppgref table table1 --profile check" in done.stdout


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        for link in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert ((ROOT / name).parent / link).exists(), (name, link)
