"""The `ppgref` command. Each command imports what it needs when it runs, so `--help` is quick."""

import sys

import typer

from common.errors import InputError
from experiments.cli import tables, training, using
from experiments.cli.reading import say

app = typer.Typer(
    help="Reproduce four PPG papers, and run their models on your own recordings.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    using.predict,
    training.train,
    training.enroll,
    using.verify,
    using.export,
    tables.table,
    tables.report,
    tables.data,
    tables.record,
    tables.retrain,
):
    app.command()(command)


def main() -> None:
    try:
        app(prog_name="ppgref")
    except InputError as error:
        say(f"ppgref: {error}")
        sys.exit(2)
    except (PermissionError, IsADirectoryError, NotADirectoryError, FileExistsError) as error:
        say(f"ppgref: {error.filename} cannot be used ({error.strerror}); give another path.")
        sys.exit(2)
