"""Tables VI to VIII: the BHS grades and the AAMI check."""

import numpy as np

from common.metrics import errors, pressure
from common.metrics.intervals import Estimate, alone, pooled
from experiments.context import Context
from experiments.ppnet.folds import SHUFFLED, every_protocol, protocol
from experiments.ppnet.windows import study
from experiments.report.sheet import Sheet, number
from ppnet.settings import TARGETS

WITHIN = [f"% within {limit} mmHg" for limit in pressure.BHS_LIMITS_MMHG]
HEADINGS = [f"≤{limit} mmHg" for limit in pressure.BHS_LIMITS_MMHG]


def _note(sheet: Sheet, table: str, row: str, name: str, values: dict[str, Estimate]) -> None:
    for metric, value in values.items():
        if name == SHUFFLED:
            sheet.claim((table, row, metric), alone(value), name)
        else:
            sheet.beside((table, row, metric), value, protocol(name))


def share(percent: Estimate) -> str:
    """Rounded down, so that a share which misses a grade's limit never prints as that limit."""
    return number(np.floor(np.round(10 * percent.value, 6)) / 10, 1)


def scale(context: Context) -> Sheet:
    sheet = Sheet(context, "ppnet", "none")
    rows = [[grade, *needed] for grade, needed in pressure.BHS_GRADES.items()]
    title = "PP-Net Table VI: the BHS scale, least % of errors"
    sheet.table("table6", title, ["Grade", *HEADINGS], rows, "Anything worse is grade D.")
    return sheet


def bhs(context: Context) -> Sheet:
    started = study(context)
    sheet = started.sheet
    found = every_protocol(started)
    lines = []
    for column, target in enumerate(TARGETS[:2]):
        lines.append(["published", target, *(sheet.printed("VII", target, m) for m in WITHIN), ""])
        for name, ours in found.items():
            error = ours.error[:, column]
            shares = {
                metric: pooled(ours.record, 100 * (np.abs(error) <= limit))
                for metric, limit in zip(WITHIN, pressure.BHS_LIMITS_MMHG, strict=True)
            }
            _note(sheet, "VII", target, name, shares)
            grade = pressure.bhs_grade(error) if len(error) else "–"
            lines.append([name, target, *map(share, shares.values()), grade])
    title = "PP-Net Table VII: % of errors within each limit, and the BHS grade"
    columns = ["Predictor", "Target", *HEADINGS, "Grade"]
    sheet.table("table7", title, columns, lines, "Our shares are rounded down.")
    return sheet


def aami(context: Context) -> Sheet:
    started = study(context)
    sheet = started.sheet
    found = every_protocol(started)
    lines = []
    for column, target in enumerate(TARGETS[:2]):
        printed = [sheet.printed("VIII", target, metric) for metric in ("ME", "SD", "subjects")]
        lines.append(["published", target, *printed, ""])
        for name, ours in found.items():
            error = ours.error[:, column]
            count = len(np.unique(ours.record))
            mean = pooled(ours.record, error)
            spread = errors.sd(error, ours.record)
            values = {"ME": mean, "SD": spread, "subjects": Estimate(count, n=len(error))}
            _note(sheet, "VIII", target, name, values)
            failures = pressure.aami_failures(error, count)
            outcome = f"fails {', '.join(failures)}" if failures else "passes"
            lines.append([name, target, number(mean), number(spread), str(count), outcome])
    sheet.table(
        "table8",
        "PP-Net Table VIII: the AAMI check, errors in mmHg",
        ["Predictor", "Target", "ME", "SD", "Records", "AAMI"],
        lines,
        f"A pass needs a mean error (estimate less reference) within {pressure.AAMI_MEAN_MMHG}, an "
        f"SD within {pressure.AAMI_SD_MMHG} and {pressure.AAMI_SUBJECTS} subjects. Like the paper "
        "we count records, though one patient may have several. This is no clinical validation.",
    )
    return sheet
