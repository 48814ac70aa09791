import hashlib
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import h5py
import numpy as np
import pytest
import wfdb
from scipy.io import savemat

from common.datasets import download, people, uci
from common.datasets.locate import read_set
from common.errors import InputError, MissingDataError

FILES = {"one/a.mat": b"first" * 99, "two/a.mat": b"second" * 99, "two/b.mat": b"third" * 99}
SUMS = {path: hashlib.sha256(content).hexdigest() for path, content in FILES.items()}
SIGNALS = [np.random.default_rng(n).uniform(1, 100, (500 + n, 3)).round() for n in range(2)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PPG_DATA", str(tmp_path))
    monkeypatch.setattr(download, "PAUSES_S", (0, 0))
    return tmp_path


@pytest.fixture
def server(monkeypatch):
    """Serves `FILES` on loopback, after spoiling as many answers as `faults` lists."""
    faults = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content, fault = FILES[self.path.removeprefix("/set/")], faults and faults.pop()
            self.send_response(503 if fault == "busy" else 200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write({"cut": content[:9], "wrong": content[::-1]}.get(fault or "", content))

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, daemon=True).start()
        monkeypatch.setenv("PPG_MIRROR", f"http://127.0.0.1:{http.server_port}")
        yield faults
        http.shutdown()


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


def test_an_altered_file_is_named_and_left_alone(folder, server):
    lay_out(folder / "set", FILES | {"two/b.mat": b"thi"})
    with pytest.raises(InputError, match=r"b\.mat is cut short or altered.*delete it"):
        read_set("set", "", SUMS)
    assert (folder / "set/two/b.mat").read_bytes() == b"thi"


@pytest.mark.parametrize("fault", ["busy", "cut", "wrong"])
def test_a_download_is_retried(folder, server, fault):
    server += [fault] * 2
    assert read_set("set", "", SUMS) == FILES
    assert (folder / "set/one/a.mat").read_bytes() == FILES["one/a.mat"]


def test_a_bad_download_leaves_no_file(folder, server):
    server += ["wrong"] * 3
    with pytest.raises(MissingDataError, match="checksum"):
        read_set("set", "", SUMS)
    assert not [path for path in folder.rglob("*") if path.is_file()]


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


def test_a_cut_part_is_named(folder):
    official(folder)
    (folder / "Part_1.mat").write_bytes((folder / "Part_1.mat").read_bytes()[:9000])
    with pytest.raises(InputError, match=r"Part_1\.mat is cut short"):
        list(uci.records(uci.files()))


def test_a_folder_for_each_person(folder):
    wave = "\n".join(f"{x:.3f}" for x in np.sin(np.arange(4000) / 30)).encode()
    lay_out(folder, {"ann/1.txt": wave, "ann/2.txt": wave, "bo/1.txt": wave, "notes.txt": b"hi"})
    found = people.load(folder, fallback_hz=200)
    assert [(r.person, r.rate_hz) for r in found] == [("ann", 200), ("ann", 200), ("bo", 200)]
    with pytest.raises(InputError, match=r"1\.txt.*--rate"):
        people.load(folder)


def test_spc_has_20_people_and_3203_windows(real):
    records = real("spc2015")
    assert len({record.person for record in records}) == 20
    assert sum(len(record.labels) for record in records) == 3203
