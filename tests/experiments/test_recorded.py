"""Recorded fits: their names, their store, and the check, with small real networks."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from scipy import special

import cornet.train
import hr_tracker.settings
import lowpower_hr.protocol
import lowpower_hr.settings
import ppnet.settings
import ppnet.train
import pulseid.settings
import pulseid.train
from common.datasets.record import Record
from common.errors import InputError
from common.method import Method
from common.training import fresh_trainer, named_weights
from cornet import carried_over
from cornet.model import build_heart_rate
from cornet.preprocess import filtered
from cornet.pretraining import train as pretraining
from cornet.pretraining.corpus import corpus_of
from cornet.pretraining.stages import ADAPTATION, PRETRAINING
from cornet.settings import IdentitySettings, Settings
from cornet.train import fit_heart_rate, fit_identity
from experiments.cornet import folds
from experiments.fits import Data, Outcome, Runner
from experiments.fits.machine import RESULTS
from experiments.fits.recorded import agreement, check
from experiments.fits.recorded.names import name_of
from experiments.fits.recorded.store import RecordedFits, read_part
from experiments.lowpower import folds as poster
from experiments.lowpower import sweep_fits
from hr_tracker import corpus
from lowpower_hr import real

pytestmark = pytest.mark.slow

ABOUT = {"cpu_s": 1.0, "commit": "abc1234", "versions": "v", "hardware": "h"}
HEART_RATE = cornet.train.HEART_RATE
SMALL = Settings(rate_hz=50.0, filters=4, filter_size=10, lstm_units=8, epochs=6)


def record(number, seconds=80):
    """A rising pulse that owes nothing to our simulator, so that it never changes."""
    time_s = np.arange(seconds * 125) / 125
    bpm = 60 + 10 * number + time_s / 2
    phase = 2 * np.pi * np.cumsum(bpm) / 60 / 125
    ppg = np.sin(phase) + 0.2 * number * np.sin(2 * phase) + 0.3 * np.sin(time_s / 3)
    return Record(str(number), f"spc{number:02}", 125.0, ppg[:, None], hr_bpm=bpm[500:-499:250])


def moving(number):
    pulse = record(number)
    return replace(pulse, accel=np.tile(pulse.ppg[::-1], 3))


def small_folds(count=14, settings=SMALL):
    return [fit.fold for fit in folds.leave_one_out([record(1)], settings, count, 0)]


def train(fold):
    return Outcome(fit_heart_rate(fold.settings, **fold.data.arrays, **fold.arguments), ABOUT)


@pytest.fixture(scope="module")
def fits():
    return [(fold, train(fold)) for fold in small_folds()]


class HerePool:
    """Trains in this process, after `alter` has had its way with the fold."""

    def __init__(self, alter):
        self.alter = alter

    def run(self, waiting):
        return ((fold, train(self.alter(fold))) for fold in waiting)

    def close(self):
        pass


def runner(cache, alter=lambda fold: fold):
    made = Runner(cache)
    made.pool = HerePool(alter)
    return made


def test_a_name_is_the_same_in_every_release():
    assert (
        name_of(small_folds(1, Settings())[0])
        == "spc2015/1 settings=104498ba87 split=fc0b41c303 seed=0"
    )


def test_a_name_ignores_rounding_and_the_width_of_integers():
    fold = small_folds(1)[0]
    rounded = Data(**{name: x * (1 + 1e-6) for name, x in fold.data.arrays.items()})
    narrow = fold.arguments | {"train": fold.arguments["train"].astype("int32")}
    elsewhere = replace(fold, data=rounded.from_source(fold.data.source), arguments=narrow)
    assert name_of(elsewhere) == name_of(fold)
    assert elsewhere.key != fold.key


def test_a_name_changes_with_the_settings_the_data_the_split_and_the_seed():
    fold = small_folds(1)[0]
    others = [
        replace(fold, settings=replace(SMALL, gates="sigmoid")),
        replace(fold, data=Data().from_source("spc2015/2")),
        replace(fold, arguments=fold.arguments | {"train": fold.arguments["train"][1:]}),
        replace(fold, arguments=fold.arguments | {"seed": 1}),
    ]
    assert len({name_of(other) for other in [fold, *others]}) == 5
    assert name_of(replace(fold, data=Data())) is None


def test_parts_are_only_added_and_hold_predictions_alone(fits, tmp_path):
    assert RecordedFits(tmp_path).add(fits[:3]) == 3
    (first,) = tmp_path.rglob("*.npz")
    content = first.read_bytes()
    assert RecordedFits(tmp_path).add(fits[:5]) == 2
    assert first.read_bytes() == content
    for fold, outcome in fits[:5]:
        found = RecordedFits(tmp_path).find(fold)
        assert found.about == ABOUT
        assert set(found.arrays) == {"hr_bpm", "by_epoch", "first_epoch"}
        assert all(np.array_equal(x, outcome.arrays[name]) for name, x in found.arrays.items())
    assert RecordedFits(tmp_path).find(fits[5][0]) is None


def test_fits_of_uncommitted_code_and_damaged_parts_are_refused(fits, tmp_path):
    fold, outcome = fits[0]
    with pytest.raises(InputError, match="uncommitted"):
        RecordedFits(tmp_path).add([(fold, Outcome(outcome.arrays, {"commit": "a-modified"}))])
    RecordedFits(tmp_path).add(fits)
    (part,) = tmp_path.rglob("*.npz")
    part.write_bytes(part.read_bytes()[:200])
    with pytest.raises(InputError, match="damaged"):
        RecordedFits(tmp_path).find(fold)


def test_what_ships_is_of_todays_methods_and_small():
    modules = [cornet.train, carried_over, pretraining, ppnet.train, pulseid.train]
    modules += [lowpower_hr.protocol, sweep_fits]
    declared = [value for module in modules for value in vars(module).values()]
    folders = {method.folder: method for method in declared if isinstance(method, Method)}
    for part in (RESULTS / "fits").rglob("*.npz"):
        for _, outcome in read_part(part):
            assert tuple(outcome.arrays) == folders[part.parent.name].arrays
    assert sum(path.stat().st_size for path in RESULTS.rglob("*")) < 25e6


def test_an_honest_record_passes_and_each_check_takes_new_fits(fits, tmp_path):
    first = check.check(fits, runner(tmp_path), minutes=1e-9)
    assert first.agrees
    assert "retrained 1 of the 14 recorded fits. That is too few to decide" in first.lines[0]
    second = check.check(fits, runner(tmp_path))
    assert second.agrees
    assert "retrained 13 of the 14 recorded fits (and 1 before)" in second.lines[0]


def test_a_method_with_few_fits_gets_enough_of_the_first_ones_retrained(fits):
    fold, _ = fits[0]
    rare = replace(fold, method=cornet.train.IDENTITY)
    opening = check._sample([fold] * 3000 + [rare] * 40)[: 2 * check.LEAST_FITS]
    assert sum(each is rare for each in opening) == check.LEAST_FITS


def test_predictions_moved_towards_the_truth_fail(fits, tmp_path):
    def flattered(fold, outcome):
        truth = fold.data.arrays["hr_bpm"][fold.arguments["test"]]
        hr_bpm = truth + 0.8 * (outcome.arrays["hr_bpm"] - truth)
        return fold, Outcome(outcome.arrays | {"hr_bpm": hr_bpm}, ABOUT)

    found = check.check([flattered(*fit) for fit in fits], runner(tmp_path))
    assert not found.agrees
    assert "FAIL CorNET heart rate, error" in found.lines[-1]


def test_another_model_fails(fits, tmp_path):
    def other_model(fold):
        return replace(fold, settings=replace(fold.settings, norm_after_relu=False))

    found = check.check(fits, runner(tmp_path, other_model))
    assert not found.agrees
    assert "FAIL CorNET heart rate, bpm after the first epoch" in found.lines[1]


def test_of_a_long_fit_only_the_first_epoch_is_retrained(fits, tmp_path):
    long = [(fold, Outcome(done.arrays, ABOUT | {"cpu_s": 500})) for fold, done in fits[:2]]
    epochs = []
    found = check.check(long, runner(tmp_path, lambda f: epochs.append(f.settings.epochs) or f))
    assert epochs == [1, 1]
    assert found.agrees
    assert found.lines[1].endswith("2 of 2 within 0.05, median difference 0")


def test_an_identity_fit_is_checked_by_its_first_losses():
    method = cornet.train.IDENTITY
    recorded = {"first_losses": np.linspace(0.7, 0.6, 99), "loss": np.linspace(0.65, 0.1, 20)}

    def findings(offset):
        first = {"first_losses": recorded["first_losses"] + offset, "loss": np.array([0.66])}
        found = agreement.compare(method, [agreement.Pair(None, recorded, first, whole=False)])
        return [finding.holds for finding in found]

    assert (findings(1e-4), findings(0.01)) == ([True, True], [False, True])


def test_a_result_that_is_not_a_number_fails(fits):
    fold, outcome = fits[0]
    broken = {name: x * np.nan for name, x in outcome.arrays.items()}
    findings = agreement.compare(HEART_RATE, [agreement.Pair(fold, outcome.arrays, broken, True)])
    assert not any(finding.holds for finding in findings)


@pytest.mark.skipif(not find_spec("jax"), reason="needs the jax extra")
def test_a_record_made_on_tensorflow_passes_on_jax(fits, tmp_path, monkeypatch):
    monkeypatch.setenv("KERAS_BACKEND", "jax")
    on_jax = Runner(tmp_path, workers=1)
    (probe,) = on_jax.run([fits[0][0]])
    found = check.check(fits, on_jax)
    assert "jax" in probe.about["versions"]
    assert "retrained 14 of the 14" in found.lines[0]
    assert found.agrees, found.lines


# If one of these fails, the method's mathematics have changed. Raise its `Method`'s
# version, enter the new values, and record its fits again.


def test_the_first_steps_of_the_heart_rate_network():
    fold = small_folds(1, Settings(epochs=3))[0]
    expected = {1: [93.319, 88.524, 92.340]}[HEART_RATE.version]
    assert train(fold).arrays["by_epoch"].ravel() == pytest.approx(expected, abs=0.05)


def test_the_first_steps_of_the_identity_network():
    records = [record(1), record(2), record(3, seconds=60)]
    fold = folds.identity(records, IdentitySettings(epochs=1), 1, 0, in_time_order=False)[0]
    found = fit_identity(fold.settings, **fold.data.arrays, **fold.arguments)
    expected = {1: [0.7209, 0.5596, 0.8461]}[fold.method.version]
    assert found["first_losses"] == pytest.approx(expected, abs=0.002)


def test_the_first_steps_of_pretraining_and_adaptation():
    arrays = corpus_of([record(1), record(2)], Settings())._asdict()
    stages = PRETRAINING._replace(steps=3), (ADAPTATION._replace(steps=2),)
    found = pretraining.fit(Settings(), np.array([[15]]), *stages, seed=0, **arrays)
    version = pretraining.PRETRAINED.version
    losses, adapted_bpm = {1: ([0.9620, 0.6584, 0.5753], 117.458)}[version]
    assert found["first_losses"] == pytest.approx(losses, abs=0.002)
    assert found["hr_bpm"].item() == pytest.approx(adapted_bpm, abs=0.05)


def test_the_first_steps_for_one_person():
    settings = Settings(epochs=3)
    data = folds.record_data(record(1), settings).arrays
    found = fit_heart_rate(settings, **data, train=np.arange(25), test=np.arange(30, 33), seed=0)
    expected = {1: [0.8824, 0.6484, 0.2649]}[cornet.train.PERSONAL.version]
    assert found["first_losses"] == pytest.approx(expected, abs=0.002)


def test_the_first_steps_from_given_weights():
    settings = Settings(epochs=3)
    pulse = record(1)
    weights = named_weights(fresh_trainer(build_heart_rate, settings, 1).model)
    ppg = filtered(pulse.ppg[:, 0], pulse.rate_hz, settings)
    rows = np.arange(25), np.arange(30, 33)
    found = pretraining.adapt(settings, ppg, pulse.labels, *rows, seed=0, **weights)
    expected = {1: [1.3224, 0.5256, 0.2490]}[pretraining.ADAPTED.version]
    assert found["first_losses"] == pytest.approx(expected, abs=0.002)


def test_the_first_steps_with_weights_carried_over():
    settings = Settings(epochs=1)
    data = folds.record_data(record(1), settings).arrays
    found = carried_over.fit(settings, **data, test=np.arange(3), seed=0)
    expected = {1: [89.865, 85.034, 89.600]}[carried_over.METHOD.version]
    assert found["hr_bpm"] == pytest.approx(expected, abs=0.05)


def test_the_first_steps_of_ppnet():
    pulse = record(1)
    starts = 250 * np.arange(len(pulse.labels))
    labels = pulse.labels[:, None] * [0.8, 1.5, 1]
    rows = np.arange(len(starts))
    settings = ppnet.settings.Settings(batch_size=12, epochs=1)
    found = ppnet.train.fit(settings, pulse.ppg[:, 0], starts, labels, rows, rows, seed=0)
    expected = {1: [1.6931, 0.6171, 0.6770]}[ppnet.train.METHOD.version]
    assert found["first_losses"] == pytest.approx(expected, abs=0.002)


def test_the_first_steps_of_pulseid():
    x = np.concatenate([record(number).ppg.reshape(-1, 125, 1) for number in (1, 2)])
    genuine = np.arange(len(x)) < len(x) // 2
    part = np.arange(len(x)) % 4
    settings = pulseid.settings.Settings(125.0, max_steps=10)
    found = pulseid.train.fit(settings, x.astype("float32"), genuine, part, seed=0)
    expected = {1: [0.7170, 0.7076, 0.6987, 0.6935, 0.6882]}[pulseid.train.METHOD.version]
    assert found["first_losses"] == pytest.approx(expected, abs=0.002)
    assert special.expit(found["logit"]) == pytest.approx(found["score"][part > 0], abs=1e-3)


def test_the_first_steps_of_the_posters_network():
    settings = lowpower_hr.settings.Settings(
        examples=2000, dev_examples=10, acceleration="separate axes", real_share=0.25
    )
    data = poster.pack([moving(1)], "").arrays
    found = lowpower_hr.protocol.fit(
        settings, **data, trained_on=[0], test=[0], seed=0, first_steps_only=True
    )
    expected = {1: [5.1054, 4.8505, 4.2932, 3.8893]}[lowpower_hr.protocol.METHOD.version]
    assert found["first_losses"][::3] == pytest.approx(expected, abs=0.002)


def test_the_first_steps_of_a_sweeps_network_and_its_row_for_each_point():
    settings = lowpower_hr.settings.Settings(examples=2000, dev_examples=10, epochs=3)
    pulse = moving(1)
    x = real.every_window(pulse, settings, anti_alias=False)
    given = (settings, x, pulse.labels, np.concatenate([x, x[::-1]]), pulse.labels, 0)
    found = sweep_fits.network(*given)
    expected = {1: [5.1106, 5.0349, 4.7364, 4.5470]}[sweep_fits.NETWORK.version]
    assert found["first_losses"][::3] == pytest.approx(expected, abs=0.002)
    forwards, backwards = found["hr_bpm"]
    assert np.array_equal(forwards, backwards[::-1])
    begun = sweep_fits.network(*given, first_steps_only=True)
    assert np.array_equal(begun["first_losses"], found["first_losses"])


def test_the_first_steps_of_a_sweeps_tracker_and_its_row_for_each_point():
    pulses = [moving(1), moving(3)]
    given = corpus.pack(pulses, np.array(["spc2015"] * 2))._asdict()
    for place, pulse in enumerate(pulses):
        given |= {f"ppg_{place}": pulse.ppg, f"accel_{place}": pulse.accel}
    windows = len(pulses[0].labels) - 1  # a record may lack its last label
    given |= {"share": np.full(2, 0.5), "true_bpm": np.zeros(windows), "seed": 0}
    given |= {"rates_hz": [125.0] * 2, "labelled_windows": [windows] * 2}
    settings = hr_tracker.settings.Settings(steps=24)
    found = sweep_fits.tracker(settings, **given)
    expected = {3: [6.8054, 5.3379, 4.0068, 3.1069]}[sweep_fits.TRACKER.version]
    assert found["first_losses"][::3] == pytest.approx(expected, abs=0.002)
    assert found["hr_bpm"].shape == (2, windows)
    begun = sweep_fits.tracker(settings, **given, first_steps_only=True)
    assert np.array_equal(begun["first_losses"], found["first_losses"])
