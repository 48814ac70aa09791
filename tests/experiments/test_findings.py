"""The findings follow from the claims, and only from those of a run that can decide them."""

import csv
from collections import Counter
from dataclasses import replace

import pytest

from experiments.fits.machine import RESULTS
from experiments.registry import PAPERS
from experiments.report import findings, protocols, record

FOUND = record.summaries(RESULTS)


def answers(paper, found=FOUND):
    return {finding.finding: finding.answer for finding in findings.of(paper, found)}


def with_value(place, protocol, value):
    def changed(claim):
        is_it = claim[1:4] == place and claim.protocol.startswith(protocol)
        return claim._replace(measured=str(value)) if is_it else claim

    return [replace(summary, claims=list(map(changed, summary.claims))) for summary in FOUND]


def test_the_committed_findings_follow_from_the_committed_claims():
    with (RESULTS / "findings.csv").open(encoding="utf-8") as file:
        committed = [findings.Finding(**row) for row in csv.DictReader(file)]
    assert committed == findings.of_all(FOUND)
    counts = Counter(finding.paper for finding in committed)
    assert all(4 <= counts[paper] <= 8 for paper in PAPERS)


@pytest.mark.parametrize(
    ("nmae", "expected"), [(0.022, "does not hold"), (0.03, "holds in part"), (0.05, "holds")]
)
def test_an_answer_moves_with_its_claim(nmae, expected):
    found = with_value(("I-C", "CNN", "NMAE"), "shuffled", nmae)
    assert answers("ppnet", found)["The LSTMs account for much of its accuracy."] == expected


def test_serving_on_another_day_takes_beating_the_median_beat():
    finding = "It would still serve on another day."
    for baseline, expected in ((0.3, "holds in part"), (0.49, "holds")):
        found = with_value(protocols.EER_OF_A_MINUTE, protocols.MEDIAN_BEAT, baseline)
        assert answers("pulseid", found)[finding] == expected


def test_a_run_gives_only_the_findings_that_it_measured():
    table3 = [summary for summary in FOUND if summary.target == "cornet-table3"]
    assert answers("cornet", table3) == {"It has the stated size and cost.": "holds"}


@pytest.mark.parametrize(
    "change",
    [
        {"synthetic": True},
        {"profile": "quick"},
        {"complete": False},
        {"labels": ["YOUR NETWORK: mine.py:build"]},
    ],
)
def test_a_short_synthetic_or_changed_run_gives_none(change):
    assert not findings.of_all([replace(summary, **change) for summary in FOUND])


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_page_has_its_citation(root, paper):
    assert findings.citation(paper) in (root / paper / "README.md").read_text()
