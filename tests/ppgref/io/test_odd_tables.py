"""Tables as spreadsheets, firmware and oximeters write them."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import read_recording

RATE_HZ = 50


@pytest.fixture
def counts(pulse):
    wave = pulse(np.arange(3000) / RATE_HZ)
    return np.round(300 * (wave - wave.mean()) / wave.std()).astype(int)


@pytest.mark.parametrize(
    "footer", ["Total,81804,", '"Sum",1,\nMean,2,\nSD,3,\n', "\n,,\nAverage,5,\n,,\n"]
)
@pytest.mark.parametrize("rows", [500, 3000])
def test_rows_of_totals_are_no_samples(tmp_path, counts, footer, rows):
    lines = [f"10:00:{n / RATE_HZ:06.3f},{value},rest\n" for n, value in enumerate(counts[:rows])]
    (tmp_path / "a.csv").write_text("time,ppg,activity\n" + "".join(lines) + footer)
    assert_array_equal(read_recording(tmp_path / "a.csv").ppg[:, 0], counts[:rows])


@pytest.mark.parametrize(
    ("heading", "form", "level"),
    [
        ("adc", "{:03x}", 2000),
        ("ppg", "0x{:X}", 90_000),
        ("", "$PPG {:06x}", 5000),
        ("ppg", "{:04X}", 0),
    ],
)
def test_hexadecimal_values(tmp_path, counts, heading, form, level):
    words = (counts + level) % 2**16 if level == 0 else counts + level
    (tmp_path / "a.txt").write_text("\n".join([heading, *map(form.format, words)]))
    found = read_recording(tmp_path / "a.txt", rate_hz=RATE_HZ)
    assert_array_equal(found.ppg[:, 0], counts + level)


def test_a_wave_may_be_named_after_an_oximeter_and_a_saturation_is_none(tmp_path, counts, refusal):
    saturation = 96 + np.arange(len(counts)) % 3
    path = tmp_path / "a.csv"
    np.savetxt(path, np.c_[saturation, 4000 + counts], "%d", ",", header="SpO2,SpO2 probe")
    assert_array_equal(read_recording(path, rate_hz=RATE_HZ).ppg[:, 0], 4000 + counts)
    np.savetxt(path, saturation, "%d", header="SpO2", comments="")
    assert "No PPG" in refusal(path, rate_hz=RATE_HZ)


@pytest.mark.parametrize("is_counted", [True, False])
def test_late_stamps_move_no_sample_that_is_known_to_be_even(tmp_path, counts, is_counted):
    samples = np.arange(len(counts))
    late_s = np.random.default_rng(0).uniform(0, 0.04, len(counts) // 10).repeat(10)
    columns = np.c_[np.maximum.accumulate(samples / RATE_HZ + late_s), counts, samples]
    path = tmp_path / "a.csv"
    width = 3 if is_counted else 2
    header = ",".join(["time_s", "ppg", "sample"][:width])
    np.savetxt(path, columns[:, :width], "%.4f", ",", header=header, comments="")
    found = read_recording(path, rate_hz=None if is_counted else RATE_HZ)
    assert_allclose(found.ppg[:, 0], counts)


def test_one_endless_line_is_refused_before_it_is_read(tmp_path, refusal):
    with gzip.open(tmp_path / "a.csv.gz", "wb", compresslevel=1) as file:
        for _ in range(100):
            file.write(b"1," * 1_000_000)
    assert "line" in refusal(tmp_path / "a.csv.gz", rate_hz=RATE_HZ)
