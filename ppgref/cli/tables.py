"""Commands that make and gather the papers' tables."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from common.errors import InputError
from experiments.tables.targets import GROUPS, TARGETS

DISAGREEMENT = 1  # an exit status; bad input has 2
RESULTS = Path("results")


class Profile(StrEnum):
    demo = "demo"
    quick = "quick"
    standard = "standard"
    paper = "paper"
    check = "check"


class Source(StrEnum):
    real = "real"
    synthetic = "synthetic"


Out = Annotated[Path, Option(help="Folder for what a run writes.")]
Cache = Annotated[
    Path | None, Option(envvar="PPG_CACHE", help="Folder of finished fits [default: OUT/folds].")
]
Workers = Annotated[int | None, Option(min=1, help="Processes [default: one a core].")]
Scheduler = Annotated[str | None, Option(help="A Dask scheduler, tcp://host:port.")]
Seed = Annotated[int, Option(min=0, max=20_000, help="Seed of every random choice.")]


def table(
    names: Annotated[list[str] | None, Argument(help="Targets; none lists them.")] = None,
    profile: Annotated[Profile, Option(help="How much to run.")] = Profile.check,
    data: Annotated[Source, Option(help="The public sets, or the simulator.")] = Source.real,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    train: Annotated[bool, Option(help="Train, or only show what is stored.")] = True,
    cohort: Annotated[Path | None, Option(help="PulseID: a folder for each person.")] = None,
    pj_per_mac: Annotated[
        float | None, Option(min=0, help="Power table: picojoules for one multiply-add.")
    ] = None,
    out: Out = Path("out"),
    cache: Cache = None,
    check_minutes: Annotated[
        float, Option(min=0, help="The longest that `check` may retrain.")
    ] = 5.0,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="Change a setting; repeat for more."),
    ] = None,
) -> None:
    """Print a paper's table beside the published one, and check the fits behind it."""
    if not names:
        for name, (_, what) in TARGETS.items():
            print(f"  {name:20}{what}")
        print(f"Groups: {', '.join(GROUPS)}")
        return
    from experiments.runner import Runner
    from experiments.tables import changes
    from experiments.tables.context import Context
    from experiments.tables.make import DisagreementError, expand, make

    runner = Runner(cache or out / "folds", workers, scheduler, train)
    synthetic = data is Source.synthetic
    context = Context(runner, profile.value, synthetic, seed, pj_per_mac, cohort)
    context.changes = changes.parse(assignments or [], expand(names))
    try:
        make(names, context, out, check_minutes)
    except DisagreementError:
        raise Exit(DISAGREEMENT) from None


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
    from experiments.runner import Runner
    from experiments.tables import shipped
    from experiments.tables.context import Context

    if profile is Profile.check:
        raise InputError("Recorded fits hold no weights; give another --profile.")
    context = Context(Runner(cache or Path("out/folds"), workers), profile.value, seed=seed)
    shipped.retrain(name.value, context, output)
    print(f"Saved {output}")


def report(
    source: Annotated[
        Path | None, Option("--from", help="A folder of runs, such as out [default: results].")
    ] = None,
    output: Annotated[Path, Option("--output", "-o")] = Path("out/report.html"),
) -> None:
    """Build the reproduction report, one HTML file."""
    from experiments.reporting import summary
    from experiments.reporting.report.page import render

    page = render(source or summary.RESULTS)
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(page, encoding="utf-8")
    print(f"Written to {output}")


def record(
    names: Annotated[list[str] | None, Argument(help="Targets [default: all in OUT].")] = None,
    out: Out = Path("out"),
    fits: Annotated[
        bool,
        Option("--fits", help="Instead, train the fits that results/fits lacks, and add them."),
    ] = False,
    rebuild: Annotated[
        bool, Option("--rebuild", help="Instead, compute results/ again from the recorded fits.")
    ] = False,
    train: Annotated[bool, Option(help="With --fits: train, or only add what is stored.")] = True,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
) -> None:
    """Copy finished runs into results/, and update the figures that the docs quote."""
    from experiments.reporting import record as runs
    from experiments.reporting.recorded.store import RecordedFits
    from experiments.reporting.report.quotes import refresh
    from experiments.runner import Runner
    from experiments.tables import recording
    from experiments.tables.context import Context
    from experiments.tables.make import expand
    from experiments.tables.targets import REBUILT, RECORDED

    names = names or []
    runner = Runner(cache or out / "folds", workers, scheduler, train)
    context = Context(runner, Profile.check.value, recorded=RecordedFits(RESULTS / "fits"))
    if fits:
        added = recording.add_fits(expand(names, RECORDED) or list(RECORDED), context)
        print(f"Added {added:,} fits to {context.recorded.folder}")
    if rebuild:
        changed = recording.rebuild(expand(names, REBUILT), context, RESULTS)
        refresh(RESULTS)
        print(f"Changed: {', '.join(changed)}" if changed else "No printed figure changed.")
    if not fits and not rebuild:
        recorded = runs.record(expand(names), out, RESULTS)
        refresh(RESULTS)
        print(f"Recorded {', '.join(recorded)}")


def data(
    names: Annotated[list[str] | None, Argument(help="Data sets [default: list them].")] = None,
) -> None:
    """Check data sets against their checksums, downloading what is missing."""
    from common.datasets import catalogue
    from common.datasets.locate import data_folder

    print(f"Data folder: {data_folder()}")
    if not names:
        print(f"Data sets: {', '.join(catalogue.NAMES)}")
    for name in names or ():
        hours = [len(one.ppg) / one.rate_hz / 3600 for one in catalogue.records(name)]
        print(f"{name}: {len(hours):,} records, {sum(hours):.1f} h")
