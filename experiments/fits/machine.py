"""What a run records about the code and the machine that made it."""

import functools
import os
import platform
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from common.backend.keras_json import chosen_backend

ROOT = Path(__file__).resolve().parents[2]
# The recorded results are at the top of a checkout, and inside this package once installed.
_INSTALLED_RESULTS = ROOT / "experiments" / "results"
RESULTS = _INSTALLED_RESULTS if _INSTALLED_RESULTS.is_dir() else ROOT / "results"

# Python that prints how many GPUs each backend can use.
_COUNT_GPUS = {
    "tensorflow": "import tensorflow; print(len(tensorflow.config.list_physical_devices('GPU')))",
    "jax": "import jax; print(sum(device.platform == 'gpu' for device in jax.devices()))",
}


def _output(*command: str) -> str:
    if not shutil.which(command[0]):
        return ""
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    return done.stdout.strip() if done.returncode == 0 else ""


@functools.cache
def about() -> dict[str, str]:
    """The commit, the versions of the numerical libraries, and the processor."""
    libraries = (chosen_backend(), "keras", "numpy", "scipy")
    versions = [f"Python {platform.python_version()}"]
    versions += [f"{name} {metadata.version(name)}" for name in libraries]
    return {
        "commit": _commit() or "unknown",
        "versions": ", ".join(versions),
        "hardware": f"{_processor()} ({platform.machine()})",
    }


def _commit() -> str:
    if not (ROOT / ".git").exists():
        return ""
    git = ("git", "-C", str(ROOT))
    changed = _output(*git, "status", "--porcelain", "--", "*.py")
    return _output(*git, "rev-parse", "--short", "HEAD") + ("-modified" if changed else "")


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*:\s*(.+)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.processor()


def gpus() -> list[str]:
    """The NVIDIA GPUs that the backend can train on, as `CUDA_VISIBLE_DEVICES` names them."""
    listed = sum(line.startswith("GPU") for line in _output("nvidia-smi", "-L").splitlines())
    if not listed or chosen_backend() not in _COUNT_GPUS:
        return []
    # Only the backend knows: CUDA's packages may have been installed for another library.
    answer = _output(sys.executable, "-c", _COUNT_GPUS[chosen_backend()]).split()
    usable = int(answer[-1]) if answer else 0
    visible = os.environ.get("CUDA_VISIBLE_DEVICES", ",".join(map(str, range(listed))))
    return visible.split(",")[:usable]
