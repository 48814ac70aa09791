"""What the fast layers need to be written once for every backend."""

from collections.abc import Callable
from typing import Any, TypeAlias

Tensor: TypeAlias = Any


def backward(gradient: Callable[[Tensor], Tensor]) -> Callable[..., Tensor]:
    """Adapt `gradient(upstream)` to the ways in which `keras.ops.custom_gradient` may call it."""
    return lambda *args, upstream=None: gradient(args[0] if upstream is None else upstream)
