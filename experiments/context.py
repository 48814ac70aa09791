"""What a target is asked for: a profile, a source of data, a seed and any changed settings."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from common.backend import quiet
from common.datasets import catalogue
from common.datasets.record import Record
from common.training import built
from experiments.changes import open_fields
from experiments.own_network import OwnNetwork, check_shapes
from experiments.profiles import ByProfile

T = TypeVar("T")


def _no_reader(folder: Path, fallback_hz: float) -> list[Record]:
    raise ValueError(f"This context was handed no reader for {folder}.")


@dataclass(frozen=True, eq=False)
class Context:
    """A context is equal only to itself, so `functools.lru_cache` can keep what is made from it."""

    profile: str = "quick"
    synthetic: bool = False
    seed: int = 0
    changes: dict[str, Any] = field(default_factory=dict)  # to the paper's settings
    network: OwnNetwork | None = None  # in place of the paper's
    edited: tuple[str, ...] = ()  # the paper's files that the user has changed
    pj_per_mac: float | None = None
    cohort: Path | None = None
    read_cohort: Callable[[Path, float], list[Record]] = _no_reader  # with a fallback rate
    cache: Path = Path("out/folds")
    workers: int | None = None
    loaded: dict[str, list[Record]] = field(default_factory=dict)  # the data sets read so far

    @property
    def is_changed(self) -> bool:
        """Whether this is something else than the paper's method."""
        return bool(self.changes or self.network or self.edited)

    def settings(self, default: T) -> T:
        """A paper's settings, with the user's changes."""
        names = open_fields(type(default))
        changed = {name: value for name, value in self.changes.items() if name in names}
        return replace(default, **changed)  # type: ignore[type-var]

    def built(self, network: str, settings: Any) -> Any:
        """The Keras model that the builder `network` makes, or the user's in its place."""
        if self.network:
            check_shapes(self.network, network, settings)
        with quiet():
            return built(self.network or network, settings)

    def pick(self, values: ByProfile[T]) -> T:
        """The value for this run's profile."""
        return values.at(self.profile)

    def records(self, name: str) -> list[Record]:
        """A public data set, or its simulated likeness."""
        if name not in self.loaded:
            if self.synthetic:
                from common.simulator.cohorts import likeness

                self.loaded[name] = likeness(name, small=self.profile == "demo")
            else:
                self.loaded[name] = list(catalogue.records(name))
        return self.loaded[name]
