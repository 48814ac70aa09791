"""Both halves of Table I under a laxer protocol and under stricter ones."""

from experiments.context import Context
from experiments.cornet import identity, plan, profiles
from experiments.cornet.scores import GROUPS, errors, predictions
from experiments.report import protocols
from experiments.report.sheet import Sheet, interval, number


def run(context: Context) -> Sheet:
    sheet = Sheet(context, "cornet", "spc2015")
    _heart_rate(sheet, context)
    _identification(sheet, context)
    return sheet


def _heart_rate(sheet: Sheet, context: Context) -> None:
    records = plan.records(context)
    total = sum(len(record.labels) for record in records)
    lines = []
    for name, fits in plan.other_protocols(context).items():
        frame = predictions(context, records, fits, f"CorNET, {name}")
        if len(frame) < total:
            sheet.cut(f"{name}: {len(frame):,} of the {total:,} windows are tested.")
        for row in [record.name for record in records] + list(GROUPS):
            sheet.beside(("I", row, "MAE"), errors(frame, "ours", row)[0], name)
        ours = errors(frame, "ours", "1-23")[0]
        mean = errors(frame, "mean", "1-23")[0]
        nearby = errors(frame, "interpolation", "1-23")[0]
        sheet.beside(("I", "1-23", "MAE"), mean, f"{protocols.TRAINING_MEAN}, {name}")
        sheet.beside(("I", "1-23", "MAE"), nearby, f"{protocols.NEARBY_LABELS}, {name}")
        halves = [number(errors(frame, "ours", row)[0]) for row in ("1-12", "14-23")]
        epochs = fits[0].fold.settings.epochs
        lines.append([name, epochs, interval(ours), *halves, number(mean), number(nearby)])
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


def _identification(sheet: Sheet, context: Context) -> None:
    shuffled = identity.scores(context, in_time_order=False, comparing=True)
    in_time_order = identity.scores(context, in_time_order=True, comparing=True)
    # A run that lacks some fits still compares the same people.
    shuffled = shuffled[shuffled["target"].isin(in_time_order["target"])]
    in_time_order = in_time_order[in_time_order["target"].isin(shuffled["target"])]
    compared = shuffled["target"].nunique()
    people = len({record.person for record in plan.records(context)})

    shuffled_means = identity.means(shuffled)
    later_means = identity.means(in_time_order)
    epochs = plan.identity_settings(context).epochs
    total = profiles.FOLDS * people
    if min(len(shuffled), len(in_time_order)) < total:
        sheet.cut(
            f"identification: {len(shuffled)} shuffled fits and {len(in_time_order)} in time "
            f"order, of {total} each."
        )

    always_no = [number(later_means["no"]), "0.00", "0.00", "–"]
    has_everyone = identity.has_everyone(context, in_time_order)
    lines = []
    for metric, no in zip(identity.METRICS, always_no, strict=True):
        place = ("I", "Mean", metric)
        if has_everyone:
            sheet.beside(place, shuffled_means[metric], f"{protocols.SHUFFLED}, as many folds")
            sheet.beside(place, later_means[metric], protocols.TIME_ORDER)
        cells = [interval(shuffled_means[metric]), interval(later_means[metric])]
        lines.append([metric, sheet.printed(*place), *cells, no])
    sheet.table(
        "protocols-id",
        f"CorNET identification after {epochs} epochs, mean of {compared} of the {people} people",
        ["Metric", "Published", "Shuffled [95%]", "Time order [95%]", "Always no"],
        lines,
        "In time order, the test is one contiguous fifth of every record, with the three-window "
        "gap. The rest trains, whether earlier or later. Intervals resample people.",
    )
