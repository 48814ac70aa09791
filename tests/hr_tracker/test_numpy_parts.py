"""The tracker does without SciPy and holds a long recording in pieces. Neither changes a number."""

import doctest
import subprocess
import sys

import numpy as np
import pytest
from scipy import ndimage, signal

import ppgref
from hr_tracker import decode, features, tracking
from hr_tracker.frontend import LowPass
from hr_tracker.settings import BPM, CONTEXT, RATE_HZ


@pytest.mark.parametrize("rate_hz", [14, 25, 34, 54.75, 125, 10_000])
def test_the_low_pass_is_scipys_in_chunks_of_any_size(rate_hz):
    x = np.random.default_rng(0).normal(size=(3000, 2)).cumsum(axis=0)
    sections = signal.cheby2(6, 60, min(8.5, 0.45 * rate_hz), fs=rate_hz, output="sos")
    low_pass = LowPass(rate_hz)
    found = np.vstack([low_pass(chunk) for chunk in np.split(x, [1, 129, 129, 500])])
    assert found == pytest.approx(signal.sosfilt(sections, x, axis=0), abs=1e-8)


def test_the_matrices_are_scipys_filters():
    impulses = np.eye(CONTEXT)
    high = signal.filtfilt(*signal.butter(2, 0.4, "high", fs=RATE_HZ), impulses, padlen=60)
    lifted = ndimage.convolve1d(high, [-0.3, 1, -0.3])
    assert np.abs(features._DETREND - lifted).max() < 1e-7
    assert np.abs(features._SMOOTH - ndimage.gaussian_filter1d(impulses, 6.25)).max() < 1e-8


def test_smoothing_in_pieces_changes_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    arguments = rng.normal(0, 3, (50, len(BPM) + 2)), rng.random(50) < 0.9, tracking.DECODING

    def smoothed():
        pieces = decode.beliefs(*arguments, damping=1.0)
        return np.hstack([decode.estimate(*beliefs, tracking.DECODING) for _, *beliefs in pieces])

    at_once = smoothed()
    monkeypatch.setattr(decode, "PIECE", 7)
    assert smoothed() == pytest.approx(at_once, abs=1e-9)


@pytest.mark.parametrize("model", ["tracker", "ppnet"])
def test_predicting_imports_no_slow_library(root, model):
    code = (
        "import sys, numpy, ppgref\n"
        f"ppgref.predict(numpy.sin(numpy.arange(2000) / 15), 125, model={model!r})\n"
        "print([name for name in ('scipy', 'sklearn', 'keras') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b"[]"


def test_the_docstrings_examples_hold():
    result = doctest.testmod(tracking, extraglobs={"ppgref": ppgref})
    assert result.attempted > 0
    assert result.failed == 0
