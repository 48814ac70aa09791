"""`ppgref record`: what writes `results/`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ppgref.cli.options import (
    Cache,
    Out,
    Profile,
    Scheduler,
    Workers,
)

RESULTS = Path("results")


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
    from experiments import recording
    from experiments.context import Context
    from experiments.fits import Runner, Supply
    from experiments.fits.recorded.store import RecordedFits
    from experiments.make import expand
    from experiments.recording import REBUILT, RECORDED
    from experiments.report import record as runs
    from experiments.report.quotes import refresh

    names = names or []
    runner = Runner(cache or out / "folds", workers, scheduler, train)
    supply = Supply(runner, RecordedFits(RESULTS / "fits"))
    context = Context(Profile.check.value, cache=runner.cache)
    if fits:
        added = recording.add_fits(expand(names, RECORDED) or RECORDED, context, supply)
        print(f"Added {added:,} fits to {supply.recorded.folder}")
    if rebuild:
        changed = recording.rebuild(expand(names, REBUILT), context, supply, RESULTS)
        refresh(RESULTS)
        print(f"Changed: {', '.join(changed)}" if changed else "No printed figure changed.")
    if not fits and not rebuild:
        recorded = runs.record(expand(names), out, RESULTS)
        refresh(RESULTS)
        print(f"Recorded {', '.join(recorded)}")
