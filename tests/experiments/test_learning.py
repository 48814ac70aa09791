"""Each network learns a simulated task. They are narrow, so that this is quick."""

import numpy as np
import pytest
from sklearn.metrics import f1_score

import lowpower_hr.settings
import lowpower_hr.train
import ppnet.settings
import ppnet.train
from common import splits
from common.simulator.cohorts import one
from cornet.preprocess import windows
from cornet.settings import IdentitySettings, Settings
from cornet.train import fit_heart_rate, fit_identity
from ppnet.labels import ingest

pytestmark = pytest.mark.slow

NARROW = {"rate_hz": 50.0, "filters": 8, "filter_size": 16, "lstm_units": 16}


def people(count, seconds, hr_bpm=(55, 150)):
    return [one("", f"person {n}", seconds, 125.0, hr_bpm=hr_bpm) for n in range(count)]


def test_cornet_learns_the_heart_rate_of_unseen_people():
    settings = Settings(**NARROW, epochs=20)
    records = people(40, 30)
    x = np.concatenate([windows(record.ppg, 125, settings) for record in records])
    hr_bpm = np.concatenate([record.labels for record in records])
    train, test = splits.unseen_people(np.repeat(range(40), len(x) // 40), 4, 0)[0]
    found = fit_heart_rate(settings, x, hr_bpm, train, test, seed=0)["hr_bpm"]
    constant = np.abs(hr_bpm[train].mean() - hr_bpm[test]).mean()
    assert np.abs(found - hr_bpm[test]).mean() < constant / 3


def test_cornet_learns_to_know_a_person_later_in_time():
    settings = IdentitySettings(**NARROW, epochs=15)
    x = np.concatenate([windows(record.ppg, 125, settings) for record in people(4, 160, (80, 80))])
    person = np.repeat(range(4), len(x) // 4)
    train, test = splits.contiguous_blocks(person, 4, gap=3)[-1]
    found = fit_identity(settings, x, person, 0, train, test, seed=0)
    assert f1_score(person[test] == 0, found["probability"] > 0.5) > 0.8
    assert found["loss"][-1] < found["loss"][0] / 2


def test_ppnet_learns_pressure_and_heart_rate():
    data = ingest(people(30, 60), ppnet.settings.Selection(), shortest_minutes=0)
    train, test = splits.shuffled_windows(len(data.starts), 5, 0)[0]
    settings = ppnet.settings.Settings(units=(16, 32), batch_size=25, epochs=25)
    found = ppnet.train.fit(settings, data.ppg, data.starts, data.labels, train, test, seed=0)
    error = np.abs(found["predicted"] - data.labels[test]).mean(axis=0)
    constant = np.abs(found["offset"] - data.labels[test]).mean(axis=0)
    assert (error < 0.6 * constant).all(), (error, constant)


def test_the_time_domain_network_learns_from_the_simulator():
    settings = lowpower_hr.settings.Settings(
        "time",
        window_s=4.0,
        units=64,
        examples=40_000,
        dev_examples=1000,
        epochs=2,
        label_sd_bpm=3.0,
        learning_rate=0.004,
    )
    found = lowpower_hr.train.fit(settings, np.empty((0, 50, 2)), np.empty(0), seed=0)
    best_constant = settings.classes / 4
    assert np.abs(found["dev"]).mean() < 0.8 * best_constant
