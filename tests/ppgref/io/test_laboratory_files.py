"""BIDS, LabChart, BIOPAC and the logs of Siemens scanners."""

import gzip
import json
import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import find_recordings, read_recording


def test_bids_with_a_sidecar_at_either_level(tmp_path, ppg, refusal):
    path = tmp_path / "sub-01" / "func" / "sub-01_task-rest_physio.tsv.gz"
    path.parent.mkdir(parents=True)
    path.write_bytes(gzip.compress("".join(f"{v / 2}\t{v}\t0\n" for v in ppg).encode()))
    assert "sub-01_task-rest_physio.json" in refusal(path)

    settings = {"SamplingFrequency": 50, "Columns": ["respiratory", "cardiac", "trigger"]}
    (tmp_path / "task-rest_physio.json").write_text(json.dumps(settings))
    (tmp_path / "task-other_physio.json").write_text('{"SamplingFrequency": 99}')
    (tmp_path / "participants.tsv").write_text("participant_id\nsub-01\n")
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg, ppg[:, None])
    assert find_recordings([tmp_path]) == [[path]]

    path.with_name("sub-01_task-rest_physio.json").write_text('{"SamplingFrequency": 25}')
    assert read_recording(path).rate_hz == 25


def labchart_block(ppg, start_s=0, has_time=True):
    header = [
        "Interval=\t0.02 s",
        f"ExcelDateTime=\t{45_000.5 + start_s / 86_400:.16e}\t03/15/23 12:00:00.000000",
        "TimeFormat=\tStartOfBlock",
        "DateFormat=\t",
        "ChannelTitle=\tPedal\tFinger PPG",
        "Range=\t10.000 V\t10.000 V",
        "UnitName=\t*\t*",
        "TopValue=\t*\t12.5",
        "BottomValue=\t*\t-0.5",
    ]
    rows = [
        f"{row / 50:.2f}\t" * has_time + f"{np.sin(row / 5):.3f}\t{value}"
        for row, value in enumerate(ppg)
    ]
    rows[-5] += "\t#* stood up"
    return "\r\n".join([*header, *rows, ""])


@pytest.mark.parametrize("has_time", [True, False])
@pytest.mark.parametrize("decimal", [".", ","])
def test_labchart(tmp_path, ppg, has_time, decimal):
    (path := tmp_path / "a.txt").write_text(labchart_block(ppg, 0, has_time).replace(".", decimal))
    recording = read_recording(path)
    assert (recording.rate_hz, recording.start_s) == (50, 1_678_881_600)
    assert_array_equal(recording.ppg, ppg[:, None])


def test_labchart_keys_in_another_spelling(tmp_path, ppg):
    text = labchart_block(ppg).replace("ChannelTitle", "CHANNEL TITLE")
    (path := tmp_path / "a.txt").write_text(text)
    assert_array_equal(read_recording(path).ppg, ppg[:, None])


def test_labchart_blocks_keep_their_pause(tmp_path, ppg):
    (path := tmp_path / "a.txt").write_text(
        labchart_block(ppg[:400]) + labchart_block(ppg[600:], 12)
    )
    ppg[400:600] = np.nan
    assert_array_equal(read_recording(path).ppg[:, 0], ppg)


FOOTER = (
    " 5003\nPULS Freq Per: 72 833\nLogStartMDHTime:  36000000\nLogStopMDHTime:   36020013\n6003\n"
)


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("name", ["scan.puls", "scan.txt"])
def test_siemens_markers_and_messages_are_not_samples(tmp_path, ppg, channels, name):
    cells = [f"{value:.0f}" + " 7" * (channels - 1) for value in ppg]
    cells[10::42] = [f"{cell} 5000" for cell in cells[10::42]]
    cells[200] += " 5002 uiHwRevision: 0, uiPartNbr: 1234 6002 6000"
    (path := tmp_path / name).write_text("1 2 40 280 " + " ".join(cells) + FOOTER)
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg, ppg[:, None])


def test_siemens_log_that_was_cut_off(tmp_path, ppg, refusal):
    text = "1 2 40 280 5002 LOGVERSION_PULS   1 6002 " + " ".join(f"{v:.0f}" for v in ppg)
    (path := tmp_path / "scan.puls").write_text(text)
    assert "lacks the footer" in refusal(path)
    assert_array_equal(read_recording(path, rate_hz=50).ppg[:, 0], ppg)


def test_siemens_log_in_ticks(table, ppg):
    rows = [f"  {15_000_000 + 8 * row}  PULS  {value:.0f} " for row, value in enumerate(ppg)]
    rows.insert(101, "  15000801  PULS  2048  PULS_TRIGGER")
    header = "LogDataType = PULS\nSampleTime  = 8\n\nACQ_TIME_TICS  CHANNEL  VALUE  SIGNAL\n"
    recording = read_recording(table(header, rows))
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_biopac(tmp_path, ppg, noise):
    pytest.importorskip("bioread")
    channels = {"ECG100C": np.rint(100 * noise[0]), "PPG100C": ppg}
    # Version 2 of the format: a graph header with the milliseconds a sample, then the channels'.
    content = struct.pack("<hiihhhd", 0, 30, 200, len(channels), 0, 0, 20.0).ljust(200, b"\0")
    for number, name in enumerate(channels):
        fields = 200, number, name.encode(), b"Volts", len(ppg), 0.5, 1.0, number
        content += struct.pack("<ih40s22x20siddh", *fields).ljust(200, b"\0")
    no_foreign_data, whole_numbers, no_markers = (4, 0), (2, 2), (0, 0)
    content += struct.pack("<6h", *no_foreign_data, *whole_numbers, *whole_numbers)
    content += np.column_stack(list(channels.values())).astype("<i2").tobytes()
    (path := tmp_path / "a.acq").write_bytes(content + struct.pack("<ii", *no_markers))
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_allclose(recording.ppg[:, 0], 0.5 * ppg + 1)
    assert_allclose(recording.ecg, 0.5 * channels["ECG100C"] + 1)
