"""Which conditions give the published heart-rate error, all scored on the same windows."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from common.metrics.intervals import Estimate, bootstrap
from experiments.context import Context
from experiments.cornet import (
    best_settings,
    carried_over,
    folds,
    pretrained,
    profiles,
    scores,
    table1,
)
from experiments.cornet.scores import WINDOW
from experiments.fits import Fits, Plan
from experiments.report import plots, protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number

STATED = "CorNET heart rate"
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


class Row(NamedTuple):
    protocol: str
    kind: Kind
    by_group: dict[str, Estimate]
    change: Estimate | None  # from the stated protocol


class Scores(NamedTuple):
    rows: list[Row]
    lacking: list[str]  # the conditions whose fits do not cover the windows
    windows: int
    all_windows: int
    carried_records: int
    all_records: int
    pretrained_share: float
    carried: carried_over.Scores | None
    tuning: pretrained.Tuning | None


def plan(context: Context) -> Plan:
    each = context.pick(profiles.CONDITION_WINDOWS)
    records = table1.records(context)
    stated = folds.leave_one_out(records, table1.settings(context), each, context.seed)
    yield folds.as_set(STATED, stated)
    yield best_settings.fit_set(context, borrowed=False)
    yield from pretrained.fit_sets(context)
    yield carried_over.fit_set(context)
    yield from table1.other_protocols(context, borrowed=True)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015, bami")
    records = table1.records(context)
    stated = scores.predictions(records, fits[STATED])
    best = scores.predictions(records, fits[best_settings.LABEL])
    adapted = pretrained.predictions(context, fits[pretrained.TESTED])
    carried = carried_over.predictions(fits[carried_over.LABEL])
    shuffled, blocks, unseen = (
        scores.predictions(records, fits[table1.label_of(protocol)])
        for protocol in table1.OTHER_PROTOCOLS
    )
    conditions = [
        Condition(protocols.LEAVE_ONE_OUT, SOUND, stated),
        Condition(protocols.BEST_SETTINGS, SOUND, best),
        Condition(protocols.BLOCKS, SOUND, blocks),
        Condition(protocols.UNSEEN_PEOPLE, SOUND, unseen),
        Condition(protocols.PRETRAINED, OURS, adapted, "adapted"),
        Condition(protocols.NOT_ADAPTED, OURS, adapted, "unadapted"),
        Condition(protocols.SHUFFLED, LEAKING, shuffled),
        Condition(protocols.BEST_EPOCH, LEAKING, stated, "best epoch"),
        Condition(protocols.CARRIED_OVER, LEAKING, carried),
        Condition(protocols.TRAINING_MEAN, BASELINE, stated, "mean"),
        Condition(protocols.NEARBY_LABELS, BASELINE, stated, "interpolation"),
        Condition("WFPV", BASELINE, table1.wfpv_windows(records)),
    ]
    rows = []
    lacking = []
    for condition in conditions:
        if row := _on_the_stated_windows(condition, stated):
            ledger.beside(PLACE, row.by_group["1-23"], f"{row.protocol}, on the common windows")
            rows.append(row)
        else:
            lacking.append(condition.protocol)
    return Scores(
        rows,
        lacking,
        windows=len(stated),
        all_windows=sum(len(record.labels) for record in records),
        carried_records=carried["record"].nunique(),
        all_records=len(records),
        pretrained_share=context.pick(profiles.PRETRAINED_SHARE),
        carried=None if carried.empty else carried_over.score(context, carried, stated, ledger),
        tuning=pretrained.score_tuning(fits[pretrained.VALIDATED]),
    )


def _mae_by_record(frame: pd.DataFrame, column: str) -> pd.Series:
    return scores.absolute_error(frame, column).groupby(frame["record"]).mean()


def _on_the_stated_windows(condition: Condition, stated: pd.DataFrame) -> Row | None:
    """None if the condition lacks any of them."""
    windows = stated[[*WINDOW, "truth"]]
    scored = windows.merge(condition.frame[[*WINDOW, condition.column]], on=WINDOW)
    if windows.empty or len(scored) < len(windows):
        return None
    by_group = {group: scores.mae_of(scored, condition.column, group) for group in scores.GROUPS}
    if condition.protocol == protocols.LEAVE_ONE_OUT:
        return Row(condition.protocol, condition.kind, by_group, change=None)
    change = _mae_by_record(scored, condition.column) - _mae_by_record(stated, "ours")
    return Row(condition.protocol, condition.kind, by_group, bootstrap(change))


def render(found: Scores, sheet: Sheet) -> None:
    _say_what_is_cut(found, sheet)
    _table(found, sheet)
    _draw(sheet, found.rows, sheet.printed(*PLACE))
    if found.carried:
        carried_over.render(found.carried, sheet)
    if found.tuning:
        pretrained.render_tuning(found.tuning, sheet)


def _table(found: Scores, sheet: Sheet) -> None:
    lines = []
    for protocol, kind, by_group, change in found.rows:
        errors = [interval(by_group["1-23"]), number(by_group["1-12"]), number(by_group["14-23"])]
        lines.append([protocol, kind.name, *errors, interval(change) if change else ""])
    printed = [sheet.printed("I", row, "MAE") for row in ("1-23", "1-12", "14-23")]
    note = (
        f"Every row has the same {found.windows:,} test windows. Intervals resample records. The "
        "change is from the paper's protocol, leave one window out, paired by record. In a row "
        "that leaks, a test window's samples or label reach the network."
    )
    if found.lacking:
        lacking = "; ".join(found.lacking)
        note += f" Left out, since their fits do not cover these windows: {lacking}."
    sheet.table(
        "conditions",
        "CorNET's heart-rate error under each condition, MAE in bpm",
        ["Condition", "Kind", "1-23 [95%]", "1-12", "14-23", "Change [95%]"],
        [["published", "", *printed, ""], *lines],
        note,
    )


def _draw(sheet: Sheet, shown: list[Row], published_mae: str) -> None:
    figure, (axis,) = plots.panels(1, 1, height=1.1 + 0.3 * len(shown))
    for place, condition in enumerate(shown):
        mae = condition.by_group["1-23"]
        hatch = "//" if condition.kind is LEAKING else ""
        axis.barh(place, mae.value, 0.7, color=condition.kind.colour, hatch=hatch, ec="white")
        axis.plot([mae.low, mae.high], [place, place], color=plots.BLACK, linewidth=1)
        end = np.fmax(mae.value, mae.high)
        axis.annotate(number(mae), (end, place), (4, -3), textcoords="offset points", fontsize=9)
    label = f"published, {published_mae}"
    line = axis.axvline(float(published_mae), color=plots.BLACK, linestyle="--", label=label)
    axis.set_yticks(range(len(shown)), [condition.protocol for condition in shown], fontsize=9)
    axis.invert_yaxis()
    axis.margins(x=0.1)
    axis.set(xlabel="Heart-rate MAE (bpm)")
    kinds = dict.fromkeys(condition.kind for condition in shown)
    patches = [Patch(color=kind.colour, label=kind.name) for kind in kinds]
    handles = [line, *patches]
    figure.legend(handles=handles, loc="outside lower right", ncols=len(handles), frameon=False)
    caption = "CorNET's error under each condition, on the same windows. Hatched bars leak."
    sheet.figure("conditions", caption, figure)


def _say_what_is_cut(found: Scores, sheet: Sheet) -> None:
    if found.windows < found.all_windows:
        tested = f"{found.windows:,} of the {found.all_windows:,} windows are tested."
        sheet.cut_parts(tested, "conditions")
    if found.carried_records < found.all_records:
        sheet.cut(
            f"weights are carried over in {found.carried_records} of the {found.all_records} "
            "records."
        )
    if found.pretrained_share < 1:
        sheet.cut(f"pretraining and adaptation have {found.pretrained_share:.1%} of their steps.")
