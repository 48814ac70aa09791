"""Downloading one file. pooch checks it, tries again, and names it only when it is whole."""

import functools
import logging
import sys
import zipfile
from http import HTTPStatus
from pathlib import Path

import pooch
import requests
from requests.adapters import HTTPAdapter
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn
from urllib3 import BaseHTTPResponse
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from common.datasets.place import ZIP_DAMAGE
from common.errors import MissingDataError, cannot_write

TIMEOUTS_S = (3, 30)  # to connect, and to wait for the next bytes
LONGEST_WAIT_S = 600  # that a busy server may ask for
TRANSFER_RETRIES = 2  # after a cut, or a wrong checksum
CHUNK_BYTES = 2**16
BUSY_STATUSES = (429, 500, 502, 503, 504)


class _NoAnswerError(Exception):
    """The file did not begin to come. pooch does not try again, since `_Retry` already has."""


class _Retry(Retry):
    """Says when it waits for a busy server, and does not wait for hours."""

    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        try:
            wait_s = super().get_retry_after(response) or 0
        except InvalidHeader:
            wait_s = 0
        if wait_s > LONGEST_WAIT_S:
            raise _NoAnswerError(f"the server is busy, and asks for {wait_s / 60:.0f} min")
        wait_s = max(wait_s, self.get_backoff_time())
        if wait_s:
            print(f"The server is busy; trying again in {wait_s:.0f} s.", file=sys.stderr)
        return wait_s


_RETRY = _Retry(
    connect=1,
    read=1,
    other=0,
    status=5,
    status_forcelist=BUSY_STATUSES,
    backoff_factor=2,
    raise_on_status=False,
)


def download(url: str, sha256: str | None, target: Path, remedy: str, label: str = "") -> Path:
    """Fetch `url` to `target`. With no `sha256` it must be a zip, which has its own checksums."""
    pooch.get_logger().setLevel(logging.WARNING)
    name = target.name
    source = pooch.Pooch(target.parent, "", {name: sha256}, {name: url}, TRANSFER_RETRIES)
    transfer = functools.partial(_transfer, label=f"{label} {name}".strip(), is_zip=not sha256)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.fetch(name, downloader=transfer)
        return target
    except _NoAnswerError as error:
        cause = str(error)
    except requests.RequestException:
        cause = "the transfer was cut"
    except ValueError:
        cause = "what came fails its checksum; it may be cut short, or a network's login page"
    except OSError as error:
        raise MissingDataError(str(cannot_write(target, error))) from error
    raise MissingDataError(
        f"{name} is missing and {url} did not give it ({cause}); run again, or {remedy}."
    )


def _transfer(url: str, partial: str, _: pooch.Pooch, label: str, is_zip: bool) -> None:
    """pooch's downloader: write all of `url` to the temporary file `partial`."""
    Path(partial).unlink()  # which only its owner could read
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn())
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with requests.Session() as session, _get(session, url) as response, bar:
        length = response.headers.get("Content-Length", "")
        task = bar.add_task(label, total=int(length) if length.isdecimal() else None)
        with Path(partial).open("wb") as file:
            for chunk in response.iter_content(CHUNK_BYTES):
                bar.advance(task, file.write(chunk))
    if is_zip and not _is_whole_zip(partial):
        raise ValueError(f"{url} gave no whole zip.")


def _get(session: requests.Session, url: str) -> requests.Response:
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=_RETRY))
    try:
        response = session.get(url, timeout=TIMEOUTS_S, stream=True)
    except requests.exceptions.SSLError as error:
        raise _NoAnswerError(
            "no secure connection, or its certificate is not trusted; behind a proxy, set "
            "REQUESTS_CA_BUNDLE"
        ) from error
    except requests.exceptions.ProxyError as error:
        raise _NoAnswerError("the proxy gave no connection") from error
    except (requests.ConnectionError, requests.Timeout) as error:
        raise _NoAnswerError("no connection") from error
    except (OSError, ValueError) as error:  # a bad address, a loop of redirects, a missing bundle
        raise _NoAnswerError(str(error).rstrip(".")) from error
    if response.status_code != HTTPStatus.OK:
        raise _NoAnswerError(f"the server answered {response.status_code} {response.reason}")
    return response


def _is_whole_zip(path: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except ZIP_DAMAGE:
        return False
