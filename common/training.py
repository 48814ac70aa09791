"""`model.fit` for many short fits: compile once in a process, and start afresh for each fold.

Keras is imported when the first network is built, so a table can read a training function's
record without it.
"""

from __future__ import annotations

import functools
import math
import pkgutil
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from common.errors import InputError
from common.saved import MISMATCH, mismatch_as_input_error

if TYPE_CHECKING:
    import keras

# A function from settings to a compiled model, or its name, such as "ppnet.model:build".
Builder: TypeAlias = "Callable[[Any], keras.Model] | str"
DRAWS_A_LAYER = 2**24  # how far apart two layers' counts of dropout masks start
COMPILED_MODELS = 8  # that a process keeps


def built(build: Builder, settings: Any) -> keras.Model:
    """The plain model that a builder makes."""
    _check_keras_config()
    function = pkgutil.resolve_name(build) if isinstance(build, str) else build
    return function(settings)


class Trainer:
    """Trains the accelerated twin of the compiled model that `build(settings)` returns."""

    def __init__(self, build: Builder, settings: Hashable) -> None:
        from common.fast import accelerate

        self._build = functools.partial(built, build, settings)
        plain = self._build()
        plain.compiled = False  # or Keras would look its loss up by name, and miss a user's own
        self.model = accelerate(plain)
        optimizer = type(plain.optimizer).from_config(plain.optimizer.get_config())
        self.model.compile(optimizer, plain.loss, jit_compile=True)
        optimizer.build(self.model.trainable_variables)
        self._fresh_optimizer = [np.array(variable.numpy()) for variable in optimizer.variables]

    def reset(self, seed: int) -> None:
        """Set the weights, the optimiser and the dropout streams from `seed` alone."""
        from common import first_weights

        with first_weights.drawn_from(seed):
            self.model.set_weights(self._build().get_weights())
        self.model.optimizer.set_weights(self._fresh_optimizer)
        for place, layer in enumerate(self.model.layers):
            if hasattr(layer, "seed_generator"):
                layer.seed_generator.state.assign([seed, place * DRAWS_A_LAYER])

    def step(self, x: np.ndarray, y: np.ndarray, weight: np.ndarray | None = None) -> float:
        """Take one step of the optimiser and return the batch's loss."""
        return float(self.model.train_on_batch(x, y, weight))

    def epochs(
        self,
        x: np.ndarray,
        y: np.ndarray,
        *,
        epochs: int,
        batch_size: int,
        seed: int,
        weight: np.ndarray | None = None,
    ) -> Iterator[float]:
        """Train on `full_batches`, yielding each epoch's mean loss as it ends."""
        for batches in full_batches(len(x), batch_size, epochs, seed):
            losses = []
            for rows in batches:
                batch_weight = None if weight is None else weight[rows]
                losses.append(self.step(x[rows], y[rows], batch_weight))
            yield float(np.mean(losses))

    def predict(self, x: np.ndarray, batch_size: int = 64) -> np.ndarray:
        """Predict in batches padded to one size, since XLA compiles anew for each size."""
        size = 1 if len(x) == 1 else batch_size
        batches = np.resize(np.arange(len(x)), (math.ceil(len(x) / size), size))
        outputs = [self.model.predict_on_batch(x[rows]) for rows in batches]
        return np.concatenate(outputs)[: len(x)]

    def plain_model(self) -> keras.Model:
        """The model as `build` makes it, with the trained weights."""
        plain = self._build()
        plain.set_weights(self.model.get_weights())
        return plain


_trainers: OrderedDict[Hashable, Trainer] = OrderedDict()  # by graph, the last used at the end


def fresh_trainer(build: Builder, settings: Hashable, seed: int) -> Trainer:
    """This process's trainer for `build(settings)`, reset to `seed`. Not for use across threads.

    Settings that give the same graph, such as two numbers of epochs, share one compilation.
    """
    graph = _graph(build, settings)
    if graph not in _trainers:
        _trainers[graph] = Trainer(build, settings)
    _trainers.move_to_end(graph)
    if len(_trainers) > COMPILED_MODELS:
        _trainers.popitem(last=False)
    _trainers[graph].reset(seed)
    return _trainers[graph]


@functools.lru_cache(maxsize=256)
def _graph(build: Builder, settings: Hashable) -> Hashable:
    """The layers, their wiring, the optimiser and the loss, without the names that Keras counts."""
    import keras

    def unnamed(part: Any) -> str:
        return repr((type(part), part.get_config() | {"name": ""}))

    model = built(build, settings)
    place_of: dict[int, int] = {}  # each tensor's number, in the order in which they are made
    steps = []
    for operation in model.operations:
        reads = [place_of.get(id(tensor)) for tensor in keras.tree.flatten(operation.input)]
        steps.append((unnamed(operation), *reads))
        for tensor in keras.tree.flatten(operation.output):
            place_of[id(tensor)] = len(place_of)
    return build, *steps, unnamed(model.optimizer), repr(model.loss)


def full_batches(count: int, batch_size: int, epochs: int, seed: int) -> Iterator[np.ndarray]:
    """Yield each epoch's shuffled rows, (steps, batch_size).

    Rows that do not fill a last batch open the next epoch, so that every batch has one shape.
    """
    rng = np.random.default_rng(seed)
    size = min(batch_size, count)
    waiting = np.empty(0, int)
    for _ in range(epochs):
        order = np.concatenate([waiting, rng.permutation(count)])
        used = len(order) // size * size
        waiting = order[used:]
        yield order[:used].reshape(-1, size)


def named_weights(model: keras.Model) -> dict[str, np.ndarray]:
    """A model's weights under names that sort in order, as a fold's result holds them."""
    return {f"weight_{place:03}": array for place, array in enumerate(model.get_weights())}


def restored(network: Builder, settings: Hashable, weights: list[np.ndarray]) -> keras.Model:
    """The uncompiled model that `network(settings)` returns, with saved weights."""
    import keras

    # A file's settings could ask for any size, so the weights get memory only if the shapes agree.
    scope = keras.StatelessScope(initialize_variables=False)
    try:
        with mismatch_as_input_error(), scope:
            model = built(network, settings)
            if [slot.shape for slot in model.weights] != [array.shape for array in weights]:
                raise InputError(MISMATCH)
            scope.initialize_variables = True
    except InputError:
        keras.utils.clear_session()  # or the next model that is built would give them memory
        raise
    model.set_weights(weights)
    return model


def _check_keras_config() -> None:
    """`common.backend` sees to this, unless Keras was imported first."""
    import keras

    if (keras.config.image_data_format(), keras.config.floatx()) != ("channels_last", "float32"):
        raise InputError(
            "The networks need channels_last and float32, which Keras is not set to; "
            "import ppgref before keras."
        )


def infer(model: keras.Model, x: np.ndarray, batch_size: int = 256) -> np.ndarray:
    """A plain model's outputs, without compiling it."""
    import keras

    parts = [model(x[first : first + batch_size]) for first in range(0, len(x), batch_size)]
    return np.concatenate([keras.ops.convert_to_numpy(part) for part in parts])
