"""What heart rates are judged against, and its place on the PPG's clock."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import Recording, read_reference

START_S = 1_700_000_000
RECORDING = Recording(np.zeros((3000, 1)), 50.0, start_s=START_S)  # 60 s, and 27 windows
read = partial(read_reference, recording=RECORDING)
BPM = np.random.default_rng(1).integers(65, 80, 60).astype(float)
INTERVALS_S = np.random.default_rng(0).integers(700, 900, 60) / 1000


def test_an_ecg_keeps_its_rate_and_is_placed_by_the_clocks(table):
    ecg = np.random.default_rng(0).normal(size=2500).round(3)
    reference = read(table("time,ecg", START_S + 4 + np.arange(2500) / 250, ecg))
    assert (reference.ecg_rate_hz, reference.ecg_start_s) == (250, 4)
    assert_array_equal(reference.ecg, ecg)


def test_an_unnamed_ecg_is_not_taken_for_intervals(table, refusal):
    path = table("", np.random.default_rng(0).integers(500, 520, 15_000))
    assert "`rate_hz`" in refusal(path, read)
    assert read(path, rate_hz=250).ecg_rate_hz == 250


def test_intervals_start_with_the_ppg_unless_shifted(table):
    reference = read(table("", 1000 * INTERVALS_S), shift_s=2)
    assert_allclose(reference.beats_s, 2 + np.append(0, INTERVALS_S.cumsum()))


def test_empaticas_intervals_and_rates(table):
    beats_s = (10 + INTERVALS_S.cumsum()).round(3)
    reference = read(table(f"{START_S - 3}.000000, IBI", beats_s, INTERVALS_S))
    assert_allclose(reference.beats_s, beats_s - 3)
    reference = read(table(f"{START_S + 10}.000000\n1.000000", BPM))
    assert_array_equal(reference.hr_bpm, BPM)
    assert_array_equal(reference.hr_time_s, 10 + np.arange(60))


def test_a_log_of_rates_has_none_where_it_says_zero(table):
    dates = np.datetime64(START_S + 5, "s") + np.arange(60)
    reference = read(table("Phone timestamp,HR [bpm]", dates, [0, *BPM[1:]]))
    assert_array_equal(reference.hr_bpm, [np.nan, *BPM[1:]])
    assert_array_equal(reference.hr_time_s, 5 + np.arange(60))


def test_bare_rates_are_timed_by_their_number(table, refusal):
    assert read(table("", BPM[:27])).hr_time_s is None
    assert_array_equal(read(table("", BPM)).hr_time_s, np.arange(60))
    assert "`rate_hz`" in refusal(table("", BPM[:40]), read)


def test_clocks_in_different_time_zones(table, refusal):
    path = table("time,hr", START_S + 9 * 3600 + 1.5 + np.arange(60), BPM)
    assert "1.50 if time zones explain 9 h" in refusal(path, read)
    assert read(path, shift_s=1.5).hr_time_s[0] == 1.5


@pytest.mark.parametrize("column", [None, "ppg"])
def test_a_ppg_is_no_reference(table, time_s, ppg, refusal, column):
    assert "ECG, beats or heart rates" in refusal(
        table("time,ppg", time_s, ppg), read, column=column
    )


def test_a_list_of_annotations_gives_its_times(table):
    beats_s = INTERVALS_S.cumsum().round(3)
    clock = [f"0:{beat_s:06.3f}" for beat_s in beats_s]
    columns = clock, (256 * beats_s).astype(int), ["N"] * 60, [0] * 60, [1] * 60
    reference = read(table("Time,Sample #,Type,Sub,Chan", *columns), shift_s=0)
    assert_allclose(reference.beats_s, beats_s)


def test_rates_win_over_intervals_that_are_mostly_missing(table):
    intervals = ["[]"] * 50 + [f"[{1000 * interval_s:.0f}]" for interval_s in INTERVALS_S[:10]]
    reference = read(table("time,hr,ibi", START_S + np.arange(60), BPM, intervals))
    assert_array_equal(reference.hr_bpm, BPM)


def test_the_times_of_a_log_without_its_rates_are_no_beats(table, refusal, tmp_path):
    ticks = table("time_s", np.arange(60.0))
    assert "as a log's clock does" in refusal(ticks, read)
    assert len(read(ticks, unit="s").beats_s) == 60

    emptied = tmp_path / "log.csv"
    emptied.write_text("time_s,hr_bpm\n" + "".join(f"{s},\n" for s in INTERVALS_S.cumsum()))
    assert "holds no heart rates" in refusal(emptied, read)
