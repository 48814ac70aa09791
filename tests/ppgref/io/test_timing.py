"""The rate, the start and the gaps come from the file, and are never assumed."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import read_recording

START = datetime(2024, 3, 15, 23, 59, 50, tzinfo=UTC)  # midnight falls within the recording


def test_no_rate_is_assumed(table, ppg, refusal):
    assert "`rate_hz`" in refusal(table("ppg", ppg))
    assert "`rate_hz`" in refusal(table("sample,ppg", range(len(ppg)), ppg))


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
@pytest.mark.parametrize("is_epoch", [False, True])
def test_numeric_times_in_any_unit(table, time_s, ppg, per_second, is_epoch):
    stamps = (time_s + is_epoch * START.timestamp()) * per_second
    recording = read_recording(table("time,ppg", [f"{stamp:.2f}" for stamp in stamps], ppg))
    assert recording.rate_hz == 50
    assert recording.start_s == (pytest.approx(START.timestamp(), abs=1e-3) if is_epoch else None)
    assert_array_equal(recording.ppg[:, 0], ppg)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S",
        "%d.%m.%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%Y%m%d%H%M%S%f",
        "%Y%m%dT%H%M%S.%f",
        "%Y-%m-%d_%H-%M-%S.%f",
        "%H:%M:%S.%f",
        "%H%M%S.%f",
        "%M:%S.%f",
    ],
)
def test_clock_times(table, time_s, ppg, form):
    stamps = [(START + timedelta(seconds=second)).strftime(form) for second in time_s]
    recording = read_recording(table("time,ppg", stamps, ppg))
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)
    if "%Y" in form:
        assert recording.start_s == START.timestamp()


def test_elapsed_days_and_time(table, time_s, ppg):
    stamps = [f"0 days 00:00:{second:09.6f}" for second in time_s]
    assert read_recording(table("time,ppg", stamps, ppg)).rate_hz == 50


@pytest.mark.parametrize(
    ("form", "rate_hz", "duration_s"),
    [(".5g", 125, 300), (".2f", 125, 20), (".2f", 110, 20), (".3f", 256, 20), (".0f", 64, 20)],
)
def test_rounded_times_keep_every_sample(table, pulse, form, rate_hz, duration_s):
    time_s = np.arange(rate_hz * duration_s) / rate_hz
    ppg = pulse(time_s)
    recording = read_recording(table("time,ppg", [format(t, form) for t in time_s], ppg))
    assert recording.rate_hz == pytest.approx(rate_hz, rel=5e-4)
    assert_array_equal(recording.ppg[:, 0], ppg)


@pytest.mark.parametrize(
    ("name", "step", "rate_hz"),
    [("time_ms", 1, 1000), ("time", 0.001, 1000), ("time", 0.0001, 10_000), ("time", 100, 10_000)],
)
def test_high_rates(table, pulse, name, step, rate_hz):
    rows = np.arange(6 * rate_hz)
    recording = read_recording(table(f"{name},ppg", (rows * step).round(4), pulse(rows / rate_hz)))
    assert (recording.rate_hz, len(recording.ppg)) == (rate_hz, len(rows))


@pytest.mark.parametrize("step", [1, 655, 200_000])
def test_counters_and_ticks_are_not_guessed(table, ppg, refusal, step):
    path = table("time,ppg", np.arange(len(ppg)) * step, ppg)
    assert "`time_unit` or `rate_hz`" in refusal(path)
    assert_array_equal(read_recording(path, rate_hz=50).ppg[:, 0], ppg)


def test_one_tick_of_a_clock_gives_no_rate(table, ppg, refusal):
    path = table("time,ppg", ["2024-03-15 10:00"] * 300 + ["2024-03-15 10:01"] * 700, ppg)
    assert "`rate_hz`" in refusal(path)


@pytest.mark.parametrize("packet", [1, 10])
def test_a_gap_stays_open(table, time_s, ppg, packet):
    kept = np.r_[:400, 600:1000]
    recording = read_recording(table("time,ppg", time_s[kept // packet * packet], ppg[kept]))
    ppg[400:600] = np.nan
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_a_counter_shows_lost_rows(table, ppg):
    kept = np.r_[:400, 420:1000]
    recording = read_recording(table("sample,ppg", kept % 256, ppg[kept]), rate_hz=50)
    ppg[400:420] = np.nan
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_uneven_times_are_interpolated(table, pulse):
    time_s = np.append(0, np.random.default_rng(2).uniform(0.01, 0.03, 1000).cumsum())
    recording = read_recording(table("time,ppg", time_s, pulse(time_s)))
    even_s = np.arange(len(recording.ppg)) / recording.rate_hz
    assert_allclose(recording.ppg[:, 0], pulse(even_s), atol=40)


def test_newest_row_first(table, time_s, ppg):
    assert_array_equal(read_recording(table("time,ppg", time_s[::-1], ppg[::-1])).ppg[:, 0], ppg)


def test_log_that_starts_in_the_middle_of_a_stamp(table, ppg):
    stamps = 1_700_000_000_000 + 20 * np.arange(len(ppg))
    stamps[0] = 30
    recording = read_recording(table("time,ppg", stamps, ppg))
    assert recording.start_s == pytest.approx(1_700_000_000, abs=1e-3)
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_time_that_starts_again_is_refused(table, time_s, ppg, refusal):
    path = table("time,ppg", time_s % 10, ppg)
    assert "runs backwards" in refusal(path)
    assert_array_equal(read_recording(path, time="none", rate_hz=50).ppg[:, 0], ppg)


def test_options_override_the_file_and_say_so(table, time_s, ppg):
    recording = read_recording(table("time [s],ppg", time_s, ppg), rate_hz=100)
    assert recording.rate_hz == 100
    assert any("50 Hz, was overridden" in note for note in recording.notes)
    path = table("a,b,ppg", time_s, time_s * 500, ppg)
    assert read_recording(path, time="b", time_unit="ms").rate_hz == 100


@pytest.mark.parametrize("rate_hz", [0, -50, 1, float("nan"), float("inf")])
def test_impossible_rates(table, ppg, refusal, rate_hz):
    assert "`rate_hz`" in refusal(table("ppg", ppg), rate_hz=rate_hz)


def test_absurd_times(table, refusal):
    assert "`time`" in refusal(table("time,ppg", [0.02, 1e308], [69, 809]), rate_hz=50)


@pytest.mark.parametrize(
    ("header", "stamps", "cause"),
    [
        ("time,ppg", ["noon"] * 1000, "no known form"),
        ("time,ppg", [5] * 1000, "never changes"),
        ("time,ppg", [3, 1, 4, 2] * 250, "out of order"),
        ("PPG at 50 Hz\nECG at 250 Hz\nflag,ppg", [0] * 1000, "several rates, 50 and 250 Hz"),
    ],
)
def test_the_message_says_why_there_is_no_rate(table, ppg, refusal, header, stamps, cause):
    path = table(header, stamps, ppg)
    assert cause in refusal(path)
    assert_array_equal(read_recording(path, rate_hz=50).ppg[:, 0], ppg)
