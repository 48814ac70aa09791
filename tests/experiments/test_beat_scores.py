import numpy as np
import pytest

from common.simulator.cohorts import one
from experiments.context import Context
from experiments.fits import Runner, Supply
from experiments.fits.recorded.store import RecordedFits
from experiments.steps import compute
from experiments.tracker import beat_scores as scores

TRUE_S = np.cumsum(np.random.default_rng(0).normal(0.8, 0.04, 200))
SPAN_S = (10.0, 130.0)


def test_a_lag_costs_nothing_and_a_missed_or_false_beat_counts():
    found_s = np.sort(np.append(np.delete(TRUE_S, [40, 60]), TRUE_S[80] + 0.4)) + 2.3
    score = scores.score("", found_s, np.nan, TRUE_S, SPAN_S)
    assert score.true_beats - score.matched_beats == 2
    assert score.found_beats - score.matched_beats == 1


def test_beats_in_a_dropout_of_the_reference_do_not_count():
    score = scores.score("", TRUE_S, np.nan, np.delete(TRUE_S, range(50, 70)), SPAN_S)
    assert score.true_beats == score.found_beats == score.matched_beats
    assert score.all_rmssd_ms < 70


def test_finding_nothing_misses_every_beat():
    score = scores.score("", np.empty(0), np.nan, TRUE_S, SPAN_S)
    assert (score.true_beats > 0, score.matched_beats) == (True, 0)


@pytest.mark.parametrize("polarity", [1, -1])
def test_r_peaks_are_finer_than_a_sample(polarity):
    record = one("", "a", 60, 125.0)
    span_s = (2.0, 58.0)
    found_ms = scores.intervals_ms(scores.r_peaks_s(polarity * record.ecg, 125.0), span_s)
    assert np.std(found_ms - scores.intervals_ms(record.beats_s, span_s)) < 2


def test_a_run_that_was_stopped_at_once_still_prints(tmp_path):
    stopped = Supply(Runner(tmp_path, train=False), RecordedFits(tmp_path))
    result = compute("beats-table", Context("demo", synthetic=True), stopped)
    assert "UNFINISHED: 0 of" in result.sheet.summary.banner
