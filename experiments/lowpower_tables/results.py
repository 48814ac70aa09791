"""The poster's table, with both ways of decimating, more records, and a baseline."""

import numpy as np

from common.archive import Arrays
from common.metrics.errors import mae, sdae
from common.metrics.intervals import Estimate
from experiments.context import Context
from experiments.lowpower_tables import folds
from experiments.output import plots
from experiments.output.sheet import Sheet, interval, number, plus_minus
from lowpower_hr.peak import highest_peak
from lowpower_hr.settings import Settings

GROUPS = {"1-6": (1, 6), "7-12": (7, 12), "14-23": (14, 23)}
DECIMATIONS = {"filtered": True, "dropped": False}
Model = tuple[str, bool]  # the domain, and whether records 1 to 6 were in training


def _name(model: Model) -> str:
    return f"{model[0]}, {'with 1-6' if model[1] else 'synthetic only'}"


def run(context: Context) -> Sheet:
    sheet, records = Sheet(context, "lowpower_hr", "spc2015"), context.records("spc2015")
    settings = {
        (domain, real): folds.scaled(context, domain)
        for domain in ("frequency", "time")
        for real in (True, False)
        if real or context.profile != "demo"
    }
    fits = [folds.training(context, own, real) for (_, real), own in settings.items()]
    trained = dict(context.run(list(settings), fits, "The poster's networks"))
    for model, own in settings.items():
        if (own.examples, own.epochs) != folds.FULL:
            epochs = f"{own.epochs} of 30 epochs"
            sheet.cut(f"{_name(model)}: {own.examples:,} of 1.5 M examples, {epochs}.", judged=True)

    pairs = [(model, way) for model in trained for way in DECIMATIONS]
    decimated = {w: [folds.signals(r, 12.5, f) for r in records] for w, f in DECIMATIONS.items()}
    runs = []
    for model, way in pairs:
        x = [
            folds.inputs(*pair, settings[model])
            for pair in zip(records, decimated[way], strict=True)
        ]
        runs.append(folds.prediction(settings[model], trained[model], np.concatenate(x)))
    estimates = {
        (_name(model), way): result["hr_bpm"]
        for (model, way), result in context.run(pairs, runs, "Estimates for SPC")
    }
    for way, signals in decimated.items():
        peaks = [highest_peak(np.r_[x[:, 0], x[-1, 0]], 12.5) for x in signals]
        cut = [peak[: len(r.labels)] for peak, r in zip(peaks, records, strict=True)]
        estimates["highest spectral peak", way] = np.concatenate(cut)

    truth = np.concatenate([record.labels for record in records])
    record = np.concatenate([np.full(len(r.labels), int(r.name)) for r in records])
    _real(sheet, settings, estimates, truth, record)
    _synthetic(sheet, settings, trained)
    _figures(sheet, trained, estimates, truth, record)
    return sheet


def _real(
    sheet: Sheet,
    settings: dict[Model, Settings],
    estimates: dict[tuple[str, str], np.ndarray],
    truth: np.ndarray,
    record: np.ndarray,
) -> None:
    inside = {name: (record >= low) & (record <= high) for name, (low, high) in GROUPS.items()}
    for name in ("1-6", "7-12"):
        sheet.claim(("results", name, "windows"), Estimate(inside[name].sum(), n=6), "counted")
    lines = [
        [f"{domain}, published", "", "", sheet.printed("results", domain, "avAE", "sdAE"), ""]
        for domain in ("frequency", "time")
    ]
    notes = []
    for (name, way), estimate in estimates.items():
        lines.append([name, way])
        domain = name.split(",")[0]
        for group, rows in inside.items():
            error = (estimate - truth)[rows]
            scores = {"avAE": mae(error, record[rows]), "sdAE": sdae(error, record[rows])}
            lines[-1].append(plus_minus(scores["avAE"], scores["sdAE"], 1))
            protocol = f"{name}, {way}, records {group}"
            for metric, score in scores.items():
                if (name, way, group) == (_name((domain, True)), "filtered", "7-12"):
                    own = settings[domain, True]
                    smaller = (own.examples, own.epochs) != folds.FULL
                    sheet.claim(("results", domain, metric), score, protocol, smaller or None)
                    notes.append(f"{domain} {metric} {interval(score, 1)}")
                elif "," in name:
                    sheet.beside(("results", domain, metric), score, protocol)
                else:
                    sheet.beside(("results", "frequency", metric), score, f"baseline: {protocol}")
    sheet.table(
        "spc",
        "The poster on SPC at 12.5 Hz, avAE±sdAE in bpm",
        ["Network and training", "Decimation", *GROUPS],
        lines,
        "Filtered has an anti-alias filter; dropped keeps every tenth sample. We compare the "
        "published errors with records 7-12, which the poster names as its test of generalisation. "
        f"With 1-6, filtered, resampling records: {'; '.join(notes)}.",
    )


def _synthetic(sheet: Sheet, settings: dict[Model, Settings], trained: dict[Model, Arrays]) -> None:
    lines = []
    for model, result in trained.items():
        lines.append([_name(model), f"{settings[model].examples:,} × {settings[model].epochs}"])
        for part in ("train", "dev"):
            share, count = np.mean(result[part] == 0), len(result[part])
            reach = 1.96 * np.sqrt(share * (1 - share) / count)
            accuracy = Estimate(100 * share, 100 * (share - reach), 100 * (share + reach), count)
            place = ("results", model[0], f"{part} accuracy %")
            if model[1]:
                sheet.claim(place, accuracy, _name(model), stand_in=True, data="our simulator")
            lines[-1].append(f"{sheet.printed(*place)} / {number(accuracy, 1)}")
        lines[-1].append(number(np.abs(result["dev"]).mean(), 1))
    sheet.table(
        "synthetic",
        "The poster on synthetic examples, published / ours",
        ["Network and training", "Examples × epochs", "Train (%)", "Dev (%)", "Dev avAE (bpm)"],
        lines,
        "Accuracy is of the exact 1 bpm class. The poster does not describe its synthesiser, so "
        "these figures compare two different tasks and get no verdict.",
    )


def _figures(
    sheet: Sheet,
    trained: dict[Model, Arrays],
    estimates: dict[tuple[str, str], np.ndarray],
    truth: np.ndarray,
    record: np.ndarray,
) -> None:
    figure, axes = plots.panels(1, 2)
    for model, result in trained.items():
        seen, accuracy, error = result["curve"].T
        axes[0].semilogx(seen, 100 * accuracy, ".-", label=_name(model))
        axes[1].semilogx(seen, error, ".-")
    axes[0].set(xlabel="Examples seen", ylabel="Dev accuracy (%)")
    axes[1].set(xlabel="Examples seen", ylabel="Dev avAE (bpm)", ylim=(0, None))
    plots.legend(axes[0])
    sheet.figure("learning", "Learning curves, on synthetic examples.", figure)

    names = [_name(("frequency", True)), _name(("time", True)), "highest spectral peak"]
    shown = {name: estimates[name, "filtered"] for name in names if (name, "filtered") in estimates}
    figure, axes = plots.panels(2, 3)
    test = (record >= 7) & (record <= 12)
    for column, (name, estimate) in enumerate(shown.items()):
        plots.agreement(axes[column], f"{name}: 7-12", truth[test], estimate[test], "bpm")
        rows = record == 7
        plots.heart_rates(axes[3 + column], "Record 7", truth[rows], {"Estimate": estimate[rows]})
    plots.legend(axes[3])
    sheet.figure("estimates", "Estimates against the ECG, on records not trained on.", figure)
