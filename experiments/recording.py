"""Adding fits to the record, and rebuilding the results from it."""

import tempfile
from pathlib import Path

from common.errors import InputError
from experiments.context import Context
from experiments.make import compute_at_profile
from experiments.registry import REBUILT, RECORDED, TARGETS
from experiments.report import files, record
from experiments.report.summary import Summary


def add_fits(targets: list[str], context: Context) -> int:
    """Train what the record lacks for `targets`, and add every fit that is finished.

    `context` has the profile `check`. A run that is stopped adds what it has.
    """
    for target in targets:
        if target not in RECORDED:
            raise InputError(f"The fits of {target} are not kept; give {', '.join(RECORDED)}.")
    added = 0
    try:
        for target in targets:
            # What a target asks for next may depend on the fits that it has got.
            while count := _add_lacking(target, context):
                added += count
    finally:
        context.runner.close()
    return added


def _add_lacking(target: str, context: Context) -> int:
    compute_at_profile(target, context)
    lacking = [fold for fold in context.asked if not context.recorded.find(fold)]
    outcomes = context.runner.run(lacking, target)
    finished = zip(lacking, outcomes, strict=True)
    return context.recorded.add((fold, done) for fold, done in finished if done)


def rebuild(targets: list[str], context: Context, results: Path) -> list[str]:
    """Compute targets again with no training, and return those in which something printed changed.

    With no `targets`, it is all that train nothing or that have recorded fits.
    """
    changed = []
    for target in targets or [name for name in TARGETS if name in REBUILT]:
        if target not in REBUILT:
            raise InputError(f"The fits of {target} are not kept; run it, and record the run.")
        sheet = compute_at_profile(target, context)
        if target in RECORDED and not context.got_some_of_each_set():
            continue
        folder = results / target
        if folder.is_dir() and _printed(Summary.load(folder)) == _printed(sheet.summary):
            continue
        changed.append(target)
        with tempfile.TemporaryDirectory() as scratch:
            files.write(sheet.summary, sheet.figures, Path(scratch) / target)
            record.record([target], Path(scratch), results)
    record.write_claims(results)
    return changed


def _printed(summary: Summary) -> list[object]:
    """What a reader sees. Claims have more digits, which another processor may round otherwise."""
    verdicts = [(claim[:5], claim.protocol, claim.verdict) for claim in summary.claims]
    return [summary.labels, summary.cuts, summary.tables, summary.figures, verdicts]
