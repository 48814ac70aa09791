"""The poster's table, with both ways of decimating, more records, and a baseline."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from common.metrics.intervals import Estimate, of_one_draw
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.lowpower import estimates, figures, folds, networks
from experiments.lowpower.estimates import GROUPS, TEST_GROUP, Row, Truth
from experiments.lowpower.networks import Network
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number, plus_minus

DOMAINS = ("frequency", "time")
PARTS = ("train", "dev")  # of the synthetic examples
POOLED_GROUP = "1-12"
READINGS = (TEST_GROUP, POOLED_GROUP)  # the records that the published errors may be of


class Method(NamedTuple):
    """One line of the main table."""

    first_seed: Row
    by_group: dict[str, dict[str, Estimate]]


class Synthetic(NamedTuple):
    network: Network
    accuracy: dict[str, Estimate]  # by part
    dev_avae: float


class Scores(NamedTuple):
    methods: list[Method]
    by_record: pd.DataFrame  # avAE, with a row for each network and a column for each test record
    synthetic: list[Synthetic]
    drawn: list[Row]
    truth: Truth


def plan(context: Context) -> Plan:
    return networks.fit_sets(context)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015, bami")
    trained = networks.trained(fits)
    truth = estimates.truth(context)
    # Its two halves have as many windows in all as records 1 to 12, though not each.
    count = Estimate(truth.in_group(POOLED_GROUP).sum() / 2, n=12)
    for half in ("1-6", TEST_GROUP):
        ledger.claim(("results", half, "windows"), count, "half of records 1-12", random=False)

    rows = estimates.by_networks(trained) + estimates.by_highest_peak(folds.records(context))
    methods = []
    for seeds in estimates.by_method(rows):
        methods.append(Method(seeds[0], {g: _over_seeds(seeds, truth, g) for g in GROUPS}))
        _enter(ledger, methods[-1])
    filtered = [row for row in rows if row.decimation == "filtered"]
    main = [row for row in filtered if row.network is None or row.network.main]
    drawn = [seeds[0] for seeds in estimates.by_method(main)]
    compared = [row for row in filtered if row.network is None or _is_compared(row)]
    synthetic = [_on_synthetic(ledger, each) for each in trained if each.seed == context.seed]
    return Scores(methods, _by_record(compared, truth), synthetic, drawn, truth)


def _over_seeds(seeds: list[Row], truth: Truth, group: str) -> dict[str, Estimate]:
    errors = np.abs([row.hr_bpm - truth.hr_bpm for row in seeds])[:, truth.in_group(group)]
    return {"avAE": of_one_draw(errors.mean(axis=1)), "sdAE": of_one_draw(errors.std(axis=1))}


def _is_judged(row: Row) -> bool:
    """Whether this is what stands against the published errors."""
    return row.network is not None and row.network.main and row.decimation == "filtered"


def _is_compared(row: Row) -> bool:
    """Whether this is a judged row, or our extension of one."""
    network = row.network
    if network is None or row.decimation != "filtered":
        return False
    return network.with_real and not network.control


def _enter(ledger: Ledger, method: Method) -> None:
    row = method.first_seed
    name = row.network.name if row.network else protocols.HIGHEST_PEAK
    domain = row.network.settings.domain if row.network else "frequency"
    judged_groups = READINGS if _is_judged(row) else ()
    for metric in ("avAE", "sdAE"):
        place = ("results", domain, metric)
        readings = {}
        for group, by_metric in method.by_group.items():
            protocol = protocols.on_records(name, row.decimation, group)
            if group in judged_groups:
                readings[protocol] = by_metric[metric]
            else:
                data = "bami" if group == "BAMI-1" else "spc2015"
                ledger.beside(place, by_metric[metric], protocol, data)
        if row.network and readings:
            stand_in = row.network.shortened or not ledger.judged
            ledger.claim_readings(place, readings, stand_in, "spc2015")


def _by_record(rows: list[Row], truth: Truth) -> pd.DataFrame:
    errors = {}
    for row in rows:
        name = f"{row.name}, seed {row.network.seed}" if row.network else row.name
        errors[name] = np.abs(row.hr_bpm - truth.hr_bpm)
    tested = truth.in_group(TEST_GROUP)
    return pd.DataFrame(errors)[tested].groupby(truth.record[tested]).mean().T


def _accuracy(by_error: np.ndarray) -> Estimate:
    """The percentage of exact classes, with Wilson's interval."""
    test = stats.binomtest(int(by_error[0]), int(by_error.sum()))
    low, high = test.proportion_ci(method="wilson")
    return Estimate(100 * test.statistic, 100 * low, 100 * high, test.n)


def _on_synthetic(ledger: Ledger, network: Network) -> Synthetic:
    accuracy = {part: _accuracy(network.trained[f"{part}_by_error"]) for part in PARTS}
    if network.main:
        for part in PARTS:
            place = ("results", network.settings.domain, f"{part} accuracy %")
            ledger.claim(place, accuracy[part], network.name, stand_in=True, data="our simulator")
    by_error = network.trained["dev_by_error"]
    return Synthetic(network, accuracy, np.average(np.arange(len(by_error)), weights=by_error))


def render(scores: Scores, sheet: Sheet) -> None:
    of_first_seed = [each.network for each in scores.synthetic]
    for network in of_first_seed:
        if network.shortened:
            full = f"{folds.FULL.examples:,} × {folds.FULL.epochs}"
            what = f"{network.name}: examples × epochs are {network.scale}, for {full}."
            endings = ("", ", filtered", ", dropped", f", seed {network.seed}")
            sheet.cut_rows(what, *(network.name + ending for ending in endings))
    if all(network.shortened for network in of_first_seed):
        sheet.cut("no network is trained at the poster's scale.")
    elif any(network.shortened for network in of_first_seed):
        sheet.cut_parts("the tables mark the networks that are short.", "learning", "estimates")
    _main_table(scores.methods, sheet)
    _records_table(scores.by_record, sheet)
    _synthetic_table(scores.synthetic, sheet)
    figures.learning(sheet, of_first_seed)
    figures.estimates(sheet, scores.drawn, scores.truth)


def _main_table(methods: list[Method], sheet: Sheet) -> None:
    lines = []
    for domain in DOMAINS:
        theirs = sheet.printed("results", domain, "avAE", "sdAE")
        lines.append([f"{domain}, published", *(theirs if g == TEST_GROUP else "" for g in GROUPS)])
    notes = []
    for row, by_group in methods:
        cells = [plus_minus(errors["avAE"], errors["sdAE"], 1) for errors in by_group.values()]
        lines.append([f"{row.name}, {row.decimation}", *cells])
        errors = by_group[TEST_GROUP]
        if _is_compared(row) and errors["avAE"].n > 1:
            notes.append(
                f" Over {errors['avAE'].n} seeds, '{row.name}, filtered' has on 7-12 an avAE of "
                f"{interval(errors['avAE'], 1)} and an sdAE of {interval(errors['sdAE'], 1)}."
            )
    if notes:
        notes.append(" The intervals are those of one more seed.")
    sheet.table(
        "spc",
        "The poster's Table: SPC and BAMI-1 at 12.5 Hz, avAE±sdAE in bpm",
        ["Network, training and decimation", *GROUPS],
        lines,
        "Filtered has an anti-alias filter, and dropped has none. The poster names records 7-12 as "
        "its test of generalisation, but its heading can also be read as 1-12, half of which were "
        "trained on. Both readings are judged. An extended network is ours: it averages two PPG "
        "channels and, with 1-6, has replays of them as half of its examples. It gets no verdict."
        + "".join(notes),
    )


def _records_table(by_record: pd.DataFrame, sheet: Sheet) -> None:
    lines = [[name, *(number(e, 1) for e in errors)] for name, errors in by_record.iterrows()]
    title = "The poster on each test record, filtered, avAE in bpm"
    sheet.table("records", title, ["Network and training", *map(str, by_record)], lines)


def _synthetic_table(synthetic: list[Synthetic], sheet: Sheet) -> None:
    lines = []
    for network, accuracy, dev_avae in synthetic:
        line = [network.name, network.scale]
        for part in PARTS:
            theirs = sheet.printed("results", network.settings.domain, f"{part} accuracy %")
            line.append(f"{theirs} / {number(accuracy[part], 1)}")
        lines.append([*line, number(dev_avae, 1)])
    note = (
        "Accuracy is of the exact 1 bpm class. The poster does not describe its synthesiser, so "
        "these figures compare two different tasks and get no verdict."
    )
    if spread_bpm := max((each.network.settings.label_sd_bpm for each in synthetic), default=0):
        note += f" The time-domain labels are spread over near classes (SD {spread_bpm:g} bpm)."
    sheet.table(
        "synthetic",
        "The poster's Table: synthetic examples, published / ours",
        ["Network and training", "Examples × epochs", "Train (%)", "Dev (%)", "Dev avAE (bpm)"],
        lines,
        note,
    )
