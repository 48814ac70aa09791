import csv
import os
import re
import shutil
import subprocess
from decimal import Decimal

import numpy as np
import pytest

from common.metrics.intervals import Estimate, of_one_draw
from experiments.fits.machine import RESULTS
from experiments.ppnet import folds as ppnet_folds
from experiments.registry import PAPERS
from experiments.report import headlines, page, protocols, quotes, record, verdicts
from experiments.report.claims import Claim, verdict
from experiments.report.ledger import Ledger
from experiments.report.published import Published, published
from experiments.report.sheet import Sheet
from experiments.report.summary import Summary, Table


@pytest.mark.parametrize(
    ("theirs", "better", "ours", "expected"),
    [
        ("1.47", "lower", Estimate(5, 4, 6), "not reproduced"),
        ("2.8", "lower", Estimate(7.2, 1.4, 17.6), "inconclusive"),
        ("10", "lower", Estimate(12, 11.9, 12.1), "reproduced"),
        ("10", "lower", Estimate(12.1), "not reproduced"),
        ("10", "lower", Estimate(7.9), "better"),
        ("10", "lower", Estimate(7.9, 5, 11), "inconclusive"),
        ("0.998", "higher", Estimate(0.945, 0.93, 0.96), "not reproduced"),
        ("0.72", "higher", Estimate(0.67), "reproduced"),
        ("0.72", "higher", Estimate(0.66), "not reproduced"),
        ("0.5", "higher", Estimate(0.9), "better"),
        ("1.00", "higher", Estimate(0.996), "reproduced"),
        ("1.00", "higher", Estimate(0.994), "not reproduced"),
        ("20", "neither", Estimate(10), "not reproduced"),
        ("0.005", "neither", Estimate(-0.005), "not reproduced"),
        ("-1.25", "nearer zero", Estimate(0.5), "better"),
        ("1312", "equal", Estimate(1313), "not reproduced"),
        ("1312", "equal", Estimate(np.int64(1312)), "reproduced"),
        ("1.2e6", "equal", Estimate(1_230_080), "reproduced"),
        ("1.2e6", "equal", Estimate(1_260_832), "not reproduced"),
    ],
)
def test_the_verdict_rule(theirs, better, ours, expected):
    entry = Published(Decimal(theirs), better, False)
    assert verdict(entry, ours, False) == expected
    assert verdict(entry, ours, True) == "stand-in"


def test_a_percentage_is_judged_by_its_distance_from_100():
    entry = published("ppnet")["VII", "DBP", "% within 5 mmHg"]
    assert [verdict(entry, Estimate(x), False) for x in (88, 87)] == [
        "reproduced",
        "not reproduced",
    ]


def test_one_run_of_a_random_method_decides_nothing_beyond_the_margin():
    entry = Published(Decimal("2.8"), "lower", False)
    assert verdict(entry, Estimate(7.2), False, random=True) == "inconclusive"
    assert verdict(entry, Estimate(3.0), False, random=True) == "reproduced"


def test_verdicts_are_counted_by_subject_and_each_number_once():
    rows = [
        Claim("ppnet", table, "SBP", "MAE", "3.97", verdict="better") for table in ("III", "IV")
    ]
    rows += [Claim("cornet", "I", "1", m, "1", verdict="reproduced") for m in ("MAE", "WFPV MAE")]
    assert verdicts.counted(rows, "ppnet", "accuracy") == {"better": 1}
    assert verdicts.counted(rows, "cornet", "accuracy") == {"reproduced": 1}
    assert verdicts.counted(rows, "cornet", "other methods") == {"reproduced": 1}


@pytest.mark.parametrize(
    ("in_time_order", "stand_in", "expected"),
    [
        ((0.73, 0.70, 0.76), False, "depends on the reading"),
        ((0.73, 0.60, 0.86), False, "depends on the reading"),
        ((0.82, 0.80, 0.84), False, "reproduced"),
        ((0.73, 0.70, 0.76), True, "stand-in"),
    ],
)
def test_both_readings_are_judged_and_the_headline_shows_both(in_time_order, stand_in, expected):
    ledger = Ledger("pulseid", "check")
    readings = {"random": Estimate(0.85), "chunks in time order": Estimate(*in_time_order)}
    ledger.claim_readings(("3", "Troika 1 s", "Test AUC"), readings, stand_in)
    found = [Summary("pulseid-table3", "pulseid", "", "", claims=ledger.claims)]
    assert headlines.table(found)[1][0][-1] == expected
    verdict_line, figures_line = headlines.answers(found)
    assert verdict_line.endswith(headlines.spoken(expected))
    assert f"0.85, or {in_time_order[0]} (in time order)" in figures_line


def test_the_interval_of_one_draw_holds_one_more_draw():
    draws = np.random.default_rng(0).normal(size=(1000, 6))
    intervals = [of_one_draw(row[:5]) for row in draws]
    held = [low <= row[5] <= high for row, (_, low, high, _) in zip(draws, intervals, strict=True)]
    assert np.mean(held) == pytest.approx(0.95, abs=0.02)


def test_ppnet_can_fail_on_the_full_data():
    ledger = Ledger("ppnet", "paper")
    by_fold = np.random.default_rng(0).normal(50, 1, 10)
    ppnet_folds.enter(ledger, ("III", "SBP", "MAE"), Estimate(50.0), ppnet_folds.SHUFFLED, by_fold)
    assert ledger.claims[0].verdict == "not reproduced"


def test_only_the_short_rows_are_labelled():
    sheet = Sheet("target", Ledger("ppnet", "check"))
    sheet.cut_rows("4 of 10 folds.", "short")
    sheet.table("mixed", "Title", ["Row"], [["whole"], ["short"]], "A note.")
    sheet.table("complete", "Title", ["Row"], [["whole"]])
    mixed, complete = sheet.summary.tables
    assert mixed.rows == [["whole"], ["short †"]]
    assert mixed.note == "A note. † SHORTENED RUN: 4 of 10 folds."
    assert (sheet.summary.banner, complete.note) == ("", "")


@pytest.fixture(scope="module")
def claims():
    with (RESULTS / "claims.csv").open(encoding="utf-8") as file:
        return [Claim(**row) for row in csv.DictReader(file)]


def test_every_published_number_has_one_row(claims):
    expected = [(p, *place, str(entry)) for p in PAPERS for place, entry in published(p).items()]
    assert sorted(claim[:5] for claim in claims if claim.published) == sorted(expected)
    assert all(bool(claim.published) == bool(claim.verdict) for claim in claims)


OTHER_READINGS = (protocols.CHUNKS_IN_TIME_ORDER, protocols.POSTER_POOLED)


def test_every_recorded_verdict_follows_the_rule(claims):
    judged = [claim for claim in claims if claim.verdict in verdicts.JUDGED]
    assert len(judged) > 100
    for claim in judged:
        theirs = published(claim.paper)[claim[1:4]]
        is_random = theirs.about == "accuracy"
        readings = [claim] + [
            other
            for other in claims
            if other[:4] == claim[:4] and other.protocol in OTHER_READINGS and other.n == claim.n
        ]
        own = {verdict(theirs, each.estimate, False, is_random) for each in readings}
        assert claim.verdict == (own.pop() if len(own) == 1 else "depends on the reading"), claim


def test_claims_are_those_of_the_recorded_runs(claims):
    assert claims == record.all_claims(record.summaries(RESULTS))
    assert not any(claim.data == "synthetic" for claim in claims)


def test_the_docs_quote_the_results(root):
    texts = [path.read_text(encoding="utf-8") for path in quotes.pages(root)]
    assert quotes.QUOTE.search(texts[0])
    for text in texts:
        assert quotes.refreshed(text, RESULTS) == text


def test_the_report_escapes_what_it_shows(tmp_path):
    table = Table("t", "<script>a()</script>", ["<b>"], [["<img src=x>"]])
    (tmp_path / "cornet-table3").mkdir()
    Summary("cornet-table3", "cornet", "", "", tables=[table]).save(tmp_path / "cornet-table3")
    html = page.render(tmp_path)
    assert "&lt;img src=x&gt;" in html
    assert "<script>a()" not in html


PROBE = """<script>addEventListener("load", () => {
  document.getElementById("every").open = true;
  const menu = document.getElementById("verdict");
  menu.value = "not reproduced";
  menu.dispatchEvent(new Event("change"));
  const shown = [...document.getElementById("rows").rows].filter(row => row.offsetHeight).length;
  const broken = [...document.images].filter(image => !image.naturalWidth).length;
  document.title = `${shown} ${broken} ${document.documentElement.scrollWidth > innerWidth}`;
})</script>"""


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 500])
def test_the_report_in_a_browser(claims, tmp_path, width):
    browser = (
        shutil.which("chromium") or shutil.which("google-chrome") or pytest.skip("no Chromium")
    )
    html = page.render(RESULTS)
    assert not re.search(r'(src|srcset|href)="(?!data:|#)', html)
    (tmp_path / "report.html").write_text(html + PROBE, encoding="utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    more = [f"--user-data-dir={tmp_path / 'profile'}", f"--window-size={width},900"]
    command = [browser, *flags.split(), *more, (tmp_path / "report.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    missed = sum(claim.verdict == "not reproduced" for claim in claims)
    assert re.search("<title>(.*)</title>", dom)[1] == f"{missed} 0 false"
