"""Small recordings whose right reading is known."""

import numpy as np
import pytest

from common.errors import InputError
from ppgref import read_recording


@pytest.fixture
def pulse():
    """A function from times in seconds to a 72 bpm wave in whole sensor counts."""

    def wave(time_s):
        phase = 2 * np.pi * 1.2 * time_s
        noise = np.random.default_rng(0).normal(0, 3, len(time_s))
        return np.rint(2000 + 300 * np.sin(phase) + 120 * np.sin(2 * phase + 1) + noise)

    return wave


@pytest.fixture
def time_s():
    """20 s at 50 Hz."""
    return np.arange(1000) / 50


@pytest.fixture
def ppg(pulse, time_s):
    return pulse(time_s)


@pytest.fixture
def noise(time_s):
    """Four rows of white noise, as long as `ppg`."""
    return np.random.default_rng(1).normal(size=(4, len(time_s))).round(3)


@pytest.fixture
def table(tmp_path):
    """A function that writes columns under a header and returns the path."""

    def write(header, *columns, separator=","):
        rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
        path = tmp_path / "recording.csv"
        path.write_text("\n".join([header] * bool(header) + rows) + "\n", "utf-8")
        return path

    return write


@pytest.fixture
def refusal():
    """A function that returns the message with which a file is refused."""

    def message(path, read=read_recording, **options):
        with pytest.raises(InputError) as caught:
            read(path, **options)
        text = str(caught.value)
        assert text.isprintable()
        assert "; " in text, "a cause, then a remedy"
        return text

    return message
