"""The networks of the poster's table: each domain, with and without records 1 to 6."""

from dataclasses import replace
from typing import NamedTuple

from common.archive import Arrays
from experiments.context import Context
from experiments.fits import Fits, FitSet, Plan
from experiments.lowpower import folds, profiles
from lowpower_hr.settings import Settings

DOMAINS = ("frequency", "time")


class Network(NamedTuple):
    settings: Settings
    with_real: bool  # whether records 1 to 6 were in training
    control: bool  # shorter than the main one, to show what those records add
    trained: Arrays
    seed: int = 0

    @property
    def name(self) -> str:
        data = "with 1-6" if self.with_real else "synthetic only"
        return f"{self.settings.domain}, {data}" + (", short" if self.control else "")

    @property
    def main(self) -> bool:
        """Whether this is the network that is set against its domain's published figures."""
        return self.with_real and not self.control

    @property
    def scale(self) -> str:
        """Examples × epochs."""
        return f"{self.settings.examples:,} × {self.settings.epochs}"

    @property
    def shortened(self) -> bool:
        return (self.settings.examples, self.settings.epochs) != folds.FULL


def _planned(context: Context, domain: str) -> list[Network]:
    """A domain's main network at each seed, and those that show what records 1 to 6 add."""
    settings = folds.scaled(context, domain)
    seeds = context.pick(profiles.SEEDS) if domain == "frequency" else 1
    main = Network(settings, with_real=True, control=False, trained={}, seed=context.seed)
    planned = [main._replace(seed=context.seed + repeat) for repeat in range(seeds)]
    if context.profile in profiles.WITH_A_SHORT_PAIR[domain]:
        short = folds.scaled(replace(context, profile="quick"), domain)
        control = main._replace(settings=short, control=True)
        planned += [control, control._replace(with_real=False)]
    elif context.profile != "demo":
        planned.append(main._replace(with_real=False))
    return planned


def fit_sets(context: Context) -> Plan:
    data = folds.packed(context)
    for domain in DOMAINS:
        planned = _planned(context, domain)
        fits = [folds.whole(context, data, n.settings, n.with_real, n.seed) for n in planned]
        yield FitSet(f"The poster's {domain}-domain networks", fits, planned)


def trained(fits: Fits) -> list[Network]:
    """Each network's `trained` is what `lowpower_hr.protocol.fit` returns for `folds.records`."""
    networks = []
    for fit_set in fits.values():
        networks += [network._replace(trained=arrays) for network, arrays in fit_set.finished]
    return networks
