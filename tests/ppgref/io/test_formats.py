"""Binary formats, written by their own libraries."""

import sys

import edfio
import h5py
import numpy as np
import openpyxl
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from ppgref import read_recording
from ppgref.io import source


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
    assert "`sheet`" in refusal(path)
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
    assert "`rate_hz`" in refusal(path)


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


def test_wfdb_by_a_signal_file_of_another_name(tmp_path, ppg):
    ppg.astype("<i2").tofile(path := tmp_path / "finger.bin")
    (tmp_path / "rec.hea").write_text("rec 1 50 1000\nfinger.bin 16 1/NU 16 0 0 0 0 PLETH\n")
    assert_array_equal(read_recording(path).ppg[:, 0], ppg)


@pytest.mark.parametrize("layout", ["fixed", "variable"])
def test_wfdb_segments_with_a_gap_and_a_unit_that_changes(tmp_path, ppg, noise, layout):
    signals = np.c_[noise[0], ppg]
    for name, unit, rows in (("one", "mV", signals[:400]), ("two", "uV", signals[600:])):
        wfdb.wrsamp(name, 50, [unit, "NU"], ["II", "PLETH"], rows, write_dir=str(tmp_path))
    segments = ["one 400", "~ 200", "two 400"]
    if layout == "variable":
        listed = [f"~ 0 1/NU 16 0 0 0 0 {name}" for name in ("PLETH", "ABP", "II")]
        (tmp_path / "layout.hea").write_text("\n".join(["layout 3 50 0", *listed]))
        segments.insert(0, "layout 0")
    record_line = f"rec/{len(segments)} {len(segments) - 1} 50 1000"
    (tmp_path / "rec.hea").write_text("\n".join([record_line, *segments]))
    recording = read_recording(tmp_path)
    signals[400:600] = np.nan
    assert_allclose(np.c_[recording.ecg, recording.ppg], signals, atol=0.02)


@pytest.mark.parametrize("rate", [50, [50.0], [[50]], "50 Hz"])
def test_hdf5_with_foreign_text_and_the_rate_as_an_attribute(tmp_path, ppg, rate):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file["ppg"] = ppg
        file["operator"] = "Zoë Müller"
        file["site"] = np.bytes_("Besançon".encode("latin-1"))
        file.attrs["place"] = "Malmö"
        file.attrs["fs"] = rate
    recording = read_recording(path)
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], ppg)


def test_edf_loads_only_the_channels_that_it_needs(tmp_path, ppg, monkeypatch, refusal):
    labels = ["Pleth", *(f"C{number}" for number in range(20))]
    edfio.Edf([edfio.EdfSignal(ppg, 50, label=label) for label in labels]).write(tmp_path / "a.edf")
    monkeypatch.setattr(source, "MAX_BYTES", 50_000)  # the file fits, and 21 columns of floats not
    assert_allclose(read_recording(tmp_path / "a.edf").ppg[:, 0], ppg, atol=0.02)
    assert_allclose(read_recording(tmp_path / "a.edf", columns=["C7"]).ppg[:, 0], ppg, atol=0.02)


@pytest.mark.parametrize(
    ("name", "library", "reader", "remedy"),
    [
        ("a.parquet", "pyarrow", "parquet", "ppgref[formats]"),
        ("a.acq", "bioread", "biopac", "ppgref[formats]"),
        ("a.edf", "edfio", "edf", "reinstall"),
    ],
)
def test_a_missing_library_is_not_the_files_fault(
    tmp_path, monkeypatch, refusal, name, library, reader, remedy
):
    monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.delitem(sys.modules, f"ppgref.io.formats.{reader}", raising=False)
    (tmp_path / name).write_bytes(b"any content")
    message = refusal(tmp_path / name)
    assert remedy in message
    assert "not a valid" not in message
