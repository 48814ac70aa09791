"""Files of beat intervals and beat times."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ppgref import read_beats

INTERVALS_MS = np.random.default_rng(0).integers(700, 900, 60)
BEATS_S = np.append(0, INTERVALS_MS.cumsum()) / 1000


@pytest.mark.parametrize("header", ["", "RR"])
@pytest.mark.parametrize("scale", [1, 0.001])
def test_intervals_in_s_or_ms(table, header, scale):
    assert_allclose(read_beats(table(header, (INTERVALS_MS * scale).round(3))), BEATS_S)


def test_elapsed_times_are_kept(table):
    assert_allclose(read_beats(table("time", BEATS_S + 5)), BEATS_S + 5)


def test_stamps_show_a_dropout(table):
    kept = np.r_[:20, 30:60]
    stamps_ms = 1_700_000_000_000 + INTERVALS_MS.cumsum()
    beats_s = read_beats(table("timestamp,ibi", stamps_ms[kept], INTERVALS_MS[kept]))
    assert_allclose(beats_s, BEATS_S[1:][kept] - BEATS_S[1], atol=1e-6)


def test_annotation_listing(table):
    rows = [f"   0:{s:06.3f} {s * 256:8.0f}     N    0    1    0" for s in BEATS_S[1:]]
    assert_allclose(read_beats(table("   Time   Sample #  Type  Sub Chan  Num", rows)), BEATS_S[1:])


def test_heart_rates_are_not_beats(table, refusal):
    bpm = 60_000 // INTERVALS_MS
    assert "bpm" in refusal(table("hr", bpm), read_beats)
    assert "heart rates" in refusal(table("time [s],hr", np.arange(60) * 1.01, bpm), read_beats)


def test_options_settle_the_column_and_the_unit(table, refusal):
    path = table("rr_a,rr_b", INTERVALS_MS[::-1], INTERVALS_MS)
    assert "`column`" in refusal(path, read_beats)
    assert_allclose(read_beats(path, column="rr_b", unit="ms"), BEATS_S)
    assert "`unit`" in refusal(path, read_beats, column="rr_b", unit="s")


def test_a_missing_interval_is_not_skipped(table, refusal):
    assert "Interval 3" in refusal(table("rr", [800, 810, "nan", 790]), read_beats)
