"""Binary formats, written by their own libraries."""

import edfio
import h5py
import numpy as np
import openpyxl
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from common.recordings import read_recording, source


def test_xlsx_finds_the_sheet(tmp_path, time_s, ppg, refusal):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the session"])
    sheet = book.create_sheet("Left")
    for row in [["My recording"], [], ["time", "ppg"], *zip(time_s, ppg, strict=True)]:
        sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)

    book.copy_worksheet(sheet).title = "Right"
    book.save(path)
    assert "--sheet" in refusal(path)
    assert "Right" in read_recording(path, sheet="right").notes[0]


def test_mat_with_a_struct_and_a_rate(tmp_path, ppg, noise):
    savemat(path := tmp_path / "a.mat", {"rec": {"ppg": ppg, "acc": noise[:3]}, "Fs": np.uint8(50)})
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)
    assert_array_equal(recording.accel, noise[:3].T)


def test_mat_73_with_several_recordings(tmp_path, ppg, refusal):
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        cells = [file.create_dataset(f"#refs#/{n}", data=ppg[:n, None]) for n in (600, 900)]
        file.create_dataset("part", data=[[cell.ref] for cell in cells], dtype=h5py.ref_dtype)
        file["fs"] = [[50.0]]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert "several recordings" in refusal(path)
    recording = read_recording(path, columns=["part{0}"])
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg[:600])


def test_edf_with_two_rates_and_axes_that_share_a_label(tmp_path, pulse, ppg, noise):
    signals = [
        edfio.EdfSignal(pulse(np.arange(4000) / 200), 200, label="ECG"),
        edfio.EdfSignal(ppg, 50, label="Pleth"),
        *(edfio.EdfSignal(axis, 50, label="wrist", physical_dimension="g") for axis in noise[:3]),
    ]
    edfio.Edf(signals).write(path := tmp_path / "a.edf")
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_allclose(recording.ppg[:, 0], ppg, atol=0.02)
    assert_allclose(recording.accel, noise[:3].T, atol=1e-3)
    assert_allclose(recording.ecg, ppg, atol=30)


@pytest.mark.parametrize("name", ["rec.hea", "rec.dat", "rec"])
def test_wfdb(tmp_path, ppg, noise, name):
    signals = np.c_[noise[0], ppg]
    wfdb.wrsamp("rec", 50, ["mV", "NU"], ["II", "PLETH"], signals, write_dir=str(tmp_path))
    recording = read_recording(tmp_path / name)
    assert recording.rate_hz == 50
    assert_allclose(np.c_[recording.ecg, recording.ppg], signals, atol=0.02)


def test_wfdb_without_a_rate_gets_no_default(tmp_path, ppg, refusal):
    ppg.astype("<i2").tofile(tmp_path / "rec.dat")
    (path := tmp_path / "rec.hea").write_text("rec 1\nrec.dat 16 1/NU 16 0 0 0 0 PLETH\n")
    assert "--rate" in refusal(path)


def test_numpy_in_either_orientation(tmp_path, time_s, ppg):
    np.save(tmp_path / "tall.npy", np.c_[time_s, ppg])
    np.save(tmp_path / "wide.npy", np.c_[time_s, ppg].T)
    np.savez(tmp_path / "named.npz", ppg=ppg.astype(np.int16), fs=50)
    for name in ("tall.npy", "wide.npy", "named.npz"):
        recording = read_recording(tmp_path / name)
        assert (recording.rate_hz, recording.ppg.dtype) == (50, np.float64)
        assert_array_equal(recording.ppg[:, 0], ppg)


def test_pickles_are_refused(tmp_path, ppg, refusal):
    np.save(path := tmp_path / "a.npy", np.array({"ppg": ppg}, object))
    assert "pickled" in refusal(path, rate_hz=50)


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.edf", b"0\n1\n2\n"), ("a.mat", b"MATLAB"), ("a.xlsx", b"PK\3\4"), ("a.npy", b"\x93NUMPY")],
)
def test_damaged_files(tmp_path, refusal, name, content):
    (path := tmp_path / name).write_bytes(content)
    assert "not a valid" in refusal(path, rate_hz=50)


def test_missing_file(tmp_path, refusal):
    assert "no file 'absent.csv'" in refusal(tmp_path / "absent.csv")


def test_size_is_refused_from_the_header_alone(tmp_path, refusal):
    header = {"descr": "<f8", "fortran_order": False, "shape": (source.MAX_SAMPLES + 1,)}
    with (path := tmp_path / "a.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
    assert "over the limit of 120,000,000 samples" in refusal(path, rate_hz=50)


def test_size_limit_holds_for_text(table, ppg, refusal, monkeypatch):
    monkeypatch.setattr(source, "MAX_SAMPLES", 999)
    assert "over the limit" in refusal(table("ppg", ppg), rate_hz=50)
