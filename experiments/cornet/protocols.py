"""Both halves of Table I under a laxer protocol and under stricter ones."""

from typing import NamedTuple

from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.cornet import identity, profiles, table1
from experiments.cornet.scores import GROUPS, mae_of, predictions, rows_of
from experiments.fits import Fits, FitSet, Plan
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number


class HeartRate(NamedTuple):
    """The MAEs under one protocol."""

    epochs: int
    by_group: dict[str, Estimate]
    training_mean: Estimate
    nearby_labels: Estimate
    windows: int


class Identification(NamedTuple):
    epochs: int
    shuffled: identity.Metrics
    in_time_order: identity.Metrics
    fits: tuple[int, int]  # under each of the two protocols
    compared: int
    people: int


class Scores(NamedTuple):
    heart_rate: dict[str, HeartRate]
    all_windows: int
    identification: Identification


def plan(context: Context) -> Plan:
    yield from table1.other_protocols(context, borrowed=False)
    each = context.pick(profiles.TIME_ORDER_FOLDS)
    yield identity.fit_set(context, identity.SHUFFLED, each)
    yield identity.fit_set(context, identity.IN_TIME_ORDER, each)


def score(context: Context, fits: Fits, ledger: Ledger) -> Scores:
    ledger.measured_on("spc2015")
    heart_rate = {
        protocol: _score_heart_rate(context, protocol, fits[table1.label_of(protocol)], ledger)
        for protocol in table1.OTHER_PROTOCOLS
    }
    all_windows = sum(len(record.labels) for record in table1.records(context))
    return Scores(heart_rate, all_windows, _score_identification(context, fits, ledger))


def _score_heart_rate(context: Context, protocol: str, fits: FitSet, ledger: Ledger) -> HeartRate:
    records = table1.records(context)
    frame = predictions(records, fits)
    by_row = {row: mae_of(frame, "ours", row) for row in rows_of(records)}
    for row, mae in by_row.items():
        ledger.beside(("I", row, "MAE"), mae, protocol)
    mean = mae_of(frame, "mean", "1-23")
    nearby = mae_of(frame, "interpolation", "1-23")
    ledger.beside(("I", "1-23", "MAE"), mean, f"{protocols.TRAINING_MEAN}, {protocol}")
    ledger.beside(("I", "1-23", "MAE"), nearby, f"{protocols.NEARBY_LABELS}, {protocol}")
    by_group = {group: by_row[group] for group in GROUPS}
    return HeartRate(fits.folds[0].settings.epochs, by_group, mean, nearby, len(frame))


def _score_identification(context: Context, fits: Fits, ledger: Ledger) -> Identification:
    shuffled = identity.by_fold(fits[identity.SHUFFLED])
    in_time_order = identity.by_fold(fits[identity.IN_TIME_ORDER])
    # A run that lacks some fits still compares the same people.
    shuffled = shuffled[shuffled["target"].isin(in_time_order["target"])]
    in_time_order = in_time_order[in_time_order["target"].isin(shuffled["target"])]

    found = Identification(
        epochs=table1.identity_settings(context).epochs,
        shuffled=identity.means(shuffled),
        in_time_order=identity.means(in_time_order),
        fits=(len(shuffled), len(in_time_order)),
        compared=shuffled["target"].nunique(),
        people=len({record.person for record in table1.records(context)}),
    )
    if found.compared == found.people:
        for metric in identity.METRICS:
            place = ("I", "Mean", metric)
            ledger.beside(place, found.shuffled[metric], f"{protocols.SHUFFLED}, as many folds")
            ledger.beside(place, found.in_time_order[metric], protocols.TIME_ORDER)
    return found


def render(scores: Scores, sheet: Sheet) -> None:
    _heart_rate_table(scores, sheet)
    _identification_table(scores.identification, sheet)


def _heart_rate_table(scores: Scores, sheet: Sheet) -> None:
    lines = []
    for protocol, found in scores.heart_rate.items():
        if found.windows < scores.all_windows:
            tested = f"{found.windows:,} of the {scores.all_windows:,} windows are tested."
            sheet.cut_rows(f"{protocol}: {tested}", protocol)
        halves = [number(found.by_group[group]) for group in ("1-12", "14-23")]
        baselines = [number(found.training_mean), number(found.nearby_labels)]
        lines.append(
            [protocol, found.epochs, interval(found.by_group["1-23"]), *halves, *baselines]
        )
    sheet.table(
        "protocols-hr",
        "CorNET heart rate under other protocols, MAE in bpm",
        ["Protocol", "Epochs", "1-23 [95%]", "1-12", "14-23", "Training mean", "Nearby labels"],
        lines,
        f"Published, leaving one window out: {sheet.printed('I', '1-23', 'MAE')}. Shuffled windows "
        "overlap their training windows. A block is a fifth of a record, with the three-window "
        "gap. Unseen people trains one network on the other four fifths of the people. Intervals "
        "resample records.",
    )


def _identification_table(found: Identification, sheet: Sheet) -> None:
    all_fits = profiles.FOLDS * found.people
    if min(found.fits) < all_fits:
        shuffled, in_order = found.fits
        what = f"{shuffled} shuffled fits and {in_order} in time order, of {all_fits} each."
        sheet.cut_parts(what, "protocols-id")
    always_no = [number(found.in_time_order["no"]), "0.00", "0.00", "–"]
    lines = []
    for metric, no in zip(identity.METRICS, always_no, strict=True):
        cells = [interval(found.shuffled[metric]), interval(found.in_time_order[metric])]
        lines.append([metric, sheet.printed("I", "Mean", metric), *cells, no])
    sheet.table(
        "protocols-id",
        f"CorNET identification after {found.epochs} epochs, mean of {found.compared} of the "
        f"{found.people} people",
        ["Metric", "Published", "Shuffled [95%]", "Time order [95%]", "Always no"],
        lines,
        "In time order, the test is one contiguous fifth of every record, with the three-window "
        "gap. The rest trains, whether earlier or later. Intervals resample people.",
    )
