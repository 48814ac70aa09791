from dataclasses import replace

import numpy as np
import pytest

from common.training import named_weights
from lowpower_hr.model import build
from lowpower_hr.peak import highest_peak
from lowpower_hr.preprocess import classes, inputs, targets
from lowpower_hr.settings import Settings
from lowpower_hr.synthetic import examples
from lowpower_hr.train import fit, predict


def test_the_networks_are_as_described():
    frequency, time = build(Settings()), build(Settings("time"))
    assert (frequency.input_shape, time.input_shape) == ((None, 4, 32), (None, 100, 2))
    assert frequency.count_params() == 129 * 512 + 2 * 513 * 512 + 513 * 160
    assert time.count_params() == 4 * 515 * 512 + 513 * 512 + 513 * 160


@pytest.mark.parametrize("rate_hz", [6.25, 12.5, 50])
def test_a_bin_means_the_same_at_every_rate(rate_hz):
    ppg = np.sin(2 * np.pi * 10 / 5.12 * np.arange(round(8 * rate_hz)) / rate_hz)
    x = inputs(ppg[None], np.ones((1, len(ppg), 3)), Settings(rate_hz=rate_hz))
    assert x.shape == (1, 4, 32)
    assert x[0, ::2].argmax(axis=1).tolist() == [10, 10]
    assert highest_peak(ppg, rate_hz) == pytest.approx(117.2, abs=1)


def test_classes_run_from_40_to_199():
    assert classes(np.array([12, 40.4, 40.6, 199, 240]), Settings()).tolist() == [0, 0, 1, 159, 159]


def test_a_small_network_learns():
    settings = Settings(units=64, examples=8000, dev_examples=500, epochs=10, batch_size=100)
    x, y = examples(np.random.default_rng(9), 500, settings)
    trained = fit(settings, x[:0], y[:0], 0)
    weights = {name: array for name, array in trained.items() if name.startswith("weight")}
    found = predict(settings, x.astype("float32"), **weights)["hr_bpm"]
    assert np.median(np.abs(found - 40 - y)) <= 3


def test_a_spread_label_peaks_at_its_class_and_sums_to_one_at_the_edges():
    labels = np.array([0, 80, 159])
    spread = targets(labels, Settings(label_sd_bpm=3))
    assert spread.argmax(axis=1).tolist() == labels.tolist()
    assert spread.sum(axis=1) == pytest.approx(1)
    assert spread[1, 83] / spread[1, 80] == pytest.approx(np.exp(-0.5))
    assert targets(labels, Settings()).tolist() == labels.tolist()


def test_training_goes_on_from_given_weights():
    settings = Settings(units=8, examples=200, dev_examples=20, epochs=1, batch_size=20)
    settings = replace(settings, label_sd_bpm=3.0, learning_rate=1e-4)
    start = {name: array + 1 for name, array in named_weights(build(settings)).items()}
    trained = fit(settings, np.empty((0, 4, 32)), np.empty(0), 0, **start)
    moved = max(np.abs(trained[name] - array).max() for name, array in start.items())
    assert 0 < moved < 0.01
