"""The four networks of the poster's table: each domain, with and without records 1 to 6."""

from typing import NamedTuple

from common.archive import Arrays
from experiments.context import Context
from experiments.lowpower_tables import folds
from lowpower_hr.settings import Settings

DOMAINS = ("frequency", "time")


class Network(NamedTuple):
    settings: Settings
    with_real: bool  # whether records 1 to 6 were in training
    trained: Arrays
    start: Settings | None = None  # of the synthetic-only network, if this one goes on from it

    @property
    def name(self) -> str:
        return f"{self.settings.domain}, {'with 1-6' if self.with_real else 'synthetic only'}"

    @property
    def scale(self) -> str:
        """Examples × epochs, of each stage."""
        stages = [own for own in (self.start, self.settings) if own]
        return " + ".join(f"{own.examples:,} × {own.epochs}" for own in stages)

    @property
    def shortened(self) -> bool:
        return (self.settings.examples, self.settings.epochs) != folds.FULL


def train(context: Context) -> list[Network]:
    """Where time is short, one long time-domain fit serves both of its rows."""
    shared = context.profile in ("quick", "standard")
    wanted = [
        (folds.scaled(context, domain), real)
        for domain in reversed(DOMAINS)  # the longest fit first
        for real in ((True,) if context.profile == "demo" else (True, False))
        if not (shared and real and domain == "time")
    ]
    fits = [folds.training(context, *own) for own in wanted]
    found = [Network(*own, got) for own, got in context.run(wanted, fits, "The poster's networks")]
    for first in [own for own in found if shared and own.settings.domain == "time"]:
        second = folds.continued(first.settings)
        fit = folds.training(context, second, with_real=True, start=first.trained)
        for _, got in context.run([fit], [fit], "The time-domain network, with records 1 to 6"):
            found.append(Network(second, True, got, first.settings))
    return sorted(found, key=lambda own: (own.settings.domain, not own.with_real))
