"""Run targets: compute, label, print and write each one, and then check the recorded fits."""

import shutil
from collections.abc import Collection
from pathlib import Path

from rich.console import Console

from common.errors import InputError, MissingDataError
from experiments import changes
from experiments.context import Context
from experiments.fits import Supply
from experiments.fits.machine import RESULTS
from experiments.fits.recorded import check
from experiments.registry import GROUPS, TARGETS
from experiments.report import differences, files, findings, headlines, terminal
from experiments.report.sheet import Sheet
from experiments.report.summary import Summary
from experiments.steps import compute, context_for


class DisagreementError(Exception):
    """The recorded fits disagree with retrained ones, or with the committed tables."""


def expand(names: list[str], among: Collection[str] = TARGETS) -> list[str]:
    """Replace each group by those of its targets that are `among` these, or else by all of them."""
    targets = []
    for name in names:
        if name not in TARGETS and name not in GROUPS:
            raise InputError(f"There is no table {name!r}; `ppgref table` lists them.")
        members = GROUPS.get(name, [name])
        targets += [target for target in members if target in among] or members
    return list(dict.fromkeys(targets))


def show_recorded(target: str, console: Console) -> bool:
    """Print the result that ships in `results/`, if there is one."""
    if not (RESULTS / target).is_dir():
        return False
    summary = Summary.load(RESULTS / target)
    summary.labels.insert(0, "RECORDED RESULT from results/, not run here")
    terminal.show(summary, console)
    return True


def make(
    names: list[str],
    context: Context,
    supply: Supply,
    out: Path,
    check_minutes: float = check.MINUTES,
) -> None:
    """Print each target's tables, write them and its figures under `out`, and give the answer.

    Raises `DisagreementError` if recorded fits were used, and a retrained sample or the
    committed tables contradict them.
    """
    console = Console(highlight=False, markup=False)
    targets = expand(names)
    if context.network and not any(context_for(name, context).network for name in targets):
        raise InputError(f"{names[0]} has no paper's network to replace; give a results table.")
    summaries = []
    errors = []
    recorded: dict[str, check.Recorded] = {}
    try:
        for place, target in enumerate(targets):
            try:
                result = compute(target, context, supply)
            except MissingDataError:
                for rest in targets[place:]:
                    show_recorded(rest, console)
                raise
            _show_and_write(result.sheet, _folder(out, target, context), console)
            summaries.append(result.sheet.summary)
            if result.from_record:
                recorded |= {fold.key: (fold, outcome) for fold, outcome in result.fits.used()}
                errors += _against_committed(result.sheet.summary, context, supply)
            if supply.runner.interrupted:
                raise KeyboardInterrupt
        checked = check.Check(True, ["Check: not made."] if recorded else [])
        if recorded and supply.runner.train and check_minutes > 0:
            checked = check.check(list(recorded.values()), supply.runner, check_minutes)
    finally:
        supply.runner.close()

    closing = findings.closing_lines(summaries)
    closing += [""] * bool(closing) + headlines.answers(summaries) + checked.lines + errors
    if context.synthetic and RESULTS.is_dir():
        closing.append("These are synthetic. Real-data results: results/, or `make report`.")
    if closing:
        console.print("\n" + "\n".join(closing), soft_wrap=True)
    if errors or not checked.agrees:
        raise DisagreementError


def _against_committed(summary: Summary, context: Context, supply: Supply) -> list[str]:
    """A line if a table from the recorded fits is not the one that is committed beside them."""
    folder = supply.recorded.folder.parent / summary.target
    has_other_options = context.pj_per_mac is not None or context.cohort is not None
    if has_other_options or not (folder / "summary.json").exists():
        return []
    if difference := differences.first_difference(summary, Summary.load(folder)):
        return [
            f"ERROR: {summary.target} is NOT THE COMMITTED TABLE: {difference}. The recorded fits, "
            "the data or the scoring code have changed; if you meant that, run `make results`."
        ]
    return []


def _folder(out: Path, target: str, context: Context) -> Path:
    """Synthetic runs and changed ones are kept apart from the reproduction."""
    folder = out / "synthetic" if context.synthetic else out
    context = context_for(target, context)
    if context.is_changed:
        names = [*changes.describe(context.changes), *(["edited"] if context.edited else [])]
        if context.network:
            names.append(f"{Path(context.network.file).stem}.{context.network.function}")
        folder = folder / "set" / "+".join(names)
    return folder / target


def _show_and_write(sheet: Sheet, folder: Path, console: Console) -> None:
    summary = sheet.summary
    terminal.show(summary, console)
    files.write(summary, sheet.figures, folder)
    if summary.target == "bench":
        shutil.copyfile(folder / "bench.csv", folder.parent / "bench.csv")
    console.print(f"Written to {folder}", soft_wrap=True)
