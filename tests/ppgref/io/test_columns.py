"""Which columns are the PPG and the signals beside it."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from ppgref import read_recording


@pytest.fixture
def bpm(noise):
    return np.rint(70 + noise[0].cumsum() / 5)


def test_signals_by_name(table, time_s, ppg, noise):
    header = "Time, II, PLETH, ABP, acc_x, acc_y, acc_z, ppg_quality"
    recording = read_recording(table(header, time_s, noise[0], ppg, ppg / 20, *noise[1:], ppg % 2))
    assert_array_equal(recording.ppg, ppg[:, None])
    assert_array_equal(recording.ecg, noise[0])
    assert_array_equal(recording.abp, ppg / 20)
    assert_array_equal(recording.accel, noise[1:].T)
    assert any("'PLETH'" in note for note in recording.notes)


def test_channels_by_content_in_any_order(table, ppg, noise):
    for order in (1, -1):
        header = ",".join(["ch0", "ch1", "aux"][::order])
        path = table(header, *[ppg, ppg + 900, noise[0]][::order])
        assert_array_equal(read_recording(path, rate_hz=50).ppg, np.c_[ppg, ppg + 900])


def test_two_different_waves_need_the_option(table, pulse, time_s, ppg, refusal):
    path = table("a,b", pulse(1.4 * time_s), ppg)
    assert "`columns`" in refusal(path, rate_hz=50)
    for key in ("B", "1", 1):
        assert_array_equal(read_recording(path, rate_hz=50, columns=[key]).ppg[:, 0], ppg)


def test_companions_can_be_named_or_switched_off(table, ppg, noise):
    path = table("ppg,ecg,u,v,w", ppg, *noise)
    recording = read_recording(path, rate_hz=50, ecg="none", accel=["u", "v", "w"])
    assert recording.ecg is None
    assert_array_equal(recording.accel, noise[1:].T)


@pytest.mark.parametrize("name", ["", "hr", "pulse", "value", "ppg"])
def test_bpm_values_are_not_a_waveform(table, bpm, refusal, name):
    assert "bpm" in refusal(table(name, bpm), rate_hz=50)


def test_a_heart_rate_log_is_recognised_without_options(table, bpm, refusal):
    assert "bpm" in refusal(table("time,hr", range(len(bpm)), bpm))
    assert "bpm" in refusal(table("time [s],hr", range(len(bpm)), bpm))


def test_a_waveform_may_be_called_hr_and_lie_in_the_range_of_bpm(table, time_s, ppg):
    assert_array_equal(read_recording(table("time,hr", time_s, ppg // 20)).ppg[:, 0], ppg // 20)


def test_nothing_stands_in_for_a_missing_ppg(table, time_s, noise, refusal):
    assert "no samples" in refusal(table("time,ppg,aux", time_s, [""] * len(time_s), noise[0]))
    assert "No PPG" in refusal(table("time", time_s), rate_hz=50)


def test_signals_that_take_turns_under_numbers_are_refused(table, time_s, ppg, noise, refusal):
    values = np.c_[ppg, noise[0]].ravel()
    path = table("time,sensor,ppg", time_s.repeat(2), [0, 1] * len(ppg), values)
    assert "a column of its own" in refusal(path)


@pytest.mark.parametrize("values", [[5.0], [0.0] * 500, [512.0, 530.0, 501.0]])
def test_flat_and_short_signals_are_read(table, values):
    assert_array_equal(read_recording(table("ppg", values), rate_hz=50).ppg[:, 0], values)


def test_names_lose_their_control_characters(table, ppg, refusal):
    path = table("\x1b[31mppg\x07", ppg)
    assert all(note.isprintable() for note in read_recording(path, rate_hz=50).notes)
    assert "no column 'green'" in refusal(path, rate_hz=50, columns=["green"])


def test_a_cameras_colours_in_any_size_and_polarity(table, time_s, ppg):
    red, green = 200 - ppg / 100, 40 + ppg / 9000
    recording = read_recording(table("time,R,G,B", time_s, red, green, np.zeros(len(ppg))))
    assert_array_equal(recording.ppg, np.c_[green, -red])
    assert any("sign of column 1" in note for note in recording.notes)
    assert any("'B'" in note and "left out" in note for note in recording.notes)


def test_unnamed_channels_agree_either_way_up(table, ppg):
    assert read_recording(table("a,b", ppg, 9000 - 20 * ppg), rate_hz=50).ppg.shape[1] == 2


def test_a_ppgs_name_does_not_make_an_offset_or_noise_a_channel(table, time_s, ppg, noise):
    offset = np.where(time_s < 3, 900 - 7 * np.arange(len(ppg)), 0)
    recording = read_recording(table("time,ppg_a,ppg_o,ppg_r", time_s, noise[0], offset, ppg))
    assert_array_equal(recording.ppg, ppg[:, None])
    assert any("'ppg_a'" in note and "'ppg_o'" in note for note in recording.notes)


def test_channels_that_disagree_are_reported(table, time_s, ppg, refusal):
    flicker = np.rint(9000 + 500 * np.sin(2 * np.pi * 1.9 * time_s))
    recording = read_recording(table("time,PPG1,PPG2", time_s, flicker, ppg))
    assert_array_equal(recording.ppg, ppg[:, None])
    assert any("disagree" in note for note in recording.notes)
    assert "disagree" in refusal(table("time,a,b", time_s, flicker, ppg))


def test_unnamed_channels_agree_in_rhythm_whatever_their_shape(table, pulse, time_s, ppg):
    path = table("a,b", ppg, pulse(time_s + 0.4))
    assert read_recording(path, rate_hz=50).ppg.shape[1] == 2


def test_a_colour_on_a_steep_drift_is_no_time(table, time_s, ppg, noise):
    red = (100 + 3 * time_s + ppg / 2000).round(4)
    recording = read_recording(table("time,R,G,B", time_s, red, 0 * red, 20 + noise[0]))
    assert_array_equal(recording.ppg[:, 0], red)


@pytest.fixture
def setting():
    """What a sensor adjusts once a second."""
    return np.random.default_rng(0).integers(10, 50, 20).repeat(50)


@pytest.mark.parametrize("header", ["ppg,ppg_offset", "raw,led_current", "signal,ppg_offset"])
def test_a_setting_is_no_pulse_whatever_its_name(table, ppg, setting, header):
    recording = read_recording(table(header, ppg, setting), rate_hz=50)
    assert_array_equal(recording.ppg, ppg[:, None])
    assert any("No pulse shows in column 1" in note for note in recording.notes)


def test_no_other_wave_stands_in_for_a_dead_ppg(table, ppg):
    assert not read_recording(table("aux,ppg", ppg, 0 * ppg), rate_hz=50).ppg.any()
