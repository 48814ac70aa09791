"""The networks of the poster's table: as stated and extended, with and without records 1 to 6."""

from dataclasses import replace
from typing import NamedTuple

from common.archive import Arrays
from experiments.context import Context
from experiments.fits import Fits, FitSet, Plan
from experiments.lowpower import folds, profiles
from experiments.report import protocols
from lowpower_hr.settings import Settings


class Network(NamedTuple):
    settings: Settings
    seed: int
    trained: Arrays
    main: bool = False  # whether it is set against its domain's published figures
    extended: bool = False  # whether it has `folds.EXTENSION`
    with_real: bool = True  # whether records 1 to 6 were in training
    control: bool = False  # one of a shorter pair, which shows what those records add

    @property
    def name(self) -> str:
        parts = [self.settings.domain, "with 1-6" if self.with_real else "synthetic only"]
        if self.extended:
            parts.append(protocols.EXTENDED)
        if self.control:
            parts.append("short")
        return ", ".join(parts)

    @property
    def scale(self) -> str:
        """Examples × epochs."""
        return f"{self.settings.examples:,} × {self.settings.epochs}"

    @property
    def shortened(self) -> bool:
        return (self.settings.examples, self.settings.epochs) != folds.FULL


def _frequency_domain(context: Context) -> list[Network]:
    """The network as stated, which is judged, and our extension, each at every seed."""
    stated = Network(folds.as_stated(context, "frequency"), context.seed, {}, main=True)
    ours = Network(folds.extended(context, "frequency"), context.seed, {}, extended=True)
    seeds = range(context.seed, context.seed + context.pick(profiles.SEEDS))
    planned = [network._replace(seed=seed) for network in (stated, ours) for seed in seeds]
    return planned + _to_compare_with(context, ours)


def _time_domain(context: Context) -> list[Network]:
    """As stated at the poster's scale. A shorter run gets no verdict, and has our extension."""
    network = Network(folds.as_stated(context, "time"), context.seed, {}, main=True)
    if context.pick(profiles.TIME) != folds.FULL:
        network = network._replace(settings=folds.extended(context, "time"), extended=True)
    return [network, *_to_compare_with(context, network)]


def _to_compare_with(context: Context, network: Network) -> list[Network]:
    """The further networks that show what records 1 to 6 add to this one."""
    domain = network.settings.domain
    network = network._replace(main=False)
    if context.profile in profiles.WITH_A_SHORT_PAIR[domain]:
        short = folds.extended(replace(context, profile="quick"), domain)
        control = network._replace(settings=short, control=True)
        return [control, control._replace(with_real=False)]
    if context.profile == "demo":
        return []
    return [network._replace(with_real=False)]


def fit_sets(context: Context) -> Plan:
    data = folds.packed(context)
    by_domain = {"frequency": _frequency_domain(context), "time": _time_domain(context)}
    for domain, planned in by_domain.items():
        fits = [folds.whole(context, data, n.settings, n.with_real, n.seed) for n in planned]
        yield FitSet(f"The poster's {domain}-domain networks", fits, planned)


def trained(fits: Fits) -> list[Network]:
    """Each network's `trained` is what `lowpower_hr.protocol.fit` returns for `folds.records`."""
    networks = []
    for fit_set in fits.values():
        networks += [network._replace(trained=arrays) for network, arrays in fit_set.finished]
    return networks
