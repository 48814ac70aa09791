"""Real exports against their manifest. These run only where `PPG_DATA` holds them."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt, spectrogram

from ppgref import read_recording

MANIFEST = Path(os.environ.get("PPG_DATA", "")) / "device-exports" / "manifest.json"
EXPORTS = json.loads(MANIFEST.read_text()) if "PPG_DATA" in os.environ and MANIFEST.exists() else []


def median_bpm(ppg, rate_hz):
    """The median spectral peak of 8 s windows, in a band that leaves out second harmonics."""
    wave = sosfiltfilt(butter(2, 0.6, "highpass", fs=rate_hz, output="sos"), ppg)
    length = min(len(wave), round(8 * rate_hz))
    hz, _, power = spectrogram(wave, rate_hz, "hann", length, length // 2, 8 * length)
    band = (hz > 0.7) & (hz < 1.85)
    return 60 * np.median(hz[band][power[band].argmax(axis=0)])


@pytest.mark.parametrize("export", EXPORTS, ids=[export["file"] for export in EXPORTS])
def test_export(export, refusal):
    path = MANIFEST.parent / export["file"]
    if "NOT valid" in export["quirks"]:
        assert "not a valid EDF" in refusal(path)
        return
    if not export["rate_in_file"]:
        assert "sampling rate" in refusal(path)
    rate_hz = None if export["rate_in_file"] else export["rate_hz"]
    recording = read_recording(path, rate_hz=rate_hz)
    assert recording.rate_hz == pytest.approx(export["rate_hz"], rel=1e-3)
    assert len(recording.ppg) / recording.rate_hz == pytest.approx(export["seconds"], abs=0.1)
    named = read_recording(path, rate_hz=rate_hz, columns=[export["ppg_column"]])
    np.testing.assert_array_equal(recording.ppg[:, 0], named.ppg[:, 0])
    if export["reference_bpm"]:
        measured = median_bpm(recording.ppg[:, 0], recording.rate_hz)
        assert measured == pytest.approx(export["reference_bpm"], abs=3)
