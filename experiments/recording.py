"""Adding fits to the record, and rebuilding the results from it."""

import tempfile
from pathlib import Path

from common.errors import InputError
from experiments import edits, steps
from experiments.context import Context
from experiments.fits import Supply
from experiments.registry import Training, having
from experiments.report import files, record
from experiments.report.summary import Summary

RECORDED = having(Training.RECORDED)
REBUILT = having(Training.RECORDED, Training.NONE)  # what `make results` computes again


def add_fits(targets: list[str], context: Context, supply: Supply) -> int:
    """Train what the record lacks for `targets`, and add every fit that is finished.

    `context` has the profile `check`. A run that is stopped adds what it has.
    """
    for target in targets:
        if target not in RECORDED:
            raise InputError(f"The fits of {target} are not kept; give {', '.join(RECORDED)}.")
    added = 0
    try:
        for target in targets:
            # What a target plans next may depend on the fits that it has got.
            while count := _add_lacking(target, context, supply):
                added += count
    finally:
        supply.runner.close()
    return added


def _add_lacking(target: str, context: Context, supply: Supply) -> int:
    lacking = supply.from_record(steps.plan(target, context)).lacking()
    outcomes = supply.runner.run(lacking, target)
    finished = zip(lacking, outcomes, strict=True)
    return supply.recorded.add((fold, outcome) for fold, outcome in finished if outcome)


def rebuild(targets: list[str], context: Context, supply: Supply, results: Path) -> list[str]:
    """Compute targets again with no training, and return those in which something printed changed.

    With no `targets`, it is all that train nothing or that have recorded fits, and only the
    changed ones are written. A target that is named is always written, with its pictures.
    """
    changed = []
    for target in targets or REBUILT:
        if target not in REBUILT:
            raise InputError(f"The fits of {target} are not kept; run it, and record the run.")
        fits = supply.from_record(steps.plan(target, context))
        if lacking := fits.lacking():
            raise InputError(
                f"{len(lacking):,} fits of {target} are not recorded; "
                f"run `make fits TARGETS={target}`."
            )
        sheet = steps.score_and_render(target, context, fits).sheet
        folder = results / target
        is_same = folder.is_dir() and _printed(Summary.load(folder)) == _printed(sheet.summary)
        if is_same and not targets:
            continue
        if not is_same:
            changed.append(target)
        with tempfile.TemporaryDirectory() as scratch:
            files.write(sheet.summary, sheet.figures, Path(scratch) / target)
            record.record([target], Path(scratch), results)
    record.write_claims(results)
    if not targets:
        edits.write(results)
    return changed


def _printed(summary: Summary) -> list[object]:
    """What a reader sees. Claims have more digits, which another processor may round otherwise."""
    verdicts = [(claim[:5], claim.protocol, claim.verdict) for claim in summary.claims]
    return [summary.labels, summary.cuts, summary.tables, summary.figures, verdicts]
