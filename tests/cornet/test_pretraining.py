"""Pretraining and adaptation: what they learn from, and what never reaches them."""

from dataclasses import replace

import numpy as np
import pytest

import ppgref
from common.datasets.record import Record
from common.errors import InputError
from common.simulator.cohorts import one
from cornet import carried_over, personal
from cornet.preprocess import windows
from cornet.pretraining import train
from cornet.pretraining.corpus import clear_of, corpus_of, inputs, pieces
from cornet.pretraining.stages import Stage
from cornet.settings import Settings

pytestmark = pytest.mark.slow

SMALL = Settings(rate_hz=50.0, filters=4, filter_size=10, lstm_units=8, epochs=1)
WIDE = Stage(200, learning_rate=0.001, stretch=0.25, every_channel=True, either_way_up=True)
RECORDS = [one("1", person, 70, 50.0, channels=2) for person in "aab"]


def hidden(corpus, tested, settings):
    """The corpus with NaN for the test window's samples and for each label that overlaps them."""
    ppg, hr_bpm = corpus.ppg.copy(), corpus.hr_bpm.copy()
    of_record = corpus.record == corpus.record[tested]
    distance = np.abs(corpus.window - corpus.window[tested])
    for start in corpus.start[of_record & (distance == 0)]:
        ppg[start : start + round(8 * settings.rate_hz)] = np.nan
    hr_bpm[of_record & (distance <= 3)] = np.nan
    return corpus._replace(ppg=ppg, hr_bpm=hr_bpm)


@pytest.mark.parametrize("settings", [Settings(), Settings(rate_hz=62.5), SMALL])
@pytest.mark.parametrize("tested", [0, 4, 5, 15, 27, 31])
def test_no_sample_or_label_of_the_test_window_is_in_a_piece(tested, settings):
    corpus = hidden(corpus_of(RECORDS, settings), tested, settings)

    def is_clean(gap):
        rows = clear_of(corpus, np.array([tested]), gap)
        batches = pieces(corpus._replace(hr_bpm=labels), rows, WIDE, settings, seed=0)
        return all(np.isfinite(x).all() and np.isfinite(hr_bpm).all() for x, hr_bpm in batches)

    labels = corpus.hr_bpm
    assert is_clean(gap=3)
    labels = np.nan_to_num(labels)
    assert not is_clean(gap=2)


def test_a_stretched_piece_has_the_rate_of_its_label():
    time_s = np.arange(60 * 125) / 125
    pulse = Record("1", "a", 125.0, np.sin(3 * np.pi * time_s)[:, None], hr_bpm=np.full(27, 90.0))
    corpus = corpus_of([pulse], Settings())
    x, hr_bpm = next(pieces(corpus, np.arange(27), WIDE, Settings(), seed=0))
    per_bpm = np.abs(np.fft.rfft(x[..., 0] * np.hanning(1000), 60 * 125))
    assert per_bpm.argmax(axis=1) == pytest.approx(hr_bpm, abs=1)
    assert np.ptp(hr_bpm) > 25


@pytest.mark.parametrize("normalise", ["record", "window"])
def test_the_test_windows_are_table_1s(normalise):
    settings = Settings(normalise=normalise)
    corpus = corpus_of(RECORDS, settings)
    rows = np.flatnonzero((corpus.record == 2) & (corpus.channel == 0))
    expected = windows(RECORDS[2].ppg, 50.0, settings)
    assert inputs(corpus, rows, settings) == pytest.approx(expected, abs=1e-5)


def test_only_other_people_and_the_records_own_training_windows_change_an_estimate():
    corpus = corpus_of(RECORDS, SMALL)
    short = WIDE._replace(steps=5)

    def estimate(changed_labels):
        arrays = corpus._replace(hr_bpm=corpus.hr_bpm + 200 * changed_labels)._asdict()
        return train.fit(SMALL, np.array([[15]]), short, (short,), 0, **arrays)["hr_bpm"].item()

    near = (corpus.record == 0) & (np.abs(corpus.window - 15) <= 3)
    plain = estimate(np.zeros(len(near)))
    assert estimate(near | (corpus.record == 1)) == plain  # record 1 is the same person's
    assert estimate(corpus.record == 2) != plain
    assert estimate((corpus.record == 0) & ~near) != plain


def test_carried_over_weights_have_seen_a_later_window_but_not_the_first():
    x = windows(RECORDS[0].ppg, 50.0, SMALL)
    settings = replace(SMALL, scale_labels=False, loss="mse")

    def estimates(changed_window):
        hr_bpm = RECORDS[0].labels + 500 * (np.arange(len(x)) == changed_window)
        return carried_over.fit(settings, x, hr_bpm, np.array([2, 20]), seed=0)["hr_bpm"]

    plain = estimates(None)
    assert estimates(2)[0] == plain[0]
    assert estimates(20)[1] != plain[1]


def test_random_blocks_keep_clear_of_training_and_are_not_the_end():
    record = one("", "me", 900, 50.0)
    study = personal.prepare(record.ppg, 50.0, record.beats_s, SMALL, blocks_seed=0)
    known = np.concatenate(study.folds[0])
    assert np.abs(known[:, None] - study.test).min() == 4
    assert study.test.min() < known.max()
    assert len(study.test) / len(study.x) == pytest.approx(0.2, abs=0.03)


def test_the_shipped_weights_read_a_new_person_after_one_epoch():
    record = one("", "me", 200, 64.0, hr_bpm=(100, 130), motion=0.3)
    settings = Settings(epochs=1)
    model = personal.train(record.ppg, 64, record.beats_s, settings=settings, pretrained=True)
    other = one("", "you", 60, 64.0, hr_bpm=(70, 80))
    error = ppgref.predict(other.ppg, 64, model=model, raw=True)["hr_bpm"] - other.labels
    assert model.info["mae"][0] < 6
    assert np.abs(error).mean() < 10


def test_the_shipped_weights_refuse_another_network():
    record = one("", "me", 200, 64.0)
    with pytest.raises(InputError, match="default settings"):
        personal.train(record.ppg, 64, record.beats_s, settings=SMALL, pretrained=True)
