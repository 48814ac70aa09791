"""A user's network in place of the paper's: `--model mine.py:build`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from common.backend import quiet
from common.errors import InputError
from common.training import Builder, built
from experiments.fits import Fold, Plan

if TYPE_CHECKING:
    import keras

DEFAULT_FUNCTION = "build"


@dataclass(frozen=True)
class OwnNetwork:
    """A builder that carries its file's text, so that it keys the cache and reaches any worker."""

    file: str
    function: str
    source: str

    @classmethod
    def named(cls, name: str) -> OwnNetwork:
        """From "mine.py:build", or "mine.py"."""
        stem, suffix, function = name.rpartition(".py")
        path = Path(stem + suffix)
        if not suffix or not path.is_file():
            raise InputError(f"{name} names no Python file; give one, as in mine.py:build.")
        function = function.removeprefix(":") or DEFAULT_FUNCTION
        return cls(str(path), function, path.read_text(encoding="utf-8-sig"))

    def __str__(self) -> str:
        return f"{self.file}:{self.function}"

    def __call__(self, settings: Any) -> keras.Model:
        scope: dict[str, Any] = {"__name__": __name__, "__file__": self.file}
        try:
            exec(compile(self.source, self.file, "exec", dont_inherit=True), scope)
            model = scope[self.function](settings) if self.function in scope else None
        except Exception as error:
            cause = f"{type(error).__name__}: {error}".splitlines()[0]
            raise InputError(f"{self} fails ({cause}); mend it.") from error
        if self.function not in scope:
            raise InputError(f"{self.file} has no function {self.function}; name one that it has.")
        return as_graph(model, str(self))


def as_graph(model: Any, name: str) -> keras.Model:
    """A user's compiled model, Sequential or not, as the functional one that we train."""
    import keras

    if not isinstance(model, keras.Model) or getattr(model, "optimizer", None) is None:
        raise InputError(f"{name} must give a Keras model on which `compile` was called.")
    if not getattr(model, "inputs", None):
        raise InputError(f"{name} has no fixed input; begin the model with `keras.Input`.")
    graph = keras.Model(_lone(model.inputs), _lone(model.outputs), name=model.name)
    graph.compile(model.optimizer, model.loss)
    return graph


def check_shapes(own: Builder, papers: str, settings: Any) -> None:
    """A user's network must take and give what the paper's does."""
    with quiet():
        yours = built(own, settings)
        theirs = built(papers, settings)
    if (yours.input_shape, yours.output_shape) != (theirs.input_shape, theirs.output_shape):
        raise InputError(
            f"Your network takes {yours.input_shape} and gives {yours.output_shape}; here it must "
            f"take {theirs.input_shape} and give {theirs.output_shape}."
        )


def _lone(tensors: list[Any]) -> Any:
    return tensors[0] if len(tensors) == 1 else tensors


def put_into(plan: Plan, own: OwnNetwork) -> Plan:
    """The same plan, with `own` in each fold that lets its network be replaced."""
    checked = set()
    for fit_set in plan:
        folds = []
        for fold in fit_set.folds:
            if not is_replaceable(fold):
                folds.append(fold)
                continue
            assert fold.method
            needs = (fold.method.network, fold.settings)
            if needs not in checked and not fit_set.borrowed:
                check_shapes(own, *needs)
                checked.add(needs)
            folds.append(replace(fold, arguments=fold.arguments | {"build": own}))
        fit_set.folds = folds
        yield fit_set


def is_replaceable(fold: Fold) -> bool:
    return bool(fold.method and fold.method.network)
