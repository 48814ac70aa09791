"""Run targets: compute, label, print and write each one, and then check the recorded fits."""

import importlib
import shutil
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from common.errors import InputError, MissingDataError
from experiments import changes, paired
from experiments.context import Context
from experiments.fits.machine import about
from experiments.fits.recorded import check
from experiments.fits.run import duration
from experiments.profiles import CHECK
from experiments.registry import GROUPS, RECORDED, TARGETS, UNTRAINED
from experiments.report import files, headlines, terminal
from experiments.report.sheet import Sheet
from experiments.report.summary import CHANGED, RESULTS, Summary


class DisagreementError(Exception):
    """Retrained fits do not agree with the recorded ones."""


def expand(names: list[str], among: Collection[str] = TARGETS) -> list[str]:
    """Replace each group by those of its targets that are `among` these, or else by all of them."""
    targets = []
    for name in names:
        if name not in TARGETS and name not in GROUPS:
            raise InputError(f"There is no table {name!r}; `ppgref table` lists them.")
        members = GROUPS.get(name, [name])
        targets += [target for target in members if target in among] or members
    return list(dict.fromkeys(targets))


def compute(target: str, context: Context) -> Sheet:
    """Run one target, and note how it was run. Without recorded fits, `check` is `quick`."""
    if context.changes:
        return _compute_changed(target, context)
    if context.profile != CHECK or target in UNTRAINED:
        return compute_at_profile(target, context)
    if target in RECORDED and not context.synthetic:
        sheet = compute_at_profile(target, context)
        if context.got_some_of_each_set():
            return sheet
    context.runner.console.print(f"{target}: the fits for this are not recorded; running `quick`.")
    return compute_at_profile(target, replace(context, profile="quick"))


def _compute_changed(target: str, context: Context) -> Sheet:
    """Run a target with the user's settings, and set it against the recorded fits."""
    unchanged = replace(context, changes={})
    changed = replace(context, changes=changes.for_target(context.changes, target))
    if not changed.changes:
        return compute(target, unchanged)
    if changed.profile == CHECK and target not in UNTRAINED:
        changed.profile = "quick"
    described = " ".join(changes.describe(changed.changes))
    try:
        sheet = compute_at_profile(target, changed)
    except InputError:
        raise
    except (ValueError, KeyError) as error:
        cause = str(error).strip().splitlines()[0]
        raise InputError(f"{target} cannot run with {described} ({cause}); change it.") from error
    sheet.summary.labels.insert(0, f"{CHANGED}: {described}")
    sheet.summary.run["command"] += f' SET="{described}"'
    if target in RECORDED and not context.synthetic:
        unchanged.profile = CHECK
        compute_at_profile(target, unchanged)
        paired.compare(sheet, changed, unchanged)
    return sheet


def compute_at_profile(target: str, context: Context) -> Sheet:
    module, function = TARGETS[target][0].split(":")
    context.outcomes = {}
    context.asked = []
    context.labels = {}
    context.missing = 0
    sheet: Sheet = getattr(importlib.import_module(f"experiments.{module}"), function)(context)
    sheet.summary.target = target
    _label(sheet, context)
    sheet.summary.run = _how_it_ran(sheet.summary, context)
    return sheet


def _label(sheet: Sheet, context: Context) -> None:
    summary = sheet.summary
    summary.complete = not context.missing
    if context.missing:
        done = len(context.outcomes)
        summary.labels.append(f"UNFINISHED: {done} of {done + context.missing} fits")
    if context.profile == CHECK and context.outcomes:
        commits = [outcome.about["commit"] for outcome in context.outcomes.values()]
        summary.labels.insert(0, f"FROM RECORDED FITS of commit {_in_brief(commits)}")
        asked = len({fold.key for fold in context.asked})
        if len(context.used()) < asked:
            sheet.cut(f"{len(context.used())} of its {asked} fits are recorded.")


def _in_brief(commits: list[str]) -> str:
    """The commit of most fits, and the number of others. `_how_it_ran` lists them all."""
    commonest, *others = [commit for commit, _ in Counter(sorted(commits)).most_common()]
    return f"{commonest} and {len(others)} more" if others else commonest


def _how_it_ran(summary: Summary, context: Context) -> dict[str, str]:
    fits = [outcome.about for outcome in context.outcomes.values()]
    data = " DATA=synthetic" if context.synthetic else ""
    seed = f" SEED={context.seed}" if context.seed else ""
    run = {
        "command": f"make {summary.target} PROFILE={context.profile}{data}{seed}",
        "data": summary.data,
        "seed": str(context.seed),
        "fits": str(len(fits)),
        "training time": f"{duration(sum(fit['cpu_s'] for fit in fits))} of one core",
    }
    machines = fits if context.profile == CHECK and fits else [about(), *fits]
    for name in ("commit", "versions", "hardware"):
        run[name] = "; ".join(sorted({machine[name] for machine in machines}))
    return run


def show_recorded(target: str, console: Console) -> bool:
    """Print the result that ships in `results/`, if there is one."""
    if not (RESULTS / target).is_dir():
        return False
    summary = Summary.load(RESULTS / target)
    summary.labels.insert(0, "RECORDED RESULT from results/, not run here")
    terminal.show(summary, console)
    return True


def make(
    names: list[str], context: Context, out: Path, check_minutes: float = check.MINUTES
) -> None:
    """Print each target's tables, write them and its figures under `out`, and give the answer.

    Raises `DisagreementError` if recorded fits were used, and a retrained sample contradicts them.
    """
    console = Console(highlight=False, markup=False)
    targets = expand(names)
    summaries = []
    recorded: dict[str, check.Recorded] = {}
    try:
        for place, target in enumerate(targets):
            try:
                sheet = compute(target, context)
            except MissingDataError:
                for rest in targets[place:]:
                    show_recorded(rest, console)
                raise
            _show_and_write(sheet, out, console)
            summaries.append(sheet.summary)
            if sheet.context.profile == CHECK:
                recorded |= {fold.key: (fold, outcome) for fold, outcome in sheet.context.used()}
            if context.runner.interrupted:
                raise KeyboardInterrupt
        checked = check.Check(True, ["Check: not made."] if recorded else [])
        if recorded and context.runner.train and check_minutes > 0:
            checked = check.check(list(recorded.values()), context.runner, check_minutes)
    finally:
        context.runner.close()

    closing = headlines.answers(summaries) + checked.lines
    if context.synthetic and RESULTS.is_dir():
        closing.append("These are synthetic. Real-data results: results/, or `make report`.")
    if closing:
        console.print("\n" + "\n".join(closing), soft_wrap=True)
    if not checked.agrees:
        raise DisagreementError


def _show_and_write(sheet: Sheet, out: Path, console: Console) -> None:
    summary = sheet.summary
    folder = out / "synthetic" if summary.synthetic else out
    if sheet.context.changes:
        folder = folder / "set" / "+".join(changes.describe(sheet.context.changes))
    folder /= summary.target
    terminal.show(summary, console)
    files.write(summary, sheet.figures, folder)
    if summary.target == "bench":
        shutil.copyfile(folder / "bench.csv", out / "bench.csv")
    console.print(f"Written to {folder}", soft_wrap=True)
