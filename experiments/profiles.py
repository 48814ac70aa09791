"""How much of a table's training each profile runs."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")
CHECK = "check"


@dataclass(frozen=True, kw_only=True)
class ByProfile(Generic[T]):
    """A value for each profile. `check` is what gets recorded: as `paper`, unless it is given."""

    demo: T
    quick: T
    standard: T
    paper: T
    check: T | None = None

    def at(self, profile: str) -> T:
        if profile == CHECK:
            return self.paper if self.check is None else self.check
        value: T = getattr(self, profile)
        return value
