"""Which conditions give the published heart-rate error, all scored on the same windows."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from common.datasets.record import Record
from common.metrics.intervals import Estimate, bootstrap
from experiments.context import Context
from experiments.cornet import carried_over, folds, plan, pretrained, profiles, scores
from experiments.report import plots, protocols
from experiments.report.sheet import Sheet, interval, number

WINDOW = ["record", "window"]  # the columns that name a window
PLACE = ("I", "1-23", "MAE")


class Kind(NamedTuple):
    name: str
    colour: str


SOUND = Kind("no leak", plots.BLUE)
OURS = Kind("our extension, no leak", plots.SKY)
LEAKING = Kind("leaks", plots.RED)
BASELINE = Kind("no network", plots.GREEN)


class Condition(NamedTuple):
    protocol: str
    kind: Kind
    frame: pd.DataFrame  # with the columns of WINDOW
    column: str = "ours"


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "cornet", "spc2015, bami")
    records = plan.records(context)
    each = context.pick(profiles.PRETRAINED_WINDOWS)
    fits = folds.leave_one_out(records, plan.settings(context), each, context.seed)
    stated = scores.predictions(context, records, fits, "CorNET heart rate")
    both_sets = pretrained.corpus(context)
    adapted = pretrained.predictions(context, records, both_sets)
    carried = carried_over.predictions(context, records)

    conditions = [
        Condition(protocols.LEAVE_ONE_OUT, SOUND, stated),
        *_other_protocols(context, records),
        Condition(protocols.PRETRAINED, OURS, adapted, "adapted"),
        Condition(protocols.NOT_ADAPTED, OURS, adapted, "unadapted"),
        Condition(protocols.BEST_EPOCH, LEAKING, stated, "best epoch"),
        Condition(protocols.CARRIED_OVER, LEAKING, carried),
        Condition(protocols.TRAINING_MEAN, BASELINE, stated, "mean"),
        Condition(protocols.NEARBY_LABELS, BASELINE, stated, "interpolation"),
        Condition("WFPV", BASELINE, _wfpv(records)),
    ]
    conditions.sort(key=lambda c: [SOUND, OURS, LEAKING, BASELINE].index(c.kind))
    _compare(sheet, conditions, stated)
    carried_over.describe(sheet, carried, stated)
    pretrained.tuning_table(sheet, both_sets)
    _say_what_is_cut(sheet, records, len(stated), carried["record"].nunique())
    return sheet


def _other_protocols(context: Context, records: list[Record]) -> list[Condition]:
    """Those of `protocols.py`, from whatever fits of theirs are at hand."""
    conditions = []
    for name, fits in plan.other_protocols(context).items():
        frame = scores.predictions(context, records, fits, name, train=False)
        conditions.append(Condition(name, LEAKING if name == protocols.SHUFFLED else SOUND, frame))
    return conditions


def _wfpv(records: list[Record]) -> pd.DataFrame:
    parts = []
    for record in records:
        estimates = plan.wfpv_estimates(record)
        columns = {"window": np.arange(len(estimates)), "ours": estimates}
        parts.append(pd.DataFrame(columns).assign(record=int(record.name)))
    return pd.concat(parts)


def _mae_by_record(frame: pd.DataFrame, column: str) -> pd.Series:
    return scores.absolute_error(frame, column).groupby(frame["record"]).mean()


def _compare(sheet: Sheet, conditions: list[Condition], stated: pd.DataFrame) -> None:
    """The table and the figure. A condition that lacks any of the `stated` windows is left out."""
    windows = stated[[*WINDOW, "truth"]]
    stated_by_record = _mae_by_record(stated, "ours")
    lines = []
    shown = []
    lacking = []
    for condition in conditions:
        scored = windows.merge(condition.frame[[*WINDOW, condition.column]], on=WINDOW)
        if windows.empty or len(scored) < len(windows):
            lacking.append(condition.protocol)
            continue
        mae, *halves = (
            scores.errors(scored, condition.column, row)[0] for row in ("1-23", "1-12", "14-23")
        )
        sheet.beside(PLACE, mae, f"{condition.protocol}, on the common windows")
        change = _mae_by_record(scored, condition.column) - stated_by_record
        is_stated = condition.protocol == protocols.LEAVE_ONE_OUT
        paired = "" if is_stated else interval(bootstrap(change))
        errors = [interval(mae), *map(number, halves)]
        lines.append([condition.protocol, condition.kind.name, *errors, paired])
        shown.append((condition, mae))

    printed = [sheet.printed("I", row, "MAE") for row in ("1-23", "1-12", "14-23")]
    note = (
        f"Every row has the same {len(windows):,} test windows. Intervals resample records. The "
        "change is from the paper's protocol, leave one window out, paired by record. In a row "
        "that leaks, a test window's samples or label reach the network."
    )
    if lacking:
        note += f" Left out, since their fits do not cover these windows: {'; '.join(lacking)}."
    sheet.table(
        "conditions",
        "CorNET's heart-rate error under each condition, MAE in bpm",
        ["Condition", "Kind", "1-23 [95%]", "1-12", "14-23", "Change [95%]"],
        [["published", "", *printed, ""], *lines],
        note,
    )
    _draw(sheet, shown, printed[0])


def _draw(sheet: Sheet, shown: list[tuple[Condition, Estimate]], published_mae: str) -> None:
    figure, (axis,) = plots.panels(1, 1, height=1.1 + 0.3 * len(shown))
    for place, (condition, mae) in enumerate(shown):
        hatch = "//" if condition.kind is LEAKING else ""
        axis.barh(place, mae.value, 0.7, color=condition.kind.colour, hatch=hatch, ec="white")
        axis.plot([mae.low, mae.high], [place, place], color=plots.BLACK, linewidth=1)
        end = np.fmax(mae.value, mae.high)
        axis.annotate(number(mae), (end, place), (4, -3), textcoords="offset points", fontsize=9)
    label = f"published, {published_mae}"
    line = axis.axvline(float(published_mae), color=plots.BLACK, linestyle="--", label=label)
    axis.set_yticks(range(len(shown)), [condition.protocol for condition, _ in shown], fontsize=9)
    axis.invert_yaxis()
    axis.margins(x=0.1)
    axis.set(xlabel="Heart-rate MAE (bpm)")
    kinds = dict.fromkeys(condition.kind for condition, _ in shown)
    patches = [Patch(color=kind.colour, label=kind.name) for kind in kinds]
    handles = [line, *patches]
    figure.legend(handles=handles, loc="outside lower right", ncols=len(handles), frameon=False)
    caption = "CorNET's error under each condition, on the same windows. Hatched bars leak."
    sheet.figure("conditions", caption, figure)


def _say_what_is_cut(sheet: Sheet, records: list[Record], tested: int, carried: int) -> None:
    total = sum(len(record.labels) for record in records)
    if tested < total:
        sheet.cut(f"{tested:,} of the {total:,} windows are tested.")
    if carried < len(records):
        sheet.cut(f"weights are carried over in {carried} of the {len(records)} records.")
    share = sheet.context.pick(profiles.PRETRAINED_SHARE)
    if share < 1:
        sheet.cut(f"pretraining and adaptation have {share:.1%} of their steps.")
