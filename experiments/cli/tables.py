"""Commands that make and gather the papers' tables."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from experiments.targets import GROUPS, TARGETS


class Profile(StrEnum):
    demo = "demo"
    quick = "quick"
    standard = "standard"
    paper = "paper"


class Source(StrEnum):
    real = "real"
    synthetic = "synthetic"


Out = Annotated[Path, Option(help="Folder for what a run writes.")]
Cache = Annotated[
    Path | None, Option(envvar="PPG_CACHE", help="Folder of finished fits [default: OUT/folds].")
]
Workers = Annotated[int | None, Option(min=1, help="Processes [default: one a core].")]
Seed = Annotated[int, Option(min=0, max=20_000, help="Seed of every random choice.")]


def table(
    names: Annotated[list[str] | None, Argument(help="Targets; none lists them.")] = None,
    profile: Annotated[Profile, Option(help="How much to run.")] = Profile.quick,
    data: Annotated[Source, Option(help="The public sets, or the simulator.")] = Source.real,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Annotated[str | None, Option(help="A Dask scheduler, tcp://host:port.")] = None,
    train: Annotated[bool, Option(help="Fit what is missing, or show what is stored.")] = True,
    cohort: Annotated[Path | None, Option(help="PulseID: a folder for each person.")] = None,
    pj_per_mac: Annotated[
        float | None, Option(min=0, help="Power table: picojoules for one multiply-add.")
    ] = None,
    out: Out = Path("out"),
    cache: Cache = None,
) -> None:
    """Rerun a paper's table, and print it beside the published one."""
    if not names:
        for name, (_, what) in TARGETS.items():
            print(f"  {name:20}{what}")
        print(f"Groups: {', '.join(GROUPS)}")
        return
    from experiments.context import Context
    from experiments.make_table import make
    from experiments.runner import Runner

    runner = Runner(cache or out / "folds", workers, scheduler, train)
    synthetic = data is Source.synthetic
    make(names, Context(runner, profile.value, synthetic, seed, pj_per_mac, cohort), out)


class Shipped(StrEnum):
    tracker = "tracker"
    ppnet = "ppnet"
    lowpower = "lowpower"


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
    from experiments.runner import Runner

    context = Context(Runner(cache or Path("out/folds"), workers), profile.value, seed=seed)
    shipped.retrain(name.value, context, output)
    print(f"Saved {output}")
