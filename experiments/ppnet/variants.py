"""Tables I-B, I-C, II-A and II-B: one change at a time, all on equal folds and epochs."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.fits import Fits, Plan
from experiments.ppnet import folds, profiles
from experiments.ppnet.accuracy import NORMALISED, normalised
from experiments.ppnet.complexity import Counts, claim_counts, counted_rows
from experiments.ppnet.folds import MEAN, SHUFFLED
from experiments.ppnet.windows import study
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval, number
from ppnet.settings import Settings
from ppnet.train import NETWORK


class Scores(NamedTuple):
    by_row: dict[str, dict[str, Estimate]]
    training_means: list[Estimate]  # their NMAE, row by row
    multiplications: Counts


@dataclass(frozen=True)
class Variants:
    """One of the four tables."""

    table: str
    title: str
    rows: dict[str, dict[str, Any]]  # what each changes
    # The paper's worse row and its better one. The difference keeps its sign, so that an effect in
    # the other direction cannot pass for the paper's.
    difference: tuple[str, str] | None = None

    def plan(self, context: Context) -> Plan:
        for change in self.rows.values():
            yield folds.fit_set(context, "variant", **change)

    def score(self, context: Context, fits: Fits, ledger: Ledger) -> Scores:
        study(context).enter(ledger)
        ledger.judged &= context.pick(profiles.VARIANTS) == profiles.PUBLISHED
        by_row = {}
        training_means = []
        for row, change in self.rows.items():
            found = folds.predictions(context, fits, "variant", **change)
            by_row[row] = normalised(found[SHUFFLED])
            for metric, value in by_row[row].items():
                folds.enter_normalised(ledger, (self.table, row, metric), value, SHUFFLED)
            training_means.append(normalised(found[MEAN])["NMAE"])
            folds.enter_normalised(ledger, (self.table, row, "NMAE"), training_means[-1], MEAN)
        if not self.difference:
            return Scores(by_row, training_means, multiplications={})

        worse, better = (by_row[row] for row in self.difference)
        by_row["difference"] = {}
        for metric in NORMALISED:
            gap = Estimate(worse[metric].value - better[metric].value, n=worse[metric].n)
            folds.enter_normalised(ledger, (self.table, "difference", metric), gap, SHUFFLED)
            by_row["difference"][metric] = gap
        multiplications = self._multiplications(context, ledger)
        claim_counts(ledger, self.table, multiplications)
        return Scores(by_row, training_means, multiplications)

    def _multiplications(self, context: Context, ledger: Ledger) -> Counts:
        counts = {}
        for row, change in self.rows.items():
            model = context.built(NETWORK, replace(context.settings(Settings()), **change))
            layers = ledger.costs_of(model)
            convolutions = [name for name in layers if hasattr(model.get_layer(name), "filters")]
            by_layer = {name: layers[name].multiplications for name in convolutions}
            by_layer["total"] = sum(by_layer.values())
            counts[row] = {f"{name} multiplications": count for name, count in by_layer.items()}
        first, second = counts.values()
        counts["difference"] = {metric: abs(first[metric] - second[metric]) for metric in first}
        return counts

    def render(self, scores: Scores, sheet: Sheet) -> None:
        folds.say_what_is_cut(sheet, ("variant",))
        lines = []
        for row, by_metric in scores.by_row.items():
            lines.append([row])
            for metric, value in by_metric.items():
                lines[-1] += [sheet.printed(self.table, row, metric), interval(value, 3)]
        means = ", ".join(number(mean, 3) for mean in scores.training_means)
        note = (
            "The paper's scale differs from ours, so compare the ratios between rows. "
            f"The training mean's NMAE, row by row: {means}."
        )
        if self.difference:
            note += ' The difference is "{}" less "{}".'.format(*self.difference)
        name = "table" + self.table.replace("II-", "2").replace("I-", "1").lower()
        columns = ["", "NMAE paper", "NMAE ours [95%]", "NRMSE paper", "NRMSE ours [95%]"]
        sheet.table(name, f"PP-Net Table {self.table}: {self.title}", columns, lines, note)

        if scores.multiplications:
            title = f"PP-Net Table {self.table}: multiplications, published / ours"
            lines = counted_rows(sheet, self.table, scores.multiplications)
            *layers, _total = (m.split()[0] for m in scores.multiplications["difference"])
            sheet.table("multiplications", title, ["", *layers, "Total"], lines)


DURATIONS = Variants(
    "I-B",
    "the shortest record kept",
    {f"{minutes} min": {"minutes": minutes} for minutes in (8, 6, 4)},
)
CNN_ONLY = Variants(
    "I-C", "dense layers for the LSTMs", {"CNN-LSTM": {}, "CNN": {"recurrent": False}}
)
FULL_RATE = Variants(
    "II-A",
    "without down-sampling",
    {"250 samples": {}, "1000 samples": {"downsample": 1}},
    difference=("250 samples", "1000 samples"),
)
STRIDE = Variants(
    "II-B",
    "a stride for the down-sampling",
    {"250 samples": {}, "stride 4": {"downsample": 1, "stride": 4}},
    difference=("stride 4", "250 samples"),
)
