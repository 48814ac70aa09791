import numpy as np
import pytest

from common.errors import InputError
from ppgref.io.cohorts import read_cohort


def test_a_folder_for_each_person(tmp_path):
    for name in ("ann/1.txt", "ann/2.txt", "bo/1.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        np.savetxt(tmp_path / name, np.sin(np.arange(4000) / 30), fmt="%.3f")
    (tmp_path / "notes.txt").write_text("hi")
    found = read_cohort(tmp_path, fallback_hz=200)
    assert [(r.person, r.rate_hz) for r in found] == [("ann", 200), ("ann", 200), ("bo", 200)]
    with pytest.raises(InputError, match=r"1\.txt.*`rate_hz`"):
        read_cohort(tmp_path)
