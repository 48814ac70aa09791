"""Downloading one file, with a checksum, a progress bar and retries."""

import time
from pathlib import Path

import pooch
import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from common.errors import MissingDataError

PAUSES_S = (0.5, 1.5)
TIMEOUTS_S = (3, 30)  # to connect, and to wait for the next bytes


class _Bar:
    """The part of tqdm's interface that pooch calls, drawn by Rich."""

    def __init__(self, progress: Progress, name: str) -> None:
        self.progress, self.task, self.total = progress, progress.add_task(name), 0

    def update(self, amount: int) -> None:
        self.progress.update(self.task, total=self.total or None, advance=amount)

    def reset(self) -> None:
        self.progress.reset(self.task)

    def close(self) -> None:
        self.progress.remove_task(self.task)


def download(url: str, sha256: str | None, target: Path, remedy: str, label: str = "") -> Path:
    """Fetch `url` to `target`, which appears only when it is whole."""
    pooch.get_logger().setLevel("ERROR")
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn())
    for pause_s in (*PAUSES_S, 0):
        with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
            bar = _Bar(progress, f"{label} {target.name}".strip())
            fetch = pooch.HTTPDownloader(progressbar=bar, timeout=TIMEOUTS_S, chunk_size=2**16)
            try:
                return Path(pooch.retrieve(url, sha256, target.name, target.parent, None, fetch))
            except requests.HTTPError as error:
                cause = f"the server answered {getattr(error.response, 'status_code', 'badly')}"
            except requests.RequestException:
                cause = "no connection"
            except ValueError:
                cause = "the download failed its checksum"
            except OSError as error:
                cause = f"{target.parent} cannot be written: {error.strerror}"
        time.sleep(pause_s)
    raise MissingDataError(f"{target.name} is missing and {url} gave nothing ({cause}); {remedy}.")
