"""`enroll` and `verify` on simulated people."""

import numpy as np
import pytest
from typer.testing import CliRunner

import ppgref
from common.simulator import simulate
from ppgref.cli import app
from ppgref.verifying import verification
from pulseid import personal

RATE_HZ = 100.0
TIME_S = np.arange(4000) / RATE_HZ
NOISE = np.random.default_rng(0).normal(size=len(TIME_S))


def signal(trait, hr_bpm, seed):
    made = simulate(seed, 1, 90, 100, hr_bpm=(hr_bpm,) * 2, motion=0, traits=np.full((1, 5), trait))
    return made.ppg[0], RATE_HZ


OTHERS = [[signal(0.5 + n / 8, 95 + 5 * n, n)] for n in range(3)]
AGAIN, _ = signal(0, 60, 8)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("enrolment") / "me"
    ppgref.enroll([signal(0, 60, 7)], OTHERS).save(path)
    return path


def test_the_owner_passes_at_any_level_and_a_stranger_does_not(path):
    model = ppgref.load_model(path)
    assert ppgref.verify(model, 300 * AGAIN + 5000, RATE_HZ).accepted
    assert not ppgref.verify(model, *signal(0.7, 102, 9)).accepted


def test_an_enrolment_may_be_given_by_its_path(path):
    loaded = ppgref.verify(ppgref.load_model(path), AGAIN, RATE_HZ)
    assert ppgref.verify(str(path), AGAIN, RATE_HZ).score == loaded.score


@pytest.mark.parametrize(
    ("ppg", "obstacle"),
    [
        (np.ones(4000), "No pulse"),
        (NOISE, "No pulse"),
        (np.sin(2 * np.pi * TIME_S), "tone"),
        (np.sin(2 * np.pi * TIME_S) + 0.1 * NOISE, "tone"),
        (np.abs(np.sin(np.pi * TIME_S)), "tone|No pulse"),
        (AGAIN[:1200], "20 s or more"),
    ],
)
def test_no_threshold_lets_in_what_is_no_pulse(path, ppg, obstacle):
    model = ppgref.load_model(path)
    model.info["threshold"] = -1.0
    found = verification(model, ppg, RATE_HZ)
    assert not found.decision.accepted
    assert any(words in found.obstacle for words in obstacle.split("|"))


def test_the_exit_status_is_the_decision(path, tmp_path):
    for ppg, status in ((AGAIN, 0), (NOISE, 1)):
        np.savetxt(tmp_path / "a.csv", ppg)
        command = ["verify", str(tmp_path / "a.csv"), "--rate", "100", "--model", str(path)]
        done = CliRunner().invoke(app, command, catch_exceptions=False)
        assert done.exit_code == status
        assert ("Rejected" in done.stdout) == bool(status)


def test_an_enrolment_no_better_than_chance_is_refused():
    me = [signal(0, 60, 7)]
    with pytest.raises(ppgref.InputError, match="no better than chance"):
        ppgref.enroll(me, [me, me, me])


def test_others_are_required():
    with pytest.raises(ppgref.InputError, match="3 other people"):
        ppgref.enroll([signal(0, 60, 7)], OTHERS[:2])
    assert "--others" in str(CliRunner().invoke(app, ["enroll", "a.csv", "-o", "me"]).exception)


def test_a_stranger_is_judged_by_the_threshold_that_the_others_set():
    owner = np.array([0.6, 0.6])
    strangers = [np.array([0.1, 0.2]), np.array([0.1, 0.5]), np.array([0.3])]
    assert personal._threshold(owner, strangers) == pytest.approx(0.55)
    assert personal._false_match_rate(owner, strangers) == pytest.approx(1 / 6)
