"""The poster's table, with both ways of decimating, more records, and a baseline."""

import numpy as np
from scipy import stats

from common.metrics.intervals import Estimate, of_repeats
from experiments.context import Context
from experiments.lowpower import estimates, figures, folds
from experiments.lowpower.estimates import DECIMATIONS as DECIMATIONS
from experiments.lowpower.estimates import GROUPS, TEST_GROUP, Row, Truth
from experiments.lowpower.networks import DOMAINS, Network, train
from experiments.report import protocols
from experiments.report.sheet import Sheet, interval, number, plus_minus


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "lowpower_hr", "spc2015, bami")
    networks = train(context)
    of_first_seed = [network for network in networks if network.seed == context.seed]
    for network in of_first_seed:
        if network.shortened:
            full = f"{folds.FULL.examples:,} × {folds.FULL.epochs}"
            cut = f"{network.name}: examples × epochs are {network.scale}, for {full}."
            sheet.cut(cut, judged=True)

    truth = estimates.truth(context)
    rows = estimates.by_networks(networks) + estimates.by_highest_peak(folds.records(context))
    _real(sheet, rows, truth)
    filtered = [row for row in rows if row.decimation == "filtered"]
    main = [row for row in filtered if row.network is None or row.network.main]
    _by_record(sheet, main, truth)
    _synthetic(sheet, of_first_seed)
    figures.learning(sheet, of_first_seed)
    figures.estimates(sheet, [seeds[0] for seeds in estimates.by_method(main)], truth)
    return sheet


def _over_seeds(seeds: list[Row], truth: Truth, group: str) -> dict[str, Estimate]:
    errors = np.abs([row.hr_bpm - truth.hr_bpm for row in seeds])[:, truth.in_group(group)]
    one_group = np.zeros(len(seeds))
    return {
        "avAE": of_repeats(one_group, errors.mean(axis=1)),
        "sdAE": of_repeats(one_group, errors.std(axis=1)),
    }


def _real(sheet: Sheet, rows: list[Row], truth: Truth) -> None:
    for group in ("1-6", TEST_GROUP):
        count = Estimate(truth.in_group(group).sum(), n=6)
        sheet.claim(("results", group, "windows"), count, "counted", random=False)

    lines = []
    for domain in DOMAINS:
        theirs = sheet.printed("results", domain, "avAE", "sdAE")
        lines.append([f"{domain}, published", *(theirs if g == TEST_GROUP else "" for g in GROUPS)])
    notes = []
    for seeds in estimates.by_method(rows):
        line = [f"{seeds[0].name}, {seeds[0].decimation}"]
        for group in GROUPS:
            scores = _over_seeds(seeds, truth, group)
            line.append(plus_minus(scores["avAE"], scores["sdAE"], 1))
            notes += _claim(sheet, seeds[0], group, scores)
        lines.append(line)
    sheet.table(
        "spc",
        "The poster on SPC and BAMI-1 at 12.5 Hz, avAE±sdAE in bpm",
        ["Network, training and decimation", *GROUPS],
        lines,
        "Filtered has an anti-alias filter, and dropped has none. We compare the published errors "
        "with records 7-12, which the poster names as its test of generalisation. Its heading can "
        "also be read as 1-12, half of which were trained on. Record 10's error prompted the "
        "simulator's arm swing and the choice of inputs. BAMI-1 prompted nothing in the networks, "
        "only the removal of its accelerometer's offset. "
        f"With 1-6, filtered, over seeds: {'; '.join(notes)}.",
    )


def _claim(sheet: Sheet, row: Row, group: str, scores: dict[str, Estimate]) -> list[str]:
    """Enter one cell's scores. Those that stand against the published ones are returned as text."""
    network = row.network
    method = network.name if network else protocols.HIGHEST_PEAK
    protocol = protocols.on_records(method, row.decimation, group)
    domain = network.settings.domain if network else "frequency"
    data = "bami" if group == "BAMI-1" else "spc2015"
    notes = []
    for metric, score in scores.items():
        place = ("results", domain, metric)
        if network and network.main and row.decimation == "filtered" and group == TEST_GROUP:
            stand_in = network.shortened or not sheet.is_judged
            sheet.claim(place, score, protocol, stand_in, data)
            notes.append(f"{domain} {metric} {interval(score, 1)} from {score.n}")
        else:
            sheet.beside(place, score, protocol, data)
    return notes


def _by_record(sheet: Sheet, rows: list[Row], truth: Truth) -> None:
    tested = np.unique(truth.record[truth.in_group(TEST_GROUP)])
    lines = []
    for row in rows:
        name = f"{row.name}, seed {row.network.seed}" if row.network else row.name
        error = np.abs(row.hr_bpm - truth.hr_bpm)
        lines.append([name, *(number(error[truth.record == each].mean(), 1) for each in tested)])
    title = "The poster on each test record, filtered, avAE in bpm"
    sheet.table("records", title, ["Network and training", *map(str, tested)], lines)


def _accuracy(by_error: np.ndarray) -> Estimate:
    """The percentage of exact classes, with Wilson's interval."""
    test = stats.binomtest(int(by_error[0]), int(by_error.sum()))
    low, high = test.proportion_ci(method="wilson")
    return Estimate(100 * test.statistic, 100 * low, 100 * high, test.n)


def _synthetic(sheet: Sheet, networks: list[Network]) -> None:
    lines = []
    for network in networks:
        line = [network.name, network.scale]
        for part in ("train", "dev"):
            accuracy = _accuracy(network.trained[f"{part}_by_error"])
            place = ("results", network.settings.domain, f"{part} accuracy %")
            if network.main:
                sheet.claim(place, accuracy, network.name, stand_in=True, data="our simulator")
            line.append(f"{sheet.printed(*place)} / {number(accuracy, 1)}")
        by_error = network.trained["dev_by_error"]
        lines.append([*line, number(np.average(np.arange(len(by_error)), weights=by_error), 1)])
    note = (
        "Accuracy is of the exact 1 bpm class. The poster does not describe its synthesiser, so "
        "these figures compare two different tasks and get no verdict."
    )
    if spread_bpm := max((network.settings.label_sd_bpm for network in networks), default=0):
        note += f" The time-domain labels are spread over near classes (SD {spread_bpm:g} bpm)."
    sheet.table(
        "synthetic",
        "The poster on synthetic examples, published / ours",
        ["Network and training", "Examples × epochs", "Train (%)", "Dev (%)", "Dev avAE (bpm)"],
        lines,
        note,
    )
