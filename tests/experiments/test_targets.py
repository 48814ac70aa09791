"""Every target on simulated people, with an oracle for training so that right values are known."""

import importlib
import io

import numpy as np
import pandas as pd
import pytest
from rich.console import Console

from common.metrics.intervals import Estimate
from experiments import steps
from experiments.context import Context
from experiments.cornet import best_settings, heart_rate, scores, table1
from experiments.cornet import folds as cornet_folds
from experiments.cornet import profiles as cornet_profiles
from experiments.cornet.folds import Settings
from experiments.fits import Outcome, Runner, Supply
from experiments.fits.machine import RESULTS, about
from experiments.fits.recorded.store import RecordedFits
from experiments.lowpower import networks as poster_networks
from experiments.lowpower.folds import EXTENSION
from experiments.ppnet import accuracy
from experiments.ppnet import figures as ppnet_figures
from experiments.ppnet import folds as ppnet_folds
from experiments.profiles import ByProfile
from experiments.pulseid import cohorts, trials
from experiments.recording import RECORDED
from experiments.registry import GROUPS
from experiments.report import files, record, terminal
from experiments.report.summary import Summary
from experiments.report.verdicts import JUDGED
from hr_tracker.features import plane_count
from hr_tracker.settings import HARMONIC
from hr_tracker.settings import Settings as Tracker
from hr_tracker.tracking import shipped, weights_for
from lowpower_hr.settings import Settings as Poster
from pulseid.partition import TRAIN


def oracle(fold):
    """Heart rates 2 too high, pressures 6 too high, and perfect recognition."""
    given = fold.given
    match fold.function:
        case "cornet.train:fit_heart_rate":
            hr_bpm = given["hr_bpm"][given["test"]] + (2 if fold.settings.zero_phase else 1.5)
            return {"hr_bpm": hr_bpm, "by_epoch": np.tile(hr_bpm, (fold.settings.epochs, 1))}
        case "cornet.carried_over:fit" | "cornet.pretraining.train:adapt":
            return {"hr_bpm": given["hr_bpm"][given["test"]] + 1}
        case "cornet.pretraining.train:fit":
            truth = given["hr_bpm"][given["test"]]
            adapted = [truth + 3 for _ in given["adaptations"]]
            return {"hr_bpm": np.array(adapted), "unadapted": truth + 9}
        case "cornet.train:fit_identity":
            return {"probability": given["person"][given["test"]] == given["target"]}
        case "ppnet.train:fit":
            return {"predicted": given["labels"][given["test"]] + 6}
        case "pulseid.train:fit":
            return {"logit": 4.0 * given["genuine"][given["part"] != TRAIN] - 2}
        case "lowpower_hr.train:fit":
            return {}
        case "lowpower_hr.protocol:fit":
            truth = np.concatenate([given[f"bpm_{place}"] for place in given["test"]])
            one_channel = fold.settings.ppg != "mean of channels"
            error = 2 + abs(fold.settings.real_share - 0.25) + one_channel
            counts = {"train_by_error": np.ones(1), "dev_by_error": np.ones(4)}
            return {"hr_bpm": np.tile(truth + error, (2, 1)), "curve": np.ones((2, 3)), **counts}
        case "lowpower_hr.train:predict":
            return {"hr_bpm": np.full(len(given["x"]), 100)}
        case "experiments.lowpower.sweep_fits:network":
            points = len(given["test_x"]) // len(given["true_bpm"])
            errors = fold.settings.rate_hz + np.arange(points)
            return {"hr_bpm": given["true_bpm"] + errors[:, None]}
        case "experiments.lowpower.sweep_fits:tracker":
            points = sum(given["labelled_windows"]) // len(given["true_bpm"])
            return {"hr_bpm": given["true_bpm"] + np.arange(points)[:, None]}
        case "hr_tracker.train:fit":
            first, *others = weights_for(shipped(), True)
            weights = [first[:, : plane_count(fold.settings)], *others]
            if not fold.settings.harmonic_block:
                kernel = 2 * (1 + Tracker().blocks.index(HARMONIC))
                del weights[kernel : kernel + 2]  # and its bias
            return {f"weight_{n:03}": w for n, w in enumerate(weights)}
    module, name = fold.function.split(":")
    return getattr(importlib.import_module(module), name)(fold.settings, **given)


class Oracle(Runner):
    def run(self, folds, label=""):
        return [Outcome(oracle(fold), {"cpu_s": 0, **about()}) for fold in folds]


@pytest.fixture(scope="module")
def context():
    return Context("demo", synthetic=True)


@pytest.fixture(scope="module")
def supply(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    return Supply(Oracle(folder), RecordedFits(folder))


@pytest.fixture(scope="module")
def compute(context, supply):
    return lambda target: steps.compute(target, context, supply).sheet


def planned(target, context, supply):
    return [fold for fold, _ in supply.from_record(steps.plan(target, context)).own()]


KNOWN = {
    "cornet-table1-hr": {("1-23", "MAE"): 2, ("5", "MAE"): 2, ("1-23", "correlation"): 1},
    "cornet-table1-id": {("Mean", "F1"): 1},
    "cornet-table2": {("Subject 1", "MAE"): 2},
    "ppnet-table3": {("SBP", "MAE"): 6, ("BP", "MAE"): 6},
    "ppnet-table7": {("DBP", "% within 5 mmHg"): 0, ("DBP", "% within 10 mmHg"): 100},
    "ppnet-table8": {("SBP", "ME"): 6},
    "ppnet-table9": {("LSTM-1", "multiplications"): 327_680, ("Total", "additions"): 4_718_013},
    "ppnet-table2b": {("stride 4", "total multiplications"): 239_040},
    "pulseid-table3": {("Troika 1 s", "Test AUC"): 1, ("Troika 1 s", "EER"): 0},
    "lowpower-table": {("time", "dev accuracy %"): 25},
}


@pytest.mark.parametrize("target", GROUPS["all"])
@pytest.mark.slow
def test_a_target_is_labelled_right_and_fits_the_terminal(target, compute, tmp_path):
    sheet = compute(target)
    summary = sheet.summary
    ours = {(c.row, c.metric): float(c.measured or "nan") for c in summary.claims if c.published}
    for place, value in KNOWN.get(target, {}).items():
        assert ours[place] == pytest.approx(value, abs=1e-3)
    judged = [c for c in summary.claims if c.verdict in JUDGED]
    assert all(claim.protocol.startswith("counted") for claim in judged)

    files.write(summary, sheet.figures, tmp_path / target)
    assert Summary.load(tmp_path / target) == summary
    for table in summary.tables:
        for suffix in ("csv", "tex"):
            assert "SYNTHETIC" in (tmp_path / target / f"{table.name}.{suffix}").read_text("utf-8")
    assert all("SYNTHETIC" in figure.get_suptitle() for figure in sheet.figures.values())
    with pytest.raises(ValueError, match="synthetic"):
        record.record([], tmp_path, tmp_path / "results")
    for width in (80, 120):
        console = Console(file=io.StringIO(), width=width)
        terminal.show(summary, console)
        assert "…" not in console.file.getvalue()


@pytest.mark.parametrize("target", sorted({*GROUPS["demo"], *RECORDED}))
def test_a_run_with_no_fits_yet_still_prints(target, context, tmp_path):
    stopped = Supply(Runner(tmp_path, train=False), RecordedFits(tmp_path))
    summary = steps.compute(target, context, stopped).sheet.summary
    assert summary.tables
    assert "UNFINISHED: 0 of" in summary.banner


def test_each_point_of_the_sweeps_gets_its_own_estimates(compute):
    table = compute("lowpower-power").summary.tables[-1]
    by_network = [float(row[3]) for row in table.rows]
    by_tracker = [float(row[4]) for row in table.rows]
    assert by_network == [6.25, 12.5, 25, 50, 13.5, 14.5, 15.5, 16.5, 17.5]
    assert by_tracker == list(range(9))


def test_each_condition_has_its_own_error_and_says_whether_it_leaks(compute, monkeypatch):
    every_record = ByProfile(demo=1, quick=1, standard=1, paper=1)
    monkeypatch.setattr(cornet_profiles, "CARRIED_OVER_EVERY_NTH_RECORD", every_record)
    table = compute("cornet-conditions").summary.tables[0]
    found = {name: (kind, mae.split()[0]) for name, kind, mae, *_ in table.rows}
    assert found["leave one window out"] == ("no leak", "2.00")
    assert found["best open settings"] == ("no leak", "1.50")
    assert found["pretrained"] == ("our extension, no leak", "3.00")
    assert found["pretrained, not adapted"] == ("our extension, no leak", "9.00")
    assert found["diagnostic: weights carried over"] == ("leaks", "1.00")
    changes = {row[0]: row[-1] for row in table.rows}
    assert changes["pretrained"] == "1.00 [1.00, 1.00]"


def test_the_best_open_settings_are_those_that_clearly_gain_on_validation_windows():
    rows = Summary.load(RESULTS / "cornet-tuning").tables[0].rows
    gains = {name for name, _, change in rows[1:] if float(change.split()[-1].rstrip("]")) < 0}
    # The paper states its sampling rate, so that is not open.
    assert gains == {"80 epochs", "filter forwards only", "down-sampled to 62.5 Hz"}
    fits = best_settings.fit_set(Context("check", synthetic=True), borrowed=False)
    assert {fold.settings for fold in fits.folds} == {Settings(epochs=80, zero_phase=False)}


def test_table_1_gives_the_best_open_settings_only_with_all_their_fits(context, supply):
    fits = supply.by_training(heart_rate.plan(context))
    default = scores.predictions(table1.records(context), fits[heart_rate.LABEL])
    (tuned,) = supply.by_training([best_settings.fit_set(context, borrowed=False)]).values()
    found = best_settings.compare(context, tuned, default)
    assert (found.best.value, found.default.value) == pytest.approx((1.5, 2))
    tuned.outcomes[0] = None
    assert best_settings.compare(context, tuned, default) is None


def test_identification_in_time_order_is_compared_on_the_same_people(compute, monkeypatch):
    def scores(fits):
        f1 = [0.2, 0.4] if "time order" in fits.label else [0.6, 0.8, 0.1]
        metrics = dict.fromkeys(["accuracy", "F1", "recall", "precision", "no"], f1)
        return pd.DataFrame({"target": range(len(f1)), **metrics})

    monkeypatch.setattr("experiments.cornet.identity.by_fold", scores)
    summary = compute("cornet-protocols").summary
    _, _, shuffled, in_time_order, _ = summary.tables[1].rows[1]
    assert (shuffled[:4], in_time_order[:4]) == ("0.70", "0.30")
    assert "mean of 2 of the" in summary.tables[1].title
    assert not any(claim.metric == "F1" for claim in summary.claims)


@pytest.mark.parametrize(("target", "gap"), [("ppnet-table2a", -0.02), ("ppnet-table2b", 0.02)])
def test_a_difference_says_which_variant_is_worse(target, gap, compute, monkeypatch):
    errors = iter([0.03, 0.1, 0.05, 0.1])  # the network and the mean, for each row in turn

    def normalised(predictions):
        return dict.fromkeys(("NMAE", "NRMSE"), Estimate(next(errors), n=1))

    monkeypatch.setattr("experiments.ppnet.variants.normalised", normalised)
    found = {(c.row, c.metric): c.measured for c in compute(target).summary.claims}
    assert float(found["difference", "NMAE"]) == pytest.approx(gap)


def test_ppnets_curve_scores_each_number_of_records_on_its_own_predictions(compute):
    records, epochs = compute("ppnet-scaling").summary.tables
    counts = [int(row[0]) for row in records.rows]
    assert counts == sorted(counts)
    assert counts[-2] == -(-counts[-1] // 2)
    assert [row[2].split()[0] for row in records.rows] == ["6.00"] * 4
    assert [row[0] for row in epochs.rows] == ["1", "2", "change"]
    assert float(epochs.rows[2][2].split()[0]) == 0


def test_ppnets_nmae_divides_by_the_lower_of_the_two_means():
    truth = np.tile([60.0, 120.0, 80.0], (4, 1))
    estimate = truth + np.array([6, -20, 8])
    found = ppnet_folds.Predictions(np.arange(4), np.zeros(4), truth, estimate, truth / 2)
    assert [accuracy.normalised(found, row)["NMAE"].value for row in ("DBP", "SBP")] == [
        pytest.approx(6 / 60),
        pytest.approx(20 / 100),
    ]
    assert accuracy.by_range(found, "HR")["NMAE"].value == pytest.approx(8 / 40)


def test_fig_4s_worst_record_is_long_enough_to_be_seen():
    record = np.repeat([0, 1, 2], [12, 12, 1])
    error = np.repeat([5.0, 1.0, 50.0], [12, 12, 1])[:, None] * np.ones(3)
    fold = ppnet_folds.Predictions(record, 0 * record, 0 * error, error, error)
    assert ppnet_figures._traced_records(fold) == [1, 0]


def test_tuning_never_sees_a_standard_test_window():
    records = Context(synthetic=True).records("spc2015")[:3]
    standard = cornet_folds.leave_one_out(records, Settings(), 15, 0)
    quick = cornet_folds.leave_one_out(records, Settings(), 2, 0)
    assert [fit.fold.key for fit in quick] == [fit.fold.key for fit in standard[:6]]
    for fit in cornet_folds.validation(records, Settings(), 6, 0):
        tested = np.concatenate([f.window for f in standard if f.record[0] == fit.record[0]])
        assert np.abs(fit.window[:, None] - tested).min() > 3


def test_two_recordings_of_one_person_are_one_person(context):
    troika = cohorts.troika(context)
    assert len(troika.people) == len(troika.records) - 1
    for order in ("random", "time", "recordings"):
        for trial in trials.plan(context, troika, order=order):
            in_test, before = (
                set(trial.person[(trial.part == 3) == side]) for side in (True, False)
            )
            assert in_test & before == {trial.target}


@pytest.mark.parametrize("profile", ["standard", "paper"])
def test_table_1a_is_never_cut_above_quick(profile):
    assert ppnet_folds.BUDGETS["main"].at(profile) == (10, 50)
    assert ppnet_folds.BUDGETS["unseen"].at(profile).epochs == 50


@pytest.fixture(scope="module")
def recorded_poster(supply):
    return planned("lowpower-table", Context("check", synthetic=True), supply)


@pytest.mark.parametrize("settings", [Poster(), Poster(**EXTENSION)])
def test_the_posters_recorded_run_has_three_whole_seeds_on_1_to_6(recorded_poster, settings):
    whole = [fold for fold in recorded_poster if fold.settings == settings]
    assert [fold.arguments["seed"] for fold in whole] == [0, 1, 2]
    assert {tuple(fold.arguments["trained_on"]) for fold in recorded_poster} == {(), (*range(6),)}


@pytest.mark.parametrize("profile", ["check", "paper"])
def test_the_poster_is_judged_only_as_stated(profile):
    fit_sets = poster_networks.fit_sets(Context(profile, synthetic=True))
    networks = [network for fit_set in fit_sets for network in fit_set.items]
    judged = {network.settings for network in networks if network.main and not network.shortened}
    domains = ["frequency", "time"] if profile == "paper" else ["frequency"]
    assert judged == {Poster(domain) for domain in domains}


def test_the_posters_extension_has_the_settings_that_the_recorded_choices_found_best():
    best = ", ".join(f"{name}={value}" for name, value in EXTENSION.items())
    assert Summary.load(RESULTS / "lowpower-choices").tables[0].note.endswith(f"Best: {best}.")


def test_the_recorded_time_domain_networks_differ_only_in_records_1_to_6(recorded_poster):
    with_real, without = (fold for fold in recorded_poster if fold.settings.domain == "time")
    assert with_real.settings == without.settings
    assert [len(fold.arguments["trained_on"]) for fold in (with_real, without)] == [6, 0]


def test_the_posters_choices_see_records_1_to_6_alone_and_keep_what_is_better(context, supply):
    result = steps.compute("lowpower-choices", context, supply)
    note = result.sheet.summary.tables[0].note
    assert note.endswith("Best: acceleration=magnitude, ppg=mean of channels, real_share=0.25.")
    for fold, _ in result.fits.own():
        assert len(fold.data.arrays["rates_hz"]) == 3  # of the demo's 1, 2, 5, 7, 8 and so on
        assert not set(fold.arguments["trained_on"]) & set(fold.arguments["test"])
