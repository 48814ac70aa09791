"""Commands that once gave a wrong result, where `PPG_DATA` has the folder `problem-cases`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

CASES = Path(os.environ.get("PPG_DATA", "none"), "problem-cases")


@pytest.mark.slow
@pytest.mark.skipif(not (CASES / "check").exists(), reason="needs problem-cases")
def test_no_case_is_wrong():
    command = [sys.executable, CASES / "check", Path(sys.executable).with_name("ppgref")]
    last_line = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()[-1]
    assert last_line.endswith("right; wrong: none")
