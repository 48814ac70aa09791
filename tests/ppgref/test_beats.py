"""`ppgref.beats` and `ppgref beats`, on pulses whose beats are known exactly."""

import doctest
import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from typer.testing import CliRunner

import ppgref
from hr_tracker import variability
from hr_tracker.beats import finding
from ppgref import beat_finding
from ppgref.cli import app

RATE_HZ = 50.0
SECONDS = 90
TIME_S = np.arange(SECONDS * RATE_HZ) / RATE_HZ


def heart(bpm=72, spread=0.03):
    intervals_s = 60 / bpm * np.random.default_rng(0).normal(1, spread, 2 * bpm)
    beats_s = np.cumsum(intervals_s)
    return beats_s[beats_s < SECONDS - 0.5]


def pulse(beats_s, rate_hz=RATE_HZ, heights=1.0, width=1.0):
    """A quick rise that is steepest at each beat, a slow fall, and a little noise."""
    time_s = np.arange(SECONDS * rate_hz) / rate_hz
    since_s = (time_s[:, None] - beats_s) / width
    waves = (1 + np.tanh(since_s / 0.05)) * np.exp(-since_s.clip(-1) / 0.3)
    return (heights * waves).sum(axis=1) + np.random.default_rng(1).normal(0, 0.005, len(time_s))


def rmssd_ms(beats_s):
    return 1000 * np.sqrt(np.mean(np.diff(beats_s, 2) ** 2))


@pytest.fixture
def tracker_says(monkeypatch):
    """Replace the tracker's rates, so that a test does not depend on its weights."""

    def say(bpm, is_sure=True):
        def track(*arguments):
            found = ppgref.track(*arguments)
            rates = np.full(len(found.start_s), float(bpm))
            return found._replace(guess_bpm=rates, hr_bpm=np.where(is_sure, rates, np.nan))

        monkeypatch.setattr(finding, "track", track)

    return say


@pytest.mark.parametrize(("rate_hz", "error_ms"), [(25.0, 3), (63.7, 2), (256.0, 2)])
def test_intervals_are_finer_than_a_sample(rate_hz, error_ms):
    beats_s = heart()
    found = ppgref.beats(pulse(beats_s, rate_hz), rate_hz)
    assert_allclose(found.time_s, beats_s, atol=0.03)
    assert np.isnan(found.interval_ms[0])
    assert np.nanmax(np.abs(found.interval_ms[1:] - 1000 * np.diff(beats_s))) < 2 * error_ms
    assert found.rmssd_ms == pytest.approx(rmssd_ms(beats_s), abs=error_ms)
    assert found.sdnn_ms == pytest.approx(1000 * np.diff(beats_s).std(), abs=error_ms)
    assert found.used_share > 0.95


def test_polarity_and_unit_change_nothing():
    ppg = pulse(heart())
    upright = ppgref.beats(ppg, RATE_HZ)
    inverted = ppgref.beats(2e6 - 300 * ppg, RATE_HZ)
    assert_allclose(inverted.time_s, upright.time_s, atol=1e-6)


@pytest.mark.parametrize(("bpm", "width"), [(30, 1.0), (230, 0.5)])
def test_the_slowest_and_fastest_hearts(bpm, width, tracker_says):
    tracker_says(bpm)
    beats_s = heart(bpm, spread=0.01)
    found = ppgref.beats(pulse(beats_s, width=width), RATE_HZ)
    assert np.nanmedian(found.interval_ms) == pytest.approx(60_000 / bpm, rel=0.01)
    assert found.used_share > 0.9


@pytest.mark.parametrize("filler", [np.nan, 0.0])
def test_a_gap_or_a_flat_line_holds_no_beat_and_no_interval(filler):
    beats_s = heart()
    ppg = np.where((TIME_S > 40) & (TIME_S < 46), filler, pulse(beats_s))
    found = ppgref.beats(ppg, RATE_HZ)
    assert not np.any((found.time_s > 40.1) & (found.time_s < 45.9))
    assert np.isnan(found.interval_ms[np.searchsorted(found.time_s, 46)])
    assert found.rmssd_ms == pytest.approx(rmssd_ms(beats_s), abs=3)


def test_a_lone_early_beat_is_given_but_not_its_intervals():
    beats_s = heart()
    beats_s[50] -= 0.28
    found = ppgref.beats(pulse(beats_s), RATE_HZ)
    assert_allclose(found.time_s, beats_s, atol=0.03)
    assert np.isnan(found.interval_ms[50:52]).all()
    assert found.rmssd_ms == pytest.approx(rmssd_ms(heart()), abs=3)


@pytest.mark.parametrize("rate_hz", [20.0, 25.0, 32.0])
def test_an_interval_from_which_the_device_lost_a_sample_is_not_trusted(rate_hz):
    beats_s = heart(spread=0.005)
    cut_beats = np.arange(8, 100, 16)
    lost = np.round((beats_s[cut_beats] - 0.3) * rate_hz).astype(int)
    found = ppgref.beats(np.delete(pulse(beats_s, rate_hz), lost), rate_hz)
    assert np.isnan(found.interval_ms[cut_beats]).all()
    assert found.used_share > 0.9
    assert found.rmssd_ms == pytest.approx(rmssd_ms(beats_s), abs=1.5)


@pytest.mark.parametrize(("rate_hz", "is_given"), [(25.0, False), (32.0, False), (40.0, True)])
def test_pnn50_needs_samples_so_near_that_a_lost_one_is_no_nn50(rate_hz, is_given):
    intervals = finding.find_beats(pulse(heart(), rate_hz), rate_hz).intervals
    found = variability.measure(intervals.between(0, 60))
    assert np.isfinite(found.rmssd_ms)
    assert np.isfinite(found.pnn50) == is_given


def test_a_heart_that_swings_with_the_breath_by_more_than_a_sample_keeps_its_intervals():
    beats_s = np.cumsum(0.85 + 0.04 * np.sin(2 * np.pi * np.arange(104) / 4.3))
    found = ppgref.beats(pulse(beats_s, 25.0), 25.0)
    assert np.isfinite(found.interval_ms[1:]).all()


def test_an_uneven_rhythm_keeps_its_beats_though_the_tracker_is_unsure(tracker_says):
    tracker_says(72, is_sure=False)
    beats_s = heart(spread=0.15)
    found = ppgref.beats(pulse(beats_s), RATE_HZ)
    assert_allclose(found.time_s, beats_s, atol=0.03)
    assert found.rmssd_ms == pytest.approx(rmssd_ms(beats_s), rel=0.15)


def test_an_interval_that_passes_over_a_beat_is_not_trusted(tracker_says):
    tracker_says(37.5)  # half the rate of beats that come in pairs
    beats_s = (np.arange(1, SECONDS - 1, 1.6)[:, None] + [0, 0.6]).ravel()
    heights = np.resize([1, 0.7], len(beats_s))
    found = ppgref.beats(pulse(beats_s, heights=heights), RATE_HZ)
    assert np.median(np.diff(found.time_s)) == pytest.approx(1.6, abs=0.01)
    assert np.isnan(found.interval_ms).all()


def test_steps_are_not_taken_for_beats(tracker_says):
    tracker_says(100)
    steps = pulse(heart(110, spread=0.01))
    accel = np.column_stack([0.3 * steps, 0 * steps, 1 + 0 * steps])
    found = ppgref.beats(steps + 0.3 * pulse(heart(100, spread=0.01)), RATE_HZ, accel)
    assert np.isnan(found.quality).all()
    assert np.isnan(found.interval_ms).all()
    assert 60 / np.median(np.diff(found.time_s)) == pytest.approx(100, abs=3)


def test_a_resting_body_that_shakes_with_its_heart_keeps_its_intervals(tracker_says):
    tracker_says(72)
    ppg = pulse(heart())
    accel = np.column_stack([0.005 * ppg, 0 * ppg, 1 + 0 * ppg])
    assert ppgref.beats(ppg, RATE_HZ, accel).used_share > 0.95


def test_the_best_channel_is_used():
    noise = np.random.default_rng(2).normal(size=len(TIME_S))
    found = ppgref.beats(np.column_stack([noise, pulse(heart())]), RATE_HZ)
    assert found.channel == 1


@pytest.mark.parametrize("level", [None, 5.0, np.nan])
def test_no_pulse_gives_no_beats(level):
    noise = np.random.default_rng(3).normal(size=len(TIME_S))
    found = ppgref.beats(noise if level is None else np.full(len(TIME_S), level), RATE_HZ)
    assert found.table.empty
    assert np.isnan(found.rmssd_ms)
    assert found.stretches["used_share"].tolist() == [0]


def test_each_stretch_has_its_variability_and_a_short_one_has_none():
    beats_s = heart()
    found = ppgref.beats(pulse(beats_s), RATE_HZ, stretch_s=40)
    assert_array_equal(found.stretches[["start_s", "end_s"]], [[0, 40], [40, 80], [80, 90]])
    expected_ms = [rmssd_ms(beats_s[beats_s // 40 == stretch]) for stretch in (0, 1)]
    assert_allclose(found.stretches["rmssd_ms"], [*expected_ms, np.nan], atol=2)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rate_hz": 10}, "too low to time beats"),
        ({"ppg": np.zeros(100)}, "record for longer"),
        ({"accel": np.zeros((7, 3))}, "align them"),
        ({"stretch_s": 0}, "A stretch of 0 s"),
        ({"stretch_s": np.nan}, "A stretch of nan s"),
    ],
)
def test_bad_input_is_refused(change, cause):
    with pytest.raises(ppgref.InputError, match=cause):
        ppgref.beats(**{"ppg": np.zeros(len(TIME_S)), "rate_hz": RATE_HZ} | change)


def test_the_docstring_example():
    result = doctest.testmod(beat_finding, extraglobs={"ppgref": ppgref})
    assert result.attempted
    assert not result.failed


def command(ppg, *options):
    text = "\n".join(map(str, ppg))
    done = CliRunner().invoke(app, ["beats", "-", "--rate", str(RATE_HZ), *options], input=text)
    assert done.exit_code == 0, done.exception
    return pd.read_csv(io.StringIO(done.stdout)), done.stderr


def test_the_command_writes_what_the_function_gives():
    ppg = pulse(heart())
    found = ppgref.beats(ppg, RATE_HZ)
    table, notes = command(ppg)
    assert list(table) == ["time_s", "interval_ms", "quality", "time"]
    assert_allclose(table["time_s"], found.time_s, atol=1e-4)
    assert_allclose(table["interval_ms"], found.interval_ms, atol=0.1)
    assert f"RMSSD {found.rmssd_ms:.1f} ms" in notes
    assert_allclose(command(ppg, "--summary")[0], found.stretches, atol=0.1)
    assert command(ppg, "--stretch", "30")[0]["end_s"].tolist() == [30, 60, 90]


def test_the_command_says_why_it_gives_nothing():
    assert "No RMSSD or SDNN" in command(pulse(heart())[:600])[1]
    table, notes = command(np.random.default_rng(3).normal(size=1500))
    assert table.empty
    assert "No beats were found. No pulse stands out" in notes


def test_the_command_refuses_in_one_sentence(ppgref):
    done = ppgref("beats", "absent.csv")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
