"""The public data sets by name."""

import importlib
from collections.abc import Iterable

from common.datasets.record import Record
from common.errors import InputError

_MODULES = {
    "spc2015": "spc",
    "uci_cuffless": "uci",
    "bidmc": "bidmc",
    "bami": "bami",
    "wrist": "wrist",
    "galaxyppg": "galaxy",
    "wesad": "wesad",
    "one_month": "one_month",
    "perform_af": "perform_af",
}
NAMES = tuple(_MODULES)


def records(name: str) -> Iterable[Record]:
    """A set's records. Those of uci_cuffless come one at a time."""
    if name not in _MODULES:
        raise InputError(f"There is no data set {name!r}; give one of {', '.join(NAMES)}.")
    module = importlib.import_module(f"common.datasets.{_MODULES[name]}")
    return module.records(module.files()) if name == "uci_cuffless" else module.load()
