"""Copying finished runs into `results/`, and gathering their claims."""

import shutil
from pathlib import Path

from common.errors import InputError
from experiments.registry import PAPERS, TARGETS
from experiments.report import claims, findings
from experiments.report.summary import Summary


def summaries(folder: Path) -> list[Summary]:
    """The results under `folder`, in the order of `TARGETS`."""
    return [Summary.load(folder / t) for t in TARGETS if (folder / t / "summary.json").exists()]


def all_claims(found: list[Summary]) -> list[claims.Claim]:
    rows = []
    for paper in PAPERS:
        rows += [claim for summary in found if summary.paper == paper for claim in summary.claims]
        rows += claims.quoted(paper)
    return rows


def record(targets: list[str], out: Path, results: Path) -> list[str]:
    """Record the named targets, or with none all that `out` holds. Nothing moves unless all can."""
    chosen = [Summary.load(out / target) for target in targets] or summaries(out)
    if not chosen:
        raise InputError(f"{out} holds no results; run a table first.")
    for summary in chosen:
        if summary.synthetic or summary.profile == "demo" or not summary.complete:
            raise InputError(f"{summary.target} is synthetic or unfinished; run it on real data.")
        if summary.is_changed:
            raise InputError(
                f"{summary.target} ran with changed settings or code; run it unchanged."
            )
        if "-modified" in summary.run["commit"]:
            raise InputError(f"{summary.target} ran on uncommitted code; commit, and run it again.")
    for summary in chosen:
        target = results / summary.target
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir(parents=True)
        for name in ("summary.json", "README.md", *summary.figures):
            shutil.copyfile(out / summary.target / name, target / name)
    write_claims(results)
    return [summary.target for summary in chosen]


def write_claims(results: Path) -> None:
    found = summaries(results)
    claims.write_csv(results / "claims.csv", all_claims(found))
    findings.write_csv(results / "findings.csv", found)
