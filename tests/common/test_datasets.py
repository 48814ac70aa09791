import hashlib
import sys
import zipfile

import h5py
import numpy as np
import pytest
import wfdb
from scipy.io import savemat

from common.datasets import bami, catalogue, one_month, uci
from common.datasets.locate import read_set
from common.errors import InputError, MissingDataError
from common.simulator.cohorts import one
from common.windows import cut
from experiments.context import Context
from experiments.ppnet import windows as ppnet_windows

FILES = {"one/a.mat": b"first" * 99, "two/a.mat": b"second" * 99, "two/b.mat": b"third" * 99}
SUMS = {path: hashlib.sha256(content).hexdigest() for path, content in FILES.items()}
SIGNALS = [np.random.default_rng(n).uniform(1, 100, (500 + n, 3)).round() for n in range(2)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PPG_DATA", str(tmp_path))
    return tmp_path


def lay_out(folder, files):
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(f"Download/{name}", content)


@pytest.mark.parametrize("inside", ["set", "set/set-main/datasets", ""])
def test_found_at_any_depth(folder, inside):
    lay_out(folder / inside, FILES)
    assert read_set("set", "", SUMS) == FILES


def test_found_zipped_or_flattened(folder):
    zipped(folder / "any name.ZIP", {path: FILES[path] for path in list(FILES)[:2]})
    lay_out(folder, {"B.MAT": FILES["two/b.mat"]})
    assert read_set("set", "", SUMS) == FILES


def test_an_altered_file_is_named_and_left_alone(folder):
    lay_out(folder / "set", FILES | {"two/b.mat": b"thi"})
    with pytest.raises(InputError, match=r"b\.mat is cut short or altered.*delete it"):
        read_set("set", "", SUMS)
    assert (folder / "set/two/b.mat").read_bytes() == b"thi"


def test_the_users_own_files_of_the_same_name_are_passed_over(folder):
    lay_out(folder, {"a study/a.mat": b"mine", "b.mat": b"mine"})
    zipped(folder / "locked.zip", {"b.mat": b"mine"})
    (folder / "locked.zip").write_bytes((folder / "locked.zip").read_bytes().replace(b"mi", b"MI"))
    with pytest.raises(MissingDataError, match=r"no connection.*a\.mat has this name") as caught:
        read_set("set", "", SUMS)
    assert "delete" not in str(caught.value)
    lay_out(folder / "set", FILES)
    assert read_set("set", "", SUMS) == FILES


def test_an_unrelated_ppg_csv_is_not_taken_for_galaxyppgs(folder):
    lay_out(folder, {"my study/ppg.csv": b"time,ppg\n0,1\n"})
    with pytest.raises(MissingDataError, match="no connection") as caught:
        catalogue.records("galaxyppg")
    assert "delete" not in str(caught.value)


def test_offline_names_a_broken_zip_and_the_folder(folder):
    (folder / "set.zip").write_bytes(b"PK\x03\x04")
    with pytest.raises(MissingDataError, match=r"no connection.*set\.zip is cut short.*PPG_DATA"):
        read_set("set", "", SUMS)


def official(folder):
    with h5py.File(folder / "Part_1.mat", "w", userblock_size=512) as file:
        cell = file.create_dataset("Part_1", (2, 1), h5py.ref_dtype)
        for row, signals in enumerate(SIGNALS):
            cell[row, 0] = file.create_dataset(f"#refs#/{row}", data=signals).ref


def official_zipped(folder):
    official(folder)
    zipped(folder / uci.ARCHIVE, {"Part_1.mat": (folder / "Part_1.mat").read_bytes()})
    (folder / "Part_1.mat").unlink()


def kaggle(folder):
    for number, signals in zip((2, 10), SIGNALS, strict=True):
        cell = np.empty((1, 1), object)
        cell[0, 0] = signals.T
        savemat(folder / f"part_{number}.mat", {"p": cell})


def mimic(folder):
    options = {"fmt": ["16"] * 3, "adc_gain": [1] * 3, "baseline": [0] * 3, "write_dir": folder}
    for name, signals in zip("ab", SIGNALS, strict=True):
        wfdb.wrsamp(name, 125, ["x"] * 3, ["II", "ABP", "PLETH"], signals[:, ::-1], **options)
    wfdb.wrsamp("c", 125, ["x"] * 3, ["II", "V", "PLETH"], SIGNALS[0], **options)


@pytest.mark.parametrize("write", [official, official_zipped, kaggle, mimic])
def test_each_form_of_uci(folder, write):
    (folder / uci.NAME).mkdir()
    write(folder / uci.NAME)
    for record, signals in zip(uci.records(uci.files()), SIGNALS, strict=True):
        assert np.array_equal(np.column_stack([record.ppg, record.abp, record.ecg]), signals)


def test_a_broken_wfdb_library_is_not_the_records_fault(folder, monkeypatch):
    mimic(folder)
    lay_out(folder, {"library/wfdb.py": b"raise TypeError('made for an older pandas')"})
    monkeypatch.syspath_prepend(folder / "library")
    monkeypatch.delitem(sys.modules, "wfdb")
    with pytest.raises(InputError, match=r"cannot be imported \(made for an older pandas"):
        list(uci.records([folder / "a.hea"]))


def unrelated_parts(folder):
    lay_out(folder, {"a/part_1.mat": b"notes", "a/Part_2.mat": b"MATLAB, cut short"})
    savemat(folder / "part_1.mat", {"p": np.ones(3)})
    with h5py.File(folder / "Part_7.mat", "w") as file:
        file["x"] = np.ones((9, 3))
    zipped(folder / "a/backup.zip", {"part_3.mat": (folder / "part_1.mat").read_bytes()})


@pytest.mark.parametrize("write", [official, official_zipped, kaggle, mimic])
def test_the_users_own_parts_do_not_stop_uci(folder, write):
    unrelated_parts(folder)
    with pytest.raises(MissingDataError, match=r"no connection.*Kaggle's copy"):
        uci.files()
    write(folder / uci.NAME)
    for _ in range(2):  # the second time, any zip has been unzipped
        assert len(list(uci.records(uci.files()))) == len(SIGNALS)


def test_a_damaged_zip_of_parts_is_named_and_leaves_nothing(folder):
    official(folder)
    part = (folder / "Part_1.mat").read_bytes()
    zipped(folder / "parts.zip", {"Part_1.mat": part, "Part_2.mat": b"second"})
    (folder / "parts.zip").write_bytes((folder / "parts.zip").read_bytes().replace(b"sec", b"SEC"))
    with pytest.raises(InputError, match=r"Part_2\.mat in .*cannot be unzipped"):
        uci.files()
    assert not list((folder / uci.NAME).iterdir())


def test_each_wfdb_folder_has_a_window_cache_of_its_own(tmp_path, monkeypatch):
    record = one("", "patient", 245, 125.0)
    options = {"fmt": ["16"] * 3, "adc_gain": [100] * 3, "baseline": [0] * 3}
    context = Context(cache=tmp_path / "cache")
    found = []
    for name, sbp_mmhg in (("a", 120), ("b", 140)):
        folder = tmp_path / name / uci.NAME
        folder.mkdir(parents=True)
        abp = np.interp(record.abp, [record.abp.min(), record.abp.max()], [70, sbp_mmhg])
        signals = np.column_stack([record.ppg[:, 0] / record.ppg.max(), abp, record.ecg])
        names = ["PLETH", "ABP", "II"]
        wfdb.wrsamp("r", 125, ["x"] * 3, names, signals, write_dir=folder, **options)
        (folder / "r.dat").rename(folder / "signals.bin")
        (folder / "r.hea").write_text(
            (folder / "r.hea").read_text().replace("r.dat", "signals.bin")
        )
        monkeypatch.setenv("PPG_DATA", str(tmp_path / name))
        found.append(ppnet_windows.load(context).labels[:, 1].max())
    assert found == pytest.approx([120, 140], abs=2)


def test_a_cut_part_is_named(folder):
    official(folder)
    (folder / "Part_1.mat").write_bytes((folder / "Part_1.mat").read_bytes()[:9000])
    with pytest.raises(InputError, match=r"Part_1\.mat is cut short"):
        list(uci.records(uci.files()))


def test_bamis_unsigned_counts_become_an_acceleration(folder, monkeypatch):
    upside_down = np.tile(np.uint16([[32768], [32768], [28672]]), 400)
    savemat(folder / "1.mat", {"rawPPG": upside_down, "rawAcc": upside_down, "bpm_ecg": [70]})
    monkeypatch.setattr(bami, "read_set", lambda *_: {"1.mat": (folder / "1.mat").read_bytes()})
    (record,) = bami.load()
    assert (record.accel == [0, 0, -4096]).all()


def test_bamis_calmest_windows_hold_gravity_alone(real):
    for record in real("bami"):
        magnitude = cut(np.linalg.norm(record.accel, axis=1), record.rate_hz)
        assert magnitude[magnitude.std(axis=1).argmin()].mean() == pytest.approx(4096, rel=0.1)


def test_spc_has_20_people_and_3203_windows(real):
    records = real("spc2015")
    assert len({record.person for record in records}) == 20
    assert sum(len(record.labels) for record in records) == 3203


def test_one_months_rows_join_into_the_signal_they_were_cut_from():
    def pulse(time_s):
        return np.sin(2 * np.pi * 1.1 * time_s) + 0.3 * np.sin(2 * np.pi * 3.3 * time_s)

    rows = np.array([pulse(2 * row + np.linspace(0, 7.995, 250)) for row in range(10)])
    joined = one_month.join_rows(rows)
    assert len(joined) == 813
    assert joined == pytest.approx(pulse(np.arange(813) / 31.25), abs=0.002)


def test_one_month_has_five_sittings_of_11_people(real):
    records = real("one_month")
    assert len({(record.person, record.week, record.sitting) for record in records}) == 55
    assert len({record.person for record in records}) == 11
    assert records[0].cuff_mmhg == (117, 89)


def test_perform_af_has_19_of_35_patients_in_fibrillation(real):
    records = real("perform_af")
    assert len({record.person for record in records}) == 35
    assert sum(record.fibrillation for record in records) == 19
    assert sum(record.breathing is not None for record in records) == 26
