"""Layouts of real devices against their manifest. These run only where `PPG_DATA` holds them."""

import json
import os
from pathlib import Path

import pytest

import ppgref

MANIFEST = Path(os.environ.get("PPG_DATA", "")) / "problem-files" / "manifest.json"
IS_AT_HAND = "PPG_DATA" in os.environ and MANIFEST.exists()
PROBLEMS = json.loads(MANIFEST.read_text()) if IS_AT_HAND else []


@pytest.mark.parametrize("problem", PROBLEMS, ids=[problem["file"] for problem in PROBLEMS])
def test_problem_file(problem):
    rate_hz = problem["options"][1] if problem["options"] else None
    recording = ppgref.read_recording(MANIFEST.parent / problem["file"], rate_hz=rate_hz)
    hr_bpm = ppgref.predict(recording.ppg, recording.rate_hz, recording.accel)["hr_bpm"]
    if problem["bpm"] is None:
        assert hr_bpm.isna().all()
        return
    assert hr_bpm.median() == pytest.approx(problem["bpm"], abs=problem.get("tolerance_bpm", 3))
    assert hr_bpm.notna().mean() >= problem.get("answered", 0.5)
