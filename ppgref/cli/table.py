"""`ppgref table`: a paper's table, beside the published one."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from experiments.registry import GROUPS, TARGETS
from ppgref.cli.options import Cache, Out, Profile, Scheduler, Seed, Workers

if TYPE_CHECKING:
    from common.datasets.record import Record

DISAGREEMENT = 1  # an exit status; bad input has 2


class Source(StrEnum):
    real = "real"
    synthetic = "synthetic"


def _read_cohort(folder: Path, fallback_hz: float) -> "list[Record]":
    from ppgref.io.cohorts import read_cohort

    return read_cohort(folder, fallback_hz)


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
    model: Annotated[
        str | None,
        Option(metavar="FILE.py:FUNCTION", help="Your network, in place of the paper's."),
    ] = None,
) -> None:
    """Print a paper's table beside the published one, and check the fits behind it."""
    if not names:
        for name, target in TARGETS.items():
            print(f"  {name:20}{target.what}")
        print(f"Groups: {', '.join(GROUPS)}")
        return
    from experiments import changes
    from experiments.context import Context
    from experiments.fits import Runner, Supply
    from experiments.fits.machine import RESULTS
    from experiments.fits.recorded.store import RecordedFits
    from experiments.make import DisagreementError, expand, make
    from experiments.own_network import OwnNetwork

    runner = Runner(cache or out / "folds", workers, scheduler, train)
    context = Context(
        profile.value,
        synthetic=data is Source.synthetic,
        seed=seed,
        changes=changes.parse(assignments or [], expand(names)),
        network=OwnNetwork.named(model) if model else None,
        pj_per_mac=pj_per_mac,
        cohort=cohort,
        read_cohort=_read_cohort,
        cache=runner.cache,
        workers=workers,
    )
    try:
        make(names, context, Supply(runner, RecordedFits(RESULTS / "fits")), out, check_minutes)
    except DisagreementError:
        raise Exit(DISAGREEMENT) from None
