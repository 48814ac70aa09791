"""The `ppgref` command. Each command imports what it needs when it runs, so `--help` is quick."""

import typer

from ppgref.cli import (
    beats,
    data,
    enroll,
    export,
    predict,
    record,
    report,
    retrain,
    score,
    summary,
    table,
    train,
    verify,
)
from ppgref.cli.failures import in_one_sentence

app = typer.Typer(
    help="Reproduce four PPG papers, and run their models on your own recordings.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    predict.predict,
    beats.beats,
    summary.summary,
    score.score,
    train.train,
    enroll.enroll,
    verify.verify,
    export.export,
    table.table,
    report.report,
    data.data,
    record.record,
    retrain.retrain,
):
    app.command()(command)


def main() -> None:
    with in_one_sentence():
        app(prog_name="ppgref")
