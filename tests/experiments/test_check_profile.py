"""`check`, `--set` and the rebuild, on simulated records in SPC's place and with made-up fits."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from common.datasets import spc
from common.errors import InputError
from common.simulator.cohorts import likeness
from experiments import changes, recording, steps
from experiments.context import Context
from experiments.cornet import daily_life
from experiments.fits import Outcome, Runner, Supply
from experiments.fits.recorded.store import RecordedFits
from experiments.make import DisagreementError, expand, make
from experiments.recording import RECORDED
from experiments.report.summary import Summary

TARGET = "cornet-table1-hr"
RECORDS = likeness("spc2015", small=True)[:3]
WINDOWS = sum(len(record.labels) for record in RECORDS)
ABOUT = {"cpu_s": 1.0, "commit": "abc1234", "versions": "v", "hardware": "h"}


class Pool:
    """Answers `error_bpm` too high, and 1 more with windows normalised one by one."""

    workers = 1

    def __init__(self, error_bpm=2):
        self.error_bpm = error_bpm
        self.trained = 0

    def run(self, folds):
        for fold in folds:
            self.trained += 1
            truth = fold.data.arrays["hr_bpm"][fold.arguments["test"]]
            bpm = (truth + self.error_bpm + (fold.settings.normalise == "window")).astype("float32")
            early = {"first_epoch": bpm, "first_losses": np.ones(10)}
            yield fold, Outcome({"hr_bpm": bpm, "by_epoch": bpm[None], **early}, ABOUT)

    def close(self):
        pass


CHECK = Context("check", loaded={"spc2015": RECORDS})


def supply_in(folder, cache="cache", error_bpm=2, train=True):
    runner = Runner(folder / cache, train=train)
    runner.pool = Pool(error_bpm)
    return Supply(runner, RecordedFits(folder / "results" / "fits"))


def summary_of(target, supply, context=CHECK):
    return steps.compute(target, context, supply).sheet.summary


def from_record(target, supply, context=CHECK):
    return supply.from_record(steps.plan(target, context))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("check")
    assert recording.add_fits([TARGET], CHECK, supply_in(made)) == WINDOWS
    assert recording.rebuild([TARGET], CHECK, supply_in(made), made / "results") == [TARGET]
    return made


def test_the_whole_table_comes_from_the_record_and_is_then_checked(folder, capsys):
    make([TARGET], CHECK, supply_in(folder), folder / "out")
    printed = capsys.readouterr().out
    assert "SHORTENED" not in printed
    assert "CorNET, heart-rate MAE (bpm): not reproduced\n  published 1.47, ours 2.00 [" in printed
    assert f"retrained {WINDOWS} of the {WINDOWS} recorded fits. They agree with" in printed


def test_disagreement_is_raised_after_the_table(folder, capsys):
    with pytest.raises(DisagreementError):
        make([TARGET], CHECK, supply_in(folder, "other", error_bpm=4), folder / "out")
    assert "DO NOT AGREE" in capsys.readouterr().out


def test_a_record_that_gives_another_table_is_an_error_with_no_retraining(folder, tmp_path, capsys):
    altered = supply_in(tmp_path, error_bpm=3)
    recording.add_fits([TARGET], CHECK, altered)
    shutil.copytree(folder / "results" / TARGET, tmp_path / "results" / TARGET)
    with pytest.raises(DisagreementError):
        make([TARGET], CHECK, supply_in(tmp_path, train=False), tmp_path / "out")
    printed = capsys.readouterr().out
    assert "NOT THE COMMITTED TABLE" in printed
    assert "has 3.00" in printed


def test_no_train_stops_after_the_table(folder, capsys):
    supply = supply_in(folder, "empty", train=False)
    make([TARGET], CHECK, supply, folder / "out")
    assert supply.runner.pool.trained == 0
    assert capsys.readouterr().out.endswith("Check: not made.\n")


def test_with_another_seed_check_is_quick(folder):
    summary = summary_of(TARGET, supply_in(folder), replace(CHECK, seed=1))
    assert (summary.profile, summary.banner) == ("quick", "SHORTENED RUN (quick profile)")


def test_a_part_of_the_fits_says_so_and_a_run_goes_on_from_it(folder, tmp_path):
    partial = supply_in(tmp_path)
    partial.recorded.add(from_record(TARGET, supply_in(folder)).used()[:30])
    summary = summary_of(TARGET, partial)
    assert "SHORTENED" in summary.banner
    assert summary.cuts[0].startswith(f"30 of the protocol's {WINDOWS}")
    with pytest.raises(InputError, match=f"{WINDOWS - 30} fits of {TARGET} are not recorded"):
        recording.rebuild([TARGET], CHECK, partial, tmp_path / "results")
    added = recording.add_fits([TARGET], CHECK, partial)
    assert added == partial.runner.pool.trained == WINDOWS - 30


def test_the_run_lists_the_commits_of_all_fits(folder, tmp_path):
    whole = from_record(TARGET, supply_in(folder)).used()
    mixed = supply_in(tmp_path)
    for commit, fits in (("aaa", whole[:2]), ("bbb", whole[2:9])):
        about = ABOUT | {"commit": commit}
        mixed.recorded.add((fold, done._replace(about=about)) for fold, done in fits)
    assert summary_of(TARGET, mixed).run["commit"] == "aaa; bbb"


def test_table_2_comes_from_the_record_until_the_pretrained_weights_change(tmp_path, monkeypatch):
    sets = {name: likeness(name, small=True) for name in ("galaxyppg", "wrist")}
    context = Context("check", loaded=sets)
    supply = supply_in(tmp_path)
    recording.add_fits(["cornet-table2"], context, supply)
    summary = summary_of("cornet-table2", supply, context)
    assert summary.labels[0].startswith("FROM RECORDED FITS")
    ours = [row for row in summary.tables[0].rows if row[1] == "pretrained"]
    assert {(row[2], row[4]) for row in ours} == {("2.0±0.0", "2.0±0.0")}

    monkeypatch.setattr(daily_life, "starting_weights", lambda _: {"weight_000": np.zeros(1)})
    found = from_record("cornet-table2", supply, context).used()
    assert {fold.method.name for fold, _ in found} == {"cornet-personal"}


def test_a_target_with_a_whole_set_of_fits_unrecorded_is_not_taken_from_the_record(tmp_path):
    supply = supply_in(tmp_path)
    shuffled = from_record("cornet-protocols", supply)["CorNET, shuffled windows"]
    assert supply.recorded.add(supply.runner.pool.run(shuffled.folds)) == 15
    supply.runner.train = False
    assert summary_of("cornet-protocols", supply).profile == "quick"


def test_a_group_stands_for_those_of_its_targets_whose_fits_are_kept(tmp_path):
    kept = ["lowpower-choices", "lowpower-table", "lowpower-power"]
    assert expand(["lowpower"], RECORDED) == kept
    for name in ("tracker-table", "table3"):
        with pytest.raises(InputError, match="are not kept"):
            recording.add_fits(expand([name], RECORDED), CHECK, supply_in(tmp_path))


class PosterPool(Pool):
    """Does better with the acceleration's separate axes."""

    def run(self, folds):
        for fold in folds:
            self.trained += 1
            truth = fold.data.arrays[f"bpm_{fold.arguments['test'][0]}"]
            error_bpm = 1 if fold.settings.acceleration == "separate axes" else 2
            arrays = dict.fromkeys(fold.method.arrays, np.ones(1))
            yield fold, Outcome(arrays | {"hr_bpm": np.tile(truth + error_bpm, (2, 1))}, ABOUT)


def test_lacking_fits_are_counted_beside_a_targets_own_cuts(tmp_path):
    supply = supply_in(tmp_path)
    supply.recorded.add(PosterPool().run(from_record("lowpower-choices", supply).lacking()[:-1]))
    summary = summary_of("lowpower-choices", supply)
    own, lacking = summary.cuts
    assert own.startswith("each network sees")
    assert "are recorded" in lacking
    assert summary.tables[0].note.endswith("nothing is chosen.")


def test_choices_that_build_on_each_other_are_recorded_in_one_run_with_no_fit_wasted(tmp_path):
    supply = supply_in(tmp_path)
    supply.runner.pool = PosterPool()
    added = recording.add_fits(["lowpower-choices"], CHECK, supply)
    result = steps.compute("lowpower-choices", CHECK, supply)
    note = result.sheet.summary.tables[0].note
    assert "Best: acceleration=separate axes, ppg=first channel" in note
    assert added == supply.runner.pool.trained == len(result.fits.own()) == len(result.fits.used())


def test_a_rebuild_trains_nothing_and_notices_an_edited_figure(folder):
    supply = supply_in(folder)
    results = folder / "results"
    assert recording.rebuild([TARGET], CHECK, supply, results) == []
    edited = Summary.load(results / TARGET)
    edited.tables[0].rows[0][2] = "1.47±3.37"
    edited.save(results / TARGET)
    assert recording.rebuild([TARGET], CHECK, supply, results) == [TARGET]
    assert supply.runner.pool.trained == 0


def test_a_named_target_is_drawn_again_though_it_prints_the_same(folder):
    results = folder / "results"
    picture = results / TARGET / next(iter(Summary.load(results / TARGET).figures))
    picture.write_bytes(b"outdated")
    assert recording.rebuild([TARGET], CHECK, supply_in(folder), results) == []
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_change_is_named_kept_apart_and_paired_with_the_record(folder):
    context = replace(CHECK, changes=changes.parse(["normalise=window"], [TARGET]))
    make([TARGET], context, supply_in(folder), folder / "out")
    summary = Summary.load(folder / "out" / "set" / "normalise=window" / TARGET)
    assert summary.labels[0] == "CHANGED SETTINGS: normalise=window"
    assert summary.tables[-1].rows[0][1:] == ["6", "2.00", "3.00", "1.00 [1.00, 1.00]"]
    assert "normalise is window, not record" in summary.tables[-1].note
    assert {c.verdict for c in summary.claims if c.metric == "MAE"} == {"", "stand-in"}


def test_table_2_with_other_epochs_does_not_give_the_profiles_steps(tmp_path):
    context = Context("demo", synthetic=True, changes={"epochs": 3})
    assert summary_of("cornet-table2", supply_in(tmp_path), context).cuts == ["2 of 10 people."]


def test_values_are_read_by_their_settings_types():
    given = ["epochs=80", "band_hz=0.5,8", "zero_phase=False", "channel=1", "dropout=0"]
    found = changes.parse(given, [TARGET])
    assert list(found.values()) == [80, (0.5, 8.0), False, 1, 0.0]
    assert changes.parse(changes.describe(found), [TARGET]) == found
    spaced = changes.parse(["acceleration=separate-axes"], ["lowpower-table"])
    assert spaced == {"acceleration": "separate axes"}


@pytest.mark.parametrize(
    ("target", "given", "remedy"),
    [
        (TARGET, "epoch=3", "dropout, epochs, "),
        (TARGET, "window_s=4", "no setting 'window_s'"),
        (TARGET, "normalise=windows", "record or window"),
        (TARGET, "epochs=2.5", "a whole number above 0"),
        (TARGET, "epochs", "a whole number above 0"),
        (TARGET, "dropout=1", "from 0 to under 1"),
        (TARGET, "band_hz=4", "such as 0.1,18.0"),
        ("bench", "epochs=3", "nothing to --set"),
    ],
)
def test_a_wrong_name_or_value_gets_the_right_ones(target, given, remedy):
    with pytest.raises(InputError, match=remedy):
        changes.parse([given], [target])


def test_subjects_are_numbered_as_in_the_paper():
    subjects = [spc.subject_number(spc.person_of(number)) for number in range(13, 24)]
    assert subjects == [13, 14, 15, 15, 16, 13, 17, 18, 18, 19, 20]
