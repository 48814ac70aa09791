"""Downloads, from a server on loopback that spoils its answers as each test asks."""

import hashlib
import io
import os
import shutil
import ssl
import subprocess
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

from common.datasets import download
from common.datasets.download import CHUNK_BYTES
from common.datasets.locate import read_set
from common.errors import MissingDataError

_buffer = io.BytesIO()
with zipfile.ZipFile(_buffer, "w") as _archive:
    _archive.writestr("noise", np.random.default_rng(0).bytes(6 * CHUNK_BYTES))
CONTENT = _buffer.getvalue()
SHA256 = hashlib.sha256(CONTENT).hexdigest()
WITH_AND_WITHOUT_CHECKSUM = pytest.mark.parametrize("sha256", [SHA256, None], ids=["sum", "none"])


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        fault = self.server.faults.pop(0) if self.server.faults else ""
        self.server.requests += 1
        if isinstance(fault, tuple):
            return self.answer(*fault)
        bodies = {
            "": CONTENT,
            "page": b"<!DOCTYPE html><p>Please log in",
            "cut": CONTENT[:CHUNK_BYTES],
            "cut unseen": CONTENT[:CHUNK_BYTES],
            "wrong": CONTENT[:999] + b"x" + CONTENT[1000:],
        }
        headers = {"Content-Length": len(CONTENT)} if fault in ("", "cut") else {}
        self.answer(200, headers, bodies[fault])

    def answer(self, status, headers, body=b""):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """`faults` spoil the next answers, and `pauses` are noted and skipped."""
    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        http.faults = []
        http.requests = 0
        http.pauses = []
        http.target = tmp_path / "data" / "set.zip"
        http.url = f"http://127.0.0.1:{http.server_port}"
        http.fetch = lambda sha256=SHA256: download.download(
            f"{http.url}/set.zip", sha256, http.target, "copy it"
        ).read_bytes()
        clock = SimpleNamespace(sleep=http.pauses.append, time=time.time)
        monkeypatch.setattr("pooch.core.time", clock)
        monkeypatch.setattr("urllib3.util.retry.time", clock)
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.shutdown()


def test_a_set_is_downloaded_with_the_usual_permissions(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PPG_MIRROR", server.url)
    monkeypatch.setenv("PPG_DATA", str(tmp_path))
    (tmp_path / "a.bin").write_text("The user's own file of the same name.")
    assert read_set("set", "", {"in/a.bin": SHA256}) == {"in/a.bin": CONTENT}
    assert [path.name for path in (tmp_path / "set/in").iterdir()] == ["a.bin"]
    assert (tmp_path / "set/in/a.bin").stat().st_mode == (tmp_path / "a.bin").stat().st_mode


def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(server):
    in_two_minutes = formatdate(time.time() + 120, usegmt=True)
    asked = ["45", in_two_minutes, "soon"]
    server.faults += [(429, {"Retry-After": value}) for value in asked] + [(503, {})]
    assert server.fetch() == CONTENT
    assert server.pauses == pytest.approx([45, 120, 8, 16], rel=0.2)


@pytest.mark.parametrize(
    ("fault", "cause", "tries"),
    [
        ((429, {}), "429 Too Many", 6),
        ((429, {"Retry-After": "3600"}), "asks for 60 min", 1),
        ((404, {}), "404 Not Found", 1),
        ((500, {}), "500", 6),
        ("page", "login page", 3),
        ("cut", "was cut", 3),
        ("cut unseen", "cut short", 3),
        ("wrong", "checksum", 3),
    ],
)
@WITH_AND_WITHOUT_CHECKSUM
def test_a_failure_names_its_cause_and_keeps_nothing(server, fault, cause, tries, sha256):
    server.faults += [fault] * 9
    with pytest.raises(MissingDataError, match=rf"({cause}).*run again.*copy it"):
        server.fetch(sha256)
    assert server.requests == tries
    assert not list(server.target.parent.iterdir())


@WITH_AND_WITHOUT_CHECKSUM
def test_a_spoilt_transfer_is_begun_again(server, sha256):
    server.faults += ["cut", "wrong"]
    assert server.fetch(sha256) == CONTENT


def test_two_runs_may_download_a_file_at_once(server):
    with ThreadPoolExecutor() as threads:
        assert list(threads.map(server.fetch, [SHA256] * 2)) == [CONTENT] * 2
    assert list(server.target.parent.iterdir()) == [server.target]


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_a_bad_certificate_is_named(server, tmp_path):
    pem = tmp_path / "self-signed.pem"
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
    subprocess.run([*command, "-keyout", pem, "-out", pem], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pem)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    server.url = server.url.replace("http", "https")
    with pytest.raises(MissingDataError, match="certificate is not trusted"):
        server.fetch()


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_disk_is_named(server):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2 * CHUNK_BYTES, before[1]))
    try:
        with pytest.raises(MissingDataError, match="free some space"):
            server.fetch()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert not list(server.target.parent.iterdir())
