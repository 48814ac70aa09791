"""Small holes are mended, markers are no samples, and real gaps stay gaps."""

import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import read_recording
from ppgref.io import spacing

HOLES = [0, 100, 300, 301, 700]


@pytest.mark.parametrize("form", ["absent row", "empty cell", "invalid in WFDB"])
def test_a_sample_or_two_are_interpolated_and_a_gap_is_not(table, tmp_path, time_s, ppg, form):
    holed = ppg.copy()
    holed[HOLES[1:]] = holed[500:520] = np.nan
    known = np.isfinite(holed)
    if form == "absent row":
        path = table("time,ppg", time_s[known], ppg[known])
    elif form == "empty cell":
        path = table("time,ppg", time_s, np.where(known, ppg.astype(str), ""))
    else:
        wfdb.wrsamp(
            "rec", 50, ["NU"], ["PLETH"], holed[:, None], fmt=["16"], write_dir=str(tmp_path)
        )
        path = tmp_path / "rec.hea"
    expected = np.interp(time_s, time_s[known], ppg[known])
    expected[500:520] = np.nan
    assert_allclose(read_recording(path).ppg[:, 0], expected, atol=0.1)


@pytest.mark.parametrize("marker", [-999, 0, 65535])
def test_a_value_that_stands_for_no_sample(table, time_s, ppg, marker):
    marked = ppg.copy()
    marked[HOLES] = marker
    recording = read_recording(table("time,ppg", time_s, marked))
    assert_allclose(recording.ppg[:, 0], ppg, atol=70)
    assert any("marker" in note for note in recording.notes)


def test_a_scanners_markers_lie_between_the_samples(table, ppg):
    marked = np.insert(ppg, np.arange(20, 1000, 42), [5000, 6000] * 12)
    assert_array_equal(read_recording(table("", marked), rate_hz=50).ppg[:, 0], ppg)


def test_sharp_or_clipped_peaks_are_not_markers(table, time_s, noise):
    peaks = np.rint(900 * np.cos(np.pi * 1.2 * time_s) ** 400 + 9 * noise[0]).clip(max=600)
    assert_array_equal(read_recording(table("time,ppg", time_s, peaks)).ppg[:, 0], peaks)


def event_log(table, ppg_s, ppg, accel_s, batch_s):
    """Each signal's rows are written in batches, so the times do not rise from row to row."""
    rows = [(t // batch_s, 0, t, f"{t:.4f},{value},") for t, value in zip(ppg_s, ppg, strict=True)]
    rows += [(t // batch_s, 1, t, f"{t:.4f},,{np.sin(t):.4f}") for t in accel_s]
    return table("time_s,ppg,acc_x", [row[-1] for row in sorted(rows)])


@pytest.mark.parametrize("accel_hz", [10, 50, 130])
@pytest.mark.parametrize("batch_s", [0.001, 1])
def test_one_row_an_event(table, time_s, ppg, accel_hz, batch_s):
    kept = np.r_[:400, 500:1000]
    accel_s = np.arange(-0.007, 20.1, 1 / accel_hz)
    recording = read_recording(event_log(table, time_s[kept], ppg[kept], accel_s, batch_s))
    ppg[400:500] = np.nan
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)
    assert_allclose(recording.accel[kept, 0], np.sin(time_s[kept]), atol=0.01)


def test_an_accelerometer_too_slow_for_steps_is_unused(table, time_s, ppg):
    recording = read_recording(event_log(table, time_s, ppg, np.arange(0.01, 20), 0.001))
    assert_array_equal(recording.ppg[:, 0], ppg)
    assert recording.accel is None
    assert "too slow" in recording.notes[-1]


@pytest.mark.parametrize("packet", [1, 10])
@pytest.mark.parametrize("gap", [0, 200])
def test_a_long_recording_is_fitted_in_pieces(table, pulse, monkeypatch, packet, gap):
    monkeypatch.setattr(spacing, "_PIECE", 700)
    rows = np.arange(5000)
    ppg = pulse(rows / 50)
    kept = np.r_[:2400, 2400 + gap : 5000]
    recording = read_recording(table("time_ms,ppg", kept // packet * packet * 20, ppg[kept]))
    ppg[2400 : 2400 + gap] = np.nan
    assert recording.rate_hz == pytest.approx(50, rel=1e-4)
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_pieces_follow_a_rate_that_drifts(table, pulse, monkeypatch):
    monkeypatch.setattr(spacing, "_PIECE", 700)
    time_s = np.cumsum(np.repeat([0.02, 0.0204], 2500)) - 0.02
    recording = read_recording(table("time_s,ppg", time_s, pulse(time_s)))
    even_s = np.arange(len(recording.ppg)) / recording.rate_hz
    assert_allclose(recording.ppg[:, 0], pulse(even_s), atol=90)
