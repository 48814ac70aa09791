"""The `ppgref` command. Each command imports what it needs when it runs, so `--help` is quick."""

import sys

import typer

from common.errors import InputError
from experiments.cli import tables

app = typer.Typer(
    help="Reproduce four PPG papers, and run their models on your own recordings.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (tables.table, tables.retrain):
    app.command()(command)


@app.callback()
def _commands() -> None:
    pass


def main() -> None:
    try:
        app(prog_name="ppgref")
    except InputError as error:
        text = "".join(sign if sign.isprintable() else " " for sign in str(error))
        print(f"ppgref: {text}", file=sys.stderr)
        sys.exit(2)
