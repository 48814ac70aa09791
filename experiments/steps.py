"""One target's three steps: plan its fits, score them, and render the scores.

A target is a module, or an object, with these functions:

    plan(context)                  yields each `FitSet`; a target that trains nothing has none
    score(context, fits, ledger)   enters claims, and returns numbers
    render(scores, sheet)          makes tables and figures of them, and computes nothing
"""

import pkgutil
from dataclasses import replace
from typing import Any, NamedTuple

from common.errors import InputError
from experiments import changes, edits, own_network, paired
from experiments.context import Context
from experiments.fits import Fits, Plan, Supply
from experiments.fits.machine import about
from experiments.fits.run import duration
from experiments.profiles import CHECK
from experiments.registry import SECTION_OF, TARGETS, Training
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet
from experiments.report.summary import CHANGED, EDITED, OWN_NETWORK

FROM_RECORD = "FROM RECORDED FITS"


class Result(NamedTuple):
    sheet: Sheet
    fits: Fits
    from_record: bool


def _steps(target: str) -> Any:
    return pkgutil.resolve_name(f"experiments.{TARGETS[target].steps}")


def plan(target: str, context: Context) -> Plan:
    steps = _steps(target)
    planned = steps.plan(context) if hasattr(steps, "plan") else ()
    return own_network.put_into(planned, context.network) if context.network else planned


def context_for(target: str, context: Context) -> Context:
    """With those of the user's changes that bear on this target."""
    section = SECTION_OF[target]
    has_network = section.is_paper and bool(TARGETS[target].settings)
    own = {
        "changes": changes.for_target(context.changes, target),
        "network": context.network if has_network else None,
        "edited": edits.edited_files(section.package),
    }
    is_the_same = all(getattr(context, name) == value for name, value in own.items())
    return context if is_the_same else replace(context, **own)  # type: ignore[arg-type]


def compute(target: str, context: Context, supply: Supply) -> Result:
    """Run one target. Where its fits are not recorded, `check` is `quick`."""
    context = context_for(target, context)
    if context.is_changed:
        return _compute_changed(target, context, supply)
    if context.profile == CHECK and TARGETS[target].training is not Training.NONE:
        if TARGETS[target].training is Training.RECORDED and not context.synthetic:
            fits = supply.from_record(plan(target, context))
            if fits.has_some_of_each_set():
                return score_and_render(target, context, fits)
        supply.runner.console.print(
            f"{target}: the fits for this are not recorded; running `quick`."
        )
        context = replace(context, profile="quick")
    return score_and_render(target, context, supply.by_training(plan(target, context)))


def _compute_changed(target: str, context: Context, supply: Supply) -> Result:
    """Run a target with the user's changes, and set it against the recorded fits."""
    training = TARGETS[target].training
    if context.profile == CHECK and training is not Training.NONE:
        context = replace(context, profile="quick")
    settings = " ".join(changes.describe(context.changes))
    network = str(context.network or "")
    edited = ", ".join(context.edited)
    described = " ".join(filter(None, [settings, network, edited]))
    try:
        result = score_and_render(target, context, supply.by_training(plan(target, context)))
    except InputError:
        raise
    except (ValueError, KeyError) as error:
        cause = str(error).strip().splitlines()[0]
        raise InputError(f"{target} cannot run with {described} ({cause}); change it.") from error

    summary = result.sheet.summary
    labels = {CHANGED: settings, OWN_NETWORK: network, EDITED: edited}
    summary.labels[:0] = [f"{label}: {what}" for label, what in labels.items() if what]
    for variable, value in (("SET", settings), ("MODEL", network)):
        if value:
            summary.run["command"] += f' {variable}="{value}"'
    for fit_set in result.fits.own_sets():
        if network and not all(map(own_network.is_replaceable, fit_set.folds)):
            summary.labels.append(f"NOT YOUR NETWORK: {fit_set.label}")

    if training is Training.RECORDED and not context.synthetic:
        as_recorded = replace(context, changes={}, network=None, edited=(), profile=CHECK)
        scores = paired.score(result.fits, supply.from_record(plan(target, as_recorded)))
        if network:
            scores.differences.append(f"the network is {network}")
        if edited:
            scores.differences.append(f"the code of {edited}")
        paired.render(scores, result.sheet)
    return result


def score_and_render(target: str, context: Context, fits: Fits) -> Result:
    """The last two steps, and the labels that say how the target was run."""
    from_record = context.profile == CHECK and bool(fits)
    is_unfinished = bool(fits.lacking()) and not from_record
    paper = SECTION_OF[target].package
    ledger = Ledger(paper, context.profile, context.synthetic, changed=context.is_changed)
    ledger.judged &= not is_unfinished
    scores = _steps(target).score(context, fits, ledger)
    sheet = Sheet(target, ledger)
    _steps(target).render(scores, sheet)

    if ledger.uncounted:
        sheet.label(f"NOT COUNTED: {', '.join(dict.fromkeys(ledger.uncounted))}")
    if is_unfinished:
        sheet.summary.complete = False
        sheet.label(f"UNFINISHED: {len(fits.used())} of {len(fits.own())} fits")
    if from_record and fits.outcomes():
        sheet.summary.labels.insert(0, FROM_RECORD)
        if fits.lacking():
            sheet.cut(f"{len(fits.used())} of its {len(fits.own())} fits are recorded.")
    sheet.summary.run = _how_it_ran(target, context, fits, ledger.data)
    return Result(sheet, fits, from_record)


def _how_it_ran(target: str, context: Context, fits: Fits, data: str) -> dict[str, str]:
    trained = [outcome.about for outcome in fits.outcomes()]
    source = " DATA=synthetic" if context.synthetic else ""
    seed = f" SEED={context.seed}" if context.seed else ""
    run = {
        "command": f"make {target} PROFILE={context.profile}{source}{seed}",
        "data": data,
        "seed": str(context.seed),
        "fits": str(len(trained)),
        "training time": f"{duration(sum(fit['cpu_s'] for fit in trained))} of one core",
    }
    machines = trained if context.profile == CHECK and trained else [about(), *trained]
    for name in ("commit", "versions", "hardware"):
        run[name] = "; ".join(sorted({machine[name] for machine in machines}))
    return run
