"""`ppgref retrain`: the shipped models."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from common.errors import InputError
from ppgref.cli.options import Cache, Profile, Seed, Workers
from ppgref.outputs import check_model


class Shipped(StrEnum):
    tracker = "tracker"
    ppnet = "ppnet"
    lowpower = "lowpower"
    cornet = "cornet"


def retrain(
    name: Shipped,
    output: Annotated[Path, Option("--output", "-o", help="The model file to write.")],
    profile: Annotated[Profile, Option(help="How much to run.")] = Profile.standard,
    seed: Seed = 0,
    workers: Workers = None,
    cache: Cache = None,
) -> None:
    """Train one of the shipped models again, from the public data."""
    from experiments import shipped
    from experiments.context import Context
    from experiments.fits import Runner, Supply
    from experiments.fits.machine import RESULTS
    from experiments.fits.recorded.store import RecordedFits

    if profile is Profile.check:
        raise InputError("Recorded fits hold no weights; give another --profile.")
    check_model(output, name.value)
    runner = Runner(cache or Path("out/folds"), workers)
    context = Context(profile.value, seed=seed, cache=runner.cache)
    shipped.retrain(name.value, context, Supply(runner, RecordedFits(RESULTS / "fits")), output)
    print(f"Saved {output}")
