"""Real windows in training, the PPG channel, and fits that are stopped."""

from dataclasses import replace

import numpy as np
import pytest

from common import checkpoint
from common.datasets.record import Record
from common.training import Trainer
from experiments.fits import Outcome, Runner
from experiments.lowpower import folds
from lowpower_hr import protocol, real
from lowpower_hr.preprocess import sensed
from lowpower_hr.settings import Settings
from lowpower_hr.train import fit

TINY = Settings(units=8, examples=400, dev_examples=20, epochs=2, batch_size=20)


def rising(start_bpm):
    time_s = np.arange(120 * 125) / 125
    bpm = start_bpm + time_s / 2
    ppg = np.sin(2 * np.pi * np.cumsum(bpm) / 60 / 125)
    accel = np.ones((len(ppg), 3))
    return Record("1", "", 125.0, ppg[:, None], accel, hr_bpm=bpm[500:-499:250])


@pytest.mark.parametrize("seed", range(4))
def test_a_replay_has_the_rate_that_its_label_says(seed):
    x, hr_bpm = real.replayed(np.random.default_rng(seed), rising(80), Settings("time"))
    by_tenth_of_bpm = np.abs(np.fft.rfft(x[..., 0] * np.hanning(100), 7500))
    assert by_tenth_of_bpm.argmax(axis=1) / 10 == pytest.approx(hr_bpm, abs=0.3)


def test_replays_fill_their_share_and_never_pass_the_classes():
    rng = np.random.default_rng(0)
    x, hr_bpm = real.examples(rng, [rising(130)], Settings(examples=4000, real_share=0.25))
    assert len(x) == len(hr_bpm) == 1000
    assert 195 < hr_bpm.max() <= 199
    once, _ = real.examples(rng, [rising(130)], Settings(real_share=0.0))
    assert len(once) == 2 * 57


def test_a_hole_in_one_channel_does_not_pull_the_mean_to_the_other():
    ppg = np.array([[1, 11], [2, np.nan], [3, 13]])
    assert sensed(ppg, Settings(ppg="mean of channels")).ravel().tolist() == [6, 7, 8]
    assert sensed(ppg, Settings(ppg="first channel")).ravel().tolist() == [1, 2, 3]


def test_the_second_channel_is_the_only_one_where_there_is_no_other():
    ppg = np.array([[1, 11, 21], [2, 12, 22]])
    settings = Settings(ppg="second channel")
    assert sensed(ppg, settings).tolist() == [[11], [12]]
    assert sensed(ppg[:, :1], settings).tolist() == [[1], [2]]


def test_a_test_record_never_reaches_training():
    def weights(tested):
        data = folds.pack([rising(70), tested], "").arrays
        found = protocol.fit(
            replace(TINY, real_share=0.5), **data, trained_on=[0], test=[1], seed=0
        )
        assert found["hr_bpm"].shape == (2, 57)
        return found["weight_000"]

    assert np.array_equal(weights(rising(90)), weights(rising(120)))


def test_a_stopped_fit_ends_as_one_that_never_stopped(tmp_path, monkeypatch):
    settings = replace(TINY, domain="time", window_s=2.0)  # which has dropout
    arguments = (settings, np.empty(0), np.empty(0), 0)
    unbroken = fit(*arguments)
    step = Trainer.step
    taken = []

    def step_until_stopped(trainer, x, y):
        taken.append(None)
        if len(taken) == 26:
            raise KeyboardInterrupt
        return step(trainer, x, y)

    monkeypatch.setattr(checkpoint, "EVERY_S", 0)
    monkeypatch.setattr(Trainer, "step", step_until_stopped)
    with pytest.raises(KeyboardInterrupt):
        fit(*arguments, checkpoint=str(tmp_path / "state"))
    resumed = fit(*arguments, checkpoint=str(tmp_path / "state"))
    assert len(taken) == 40 + 1
    for name, array in unbroken.items():
        assert np.array_equal(resumed[name], array), name


def test_the_runner_hands_out_a_checkpoint_and_clears_it_away(tmp_path):
    fold = folds.fit(TINY, folds.pack([rising(70)], ""), [], [0], seed=0)
    state = tmp_path / "unfinished" / f"{fold.key}.npz"
    state.parent.mkdir()
    state.write_text("cut short")

    class Here:
        workers = 1

        def run(self, sent):
            assert sent[0].arguments["checkpoint"] == str(state)
            yield sent[0], Outcome(protocol.fit(TINY, **fold.data.arrays, **sent[0].arguments), {})

    runner = Runner(tmp_path)
    runner.pool = Here()
    assert runner.run([fold])[0].arrays["dev_by_error"].sum() == 20
    assert runner.cached(fold)
    assert not state.exists()
