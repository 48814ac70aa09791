"""Runs the targets that still plan, score and render in one function."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from experiments import context as contexts
from experiments import steps
from experiments.fits import Fits, FitSet, Supply
from experiments.report import sheet as sheets
from experiments.report.ledger import Ledger


@dataclass(frozen=True, eq=False)
class Context(contexts.Context):
    supply: Any = None
    fits: Fits = field(default_factory=Fits)

    @property
    def runner(self) -> Any:
        return self.supply.runner

    def run(self, items: Any, folds: Any, label: str) -> list[tuple[Any, dict]]:
        self.fits.update(self.supply.by_training([FitSet(label, folds, items)]))
        return self.fits[label].finished


class Sheet(sheets.Sheet):
    def __init__(self, context: Context, paper: str, data: str, stand_in: str = "") -> None:
        ledger = Ledger(paper, context.profile, context.synthetic)
        ledger.measured_on(data, stand_in)
        super().__init__("", ledger)
        self.context = context
        self.beside = ledger.beside


def upgraded(context: contexts.Context, supply: Supply) -> Context:
    return Context(**{f.name: getattr(context, f.name) for f in fields(context)}, supply=supply)


def compute(target: str, context: contexts.Context, supply: Supply) -> steps.Result:
    if context.profile == "check":
        context = replace(context, profile="quick")
    running = upgraded(context, supply)
    sheet = steps._steps(target).run(running)
    sheet.summary.target = target
    sheet.summary.complete = not running.fits.lacking()
    if running.fits.lacking():
        sheet.label(f"UNFINISHED: {len(running.fits.used())} of {len(running.fits.own())} fits")
    sheet.summary.run = steps._how_it_ran(target, context, running.fits, sheet.summary.data)
    return steps.Result(sheet, running.fits, False)
