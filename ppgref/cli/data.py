"""`ppgref data`: the public data sets."""

from typing import Annotated

from typer import Argument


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
