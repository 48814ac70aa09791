"""Delimited text reads the same however it was saved."""

import gzip
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import read_recording
from ppgref.io.formats import decoding

REWRITES = {
    "clean": lambda text: text,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "spaces": lambda text: text.replace(",", "   "),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
    "thousands marks": lambda text: re.sub(r",(\d)(\d{3}\.0)", r',"\1,\2"', text),
    "capitals": str.upper,
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "trailing separators": lambda text: text.replace("\n", ",\n"),
    "title": lambda text: "Session 3, left hand\nExported 2024-03-05\n\n" + text,
    "separator hint": lambda text: "sep=,\n" + text,
    "unit row": lambda text: text.replace("\n", "\ns,mV\n", 1),
    "settings row": lambda text: text.replace("\n", "\nRange=,10.000 V\n", 1),
    "blank rows": lambda text: text.replace("\n", "\n\n\n\n"),
    "row of empty cells": lambda text: text.replace("\n10.0,", "\n,\n10.0,"),
    "repeated header": lambda text: text.replace("\n10.0,", "\ntime,ppg\n10.0,"),
    "comment": lambda text: text.replace("\n10.0,", "\n# stood up\n10.0,"),
    "one row with more cells": lambda text: text.replace("\n10.0,", ",moved,a lot\n10.0,"),
    "footer": lambda text: text + "\nEnd of recording\nSamples,1000\n",
    "no header": lambda text: text.partition("\n")[2],
}


@pytest.mark.parametrize("style", REWRITES)
def test_style_does_not_change_the_result(table, time_s, ppg, style):
    path = table("time,ppg", time_s, ppg)
    path.write_bytes(REWRITES[style](path.read_text()).encode())
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg, ppg[:, None])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(table, time_s, ppg, encoding):
    path = table("Zeit,Größe", time_s, ppg)
    path.write_text(path.read_text("utf-8"), encoding)
    assert_array_equal(read_recording(path, columns=["größe"]).ppg[:, 0], ppg)


def test_gzip_in_many_blocks(table, time_s, ppg, monkeypatch):
    monkeypatch.setattr(decoding, "_BLOCK", 3000)
    path = table("time,ppg", time_s, ppg)
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert_array_equal(read_recording(path).ppg[:, 0], ppg)


@pytest.mark.parametrize("form", ["{}", "[{}]", "ppg,{}"])
def test_one_long_row(table, ppg, form):
    path = table(form.format(",".join(map(str, ppg))))
    assert_array_equal(read_recording(path, rate_hz=50).ppg[:, 0], ppg)


@pytest.mark.parametrize("header", ["", "ppg"])
@pytest.mark.parametrize("digits", [1, 2])
def test_decimal_commas_in_a_lone_column(table, ppg, header, digits):
    values = ppg / 10**digits
    path = table(header, [f"{value:.{digits}f}".replace(".", ",") for value in values])
    assert_allclose(read_recording(path, rate_hz=50).ppg[:, 0], values)


def test_two_columns_of_whole_numbers_are_not_decimals(table, ppg):
    recording = read_recording(table("", range(0, 20_000, 20), ppg.astype(int)))
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)


@pytest.mark.parametrize("mark", ["", "NaN", "inf", "n/a", "#DIV/0!", "lead off"])
def test_a_bad_cell_is_interpolated(table, time_s, ppg, mark):
    path = table("time,ppg", time_s, [*ppg[:300], mark, *ppg[301:]])
    ppg[300] = (ppg[299] + ppg[301]) / 2
    assert_array_equal(read_recording(path).ppg[:, 0], ppg)


def test_blank_lines_in_a_lone_column_are_a_gap(table, ppg):
    path = table("ppg", [*ppg[:300], *[""] * 50, *ppg[350:]])
    ppg[300:350] = np.nan
    assert_array_equal(read_recording(path, rate_hz=50).ppg[:, 0], ppg)


@pytest.mark.parametrize(
    "header",
    [
        "# Sampling rate: 50 Hz\n# Notch filter: 60 Hz\nppg",
        "fs=50\nppg",
        "Interval= 0.02 s\nppg",
        "20 msec/sample\nppg",
        "PPG (50 Hz)",
        "1700000000.00\n50.000000",
        '# {"device": {"sampling rate": 50, "column": ["CH1"], "sensor": ["BVP"]}}',
    ],
)
def test_rate_stated_above_the_samples(table, ppg, header):
    recording = read_recording(table(header, ppg))
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_labelled_serial_log(table, ppg):
    path = table("Initializing...", [f"red={value + 500}, ir={value}" for value in ppg])
    assert_array_equal(read_recording(path, rate_hz=50).ppg, np.c_[ppg, ppg + 500])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"time,ppg\n", "no table of numbers"),
        (b"Dear reader,\nthere is nothing here.\n", "no table of numbers"),
        (bytes(range(256)) * 4, "no format"),
        (b'{"fs": 50, "ppg": [512, 530, ', "JSON is malformed or cut short"),
        (b"<!DOCTYPE html><p>404</p>", "no format"),
    ],
)
def test_files_without_a_table(tmp_path, refusal, content, cause):
    path = tmp_path / "recording.csv"
    path.write_bytes(content)
    assert cause in refusal(path, rate_hz=50)
