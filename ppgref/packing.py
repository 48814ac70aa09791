"""A user's model as text, which reaches any worker and keys the cache."""

import base64
import copy
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cloudpickle

from common.errors import InputError
from experiments.own_network import as_graph
from ppgref.shadowing import PACKAGES

OURS = (*PACKAGES, "experiments", "ppgref")


@dataclass(frozen=True)
class Packed:
    """Only ever made and opened by one call of `evaluate`; it is never stored."""

    pickled: str
    code: str  # a hash of what the pickle only refers to

    @classmethod
    def of(cls, model: Any) -> "Packed":
        library = sys.modules.get(type(model).__module__.partition(".")[0])
        code = hashlib.sha256(str(getattr(library, "__version__", "")).encode())
        for path in sorted(_users_modules()):
            code.update(path.read_bytes())
        return cls(base64.b64encode(cloudpickle.dumps(model)).decode(), code.hexdigest())

    def opened(self) -> Any:
        return cloudpickle.loads(base64.b64decode(self.pickled))

    def __call__(self, settings: Any) -> Any:
        """As a builder of a Keras model."""
        return as_graph(self.opened()(settings), "Your function")


def _users_modules() -> Iterator[Path]:
    """The files that are imported and not installed. The script itself is pickled by value."""
    installed = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if not file or name.partition(".")[0] in (*OURS, "__main__", "__mp_main__"):
            continue
        path = Path(file)
        if not any(map(path.is_relative_to, installed)) and path.is_file():
            yield path


def builder_of(model: Any) -> Any:
    """A function that builds a compiled Keras model again, with new weights."""
    import keras

    graph = as_graph(model, "The estimator")
    own_objects: dict[str, Any] = {}
    for layer in _layers(graph):
        own_objects[type(layer).__name__] = type(layer)
        if isinstance(layer, keras.layers.Lambda):  # whose configuration loses its globals
            own_objects[f"function of {layer.name}"] = layer.function
        elif callable(activation := getattr(layer, "activation", None)):
            own_objects[getattr(activation, "__name__", "")] = activation
    loss = graph.loss
    if isinstance(loss, keras.losses.Loss):
        loss = partial(type(loss).from_config, loss.get_config())
    optimizer = partial(type(graph.optimizer).from_config, graph.optimizer.get_config())
    try:
        config = graph.get_config()
    except (TypeError, NotImplementedError) as error:
        raise InputError(
            "Keras cannot copy a layer of this model; give a function `build(settings)` that "
            "makes the model."
        ) from error
    return partial(_built_again, _portable(config), own_objects, optimizer, loss)


def _layers(model: Any) -> Iterator[Any]:
    for layer in getattr(model, "layers", ()):
        yield layer
        yield from _layers(layer)


def _portable(config: Any) -> Any:
    """With each Lambda's function by name, and no address in memory to spoil the cache's key."""
    if isinstance(config, list):
        return list(map(_portable, config))
    if not isinstance(config, dict):
        return config
    portable = {key: _portable(each) for key, each in config.items() if key != "shared_object_id"}
    if portable.get("class_name") == "Lambda":
        portable["config"]["function"] = f"function of {portable['config']['name']}"
    return portable


def _built_again(
    config: dict[str, Any], own_objects: dict[str, Any], optimizer: Any, loss: Any, _settings: Any
) -> Any:
    import keras

    with keras.saving.custom_object_scope(own_objects):
        model = keras.Model.from_config(copy.deepcopy(config))
    model.compile(optimizer(), loss() if isinstance(loss, partial) else loss)
    return model
