"""A recorded fit's name says what it is: data, settings, split and seed.

The name hashes neither source code nor filtered floats, so it survives a refactor and another
processor's rounding. The method and its version are the folder that holds the fit.
"""

import functools
from collections.abc import Hashable
from typing import Any

import numpy as np

from common.settings import defining_values
from experiments.fits.fold import Fold
from experiments.fits.hashing import digest

HASH_DIGITS = 10


def name_of(fold: Fold) -> str | None:
    """Such as "spc2015/5 settings=… split=… seed=4000", or None if the fit is never recorded."""
    is_the_users = "build" in fold.arguments
    if not (fold.method and fold.data.source) or is_the_users or fold.arguments.get("keep_weights"):
        return None
    split = {name: _portable(value) for name, value in fold.arguments.items() if name != "seed"}
    return (
        f"{fold.data.source} settings={_settings_hash(fold.settings)} "
        f"split={digest(split)[:HASH_DIGITS]} seed={fold.arguments['seed']}"
    )


@functools.cache
def _settings_hash(settings: Hashable) -> str:
    return digest(defining_values(settings))[:HASH_DIGITS]


def _portable(value: Any) -> Any:
    """Indices as plain numbers, whatever the width of this platform's integers."""
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.kind == "f":
        raise TypeError("A recorded fit's arguments cannot hold floats; put them in its data.")
    return value.astype(int).tolist()
