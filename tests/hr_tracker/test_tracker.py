import json
import os
from pathlib import Path

import numpy as np
import pytest

from common.errors import InputError
from common.saved import SavedModel
from common.simulator.cohorts import one
from common.training import infer, restored
from common.windows import window_starts
from experiments.tracker.no_pulse import pulseless
from hr_tracker import Stream, corpus, harmonics, inference, network, track, tracking
from hr_tracker.settings import Settings
from hr_tracker.train import fit
from ppgref.io.recording import read_recording

RUN = one("", "runner", 80, 50.0, 2, (130, 130), 0.7)
EXPORTS = Path(os.environ.get("PPG_DATA", "absent")) / "device-exports"
MANIFEST = json.loads((EXPORTS / "manifest.json").read_text()) if EXPORTS.is_dir() else []
GUESS = tracking.Track._fields.index("guess_bpm")
BOTH = pytest.mark.parametrize("live", [False, True])


def test_numpy_gives_keras_logits_with_under_50k_parameters():
    saved = tracking.shipped()
    settings = saved.settings_as("tracker", Settings)
    x = tracking.spectra(saved, RUN.ppg, 50, RUN.accel)
    weights = inference.weights_for(saved, with_accel=True)
    model = restored("hr_tracker.model:network", settings, weights)
    assert 2 * model.count_params() == sum(array.size for array in saved.weights)
    assert model.count_params() <= 50_000
    ours = network.logits(weights, settings.blocks, x)
    assert ours == pytest.approx(infer(model, x), abs=1e-3)


def test_the_harmonic_block_reads_the_bins_nearest_to_an_octave_each_way():
    grid_bpm = 20.5 + 2 * np.arange(124)
    taps = harmonics.taps(124)
    assert grid_bpm[taps[30]].tolist() == [40.5, 80.5, 160.5]
    assert taps[0, 0] == taps[-1, 2] == harmonics.OUTSIDE
    wanted_bpm = np.outer(grid_bpm, [0.5, 1, 2])
    is_inside = (wanted_bpm > 19.5) & (wanted_bpm < 267.5)
    assert np.array_equal(taps != harmonics.OUTSIDE, is_inside)
    assert np.abs(grid_bpm[taps] - wanted_bpm)[is_inside].max() <= 1


def test_training_lowers_the_loss():
    records = corpus.simulated(10)
    sets = np.array(["simulator"] * len(records))
    settings, share = Settings(width=8, dilations=(1,), steps=120), corpus.shares(sets, sets != "")
    loss = fit(settings, *corpus.pack(records, sets), share, 0)["loss"]
    assert loss[-20:].mean() < loss[:10].mean() - 0.5


@BOTH
@pytest.mark.parametrize(
    ("hr_bpm", "rate_hz", "channels"),
    [
        (26, 125, 1),
        (38, 125, 1),
        (60, 10, 1),
        (75, 12.5, 2),
        (110, 54.75, 3),
        (160, 1000, 1),
        (212, 25, 1),
        (248, 50, 1),
        (90, 10_000, 1),
    ],
)
def test_any_heart_rate_at_any_sampling_rate(hr_bpm, rate_hz, channels, live):
    record = one("", "rest", 30, rate_hz, channels, (hr_bpm, hr_bpm))
    found = track(record.ppg, rate_hz, live=live)
    assert len(found.hr_bpm) == len(window_starts(len(record.ppg), rate_hz))
    assert np.nanmean(np.abs(found.hr_bpm - record.labels)) < 2
    assert np.isfinite(found.hr_bpm).mean() > 0.7


def test_units_and_polarity_do_not_matter():
    expected = track(RUN.ppg, 50, RUN.accel).guess_bpm
    assert np.abs(expected - RUN.labels).mean() < 2
    for gain, offset in ((-1e-9, 0), (3e4, 2e6)):
        found = track(gain * RUN.ppg + offset, 50, 9810 * RUN.accel).guess_bpm
        assert found == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("rate_hz", [10, 12.5, 14, 54.75, 125])
def test_later_samples_never_change_an_earlier_estimate(rate_hz):
    record = one("", "a", 40, rate_hz, 2, motion=1)
    expected, end = (
        np.array(track(record.ppg, rate_hz, record.accel, live=True)),
        round(20 * rate_hz),
    )
    ppg, accel = record.ppg.copy(), record.accel.copy()
    ppg[end:], accel[end:] = 1e4 * ppg[end:][::-1], np.nan
    found = np.array(track(ppg, rate_hz, accel, live=True))
    # Window 6 ends at 20 s. Matrix products round differently in batches of other sizes.
    assert found[:, :7] == pytest.approx(expected[:, :7], abs=1e-4, nan_ok=True)
    assert abs(found[GUESS, 7] - expected[GUESS, 7]) > 0.01


@pytest.mark.parametrize("size", [1, 7, 333])
def test_chunks_of_any_size_give_the_same_numbers(size):
    ppg, stream = RUN.ppg[:2000].copy(), Stream(50)
    ppg[:3], ppg[900:950] = np.nan, np.nan
    assert not len(stream.push(ppg[:0]).hr_bpm)
    parts = [
        stream.push(ppg[at : at + size], RUN.accel[:2000][at : at + size])
        for at in range(0, 2000, size)
    ]
    expected = np.array(track(ppg, 50, RUN.accel[:2000], live=True))
    assert np.hstack(parts) == pytest.approx(expected, abs=1e-3, nan_ok=True)


@BOTH
def test_a_gap_costs_only_the_windows_that_it_touches(live):
    record = one("", "rest", 80, 50.0, 2)
    ppg = record.ppg.copy()
    ppg[1050], ppg[2550:2950] = np.nan, np.inf
    lost = np.flatnonzero(np.isnan(track(ppg, 50, live=live).hr_bpm))
    assert lost.tolist() == [*range(7, 11), *range(22, 30)]
    for dead in (np.nan, 7.0):
        ppg[:, 0], ppg[:, 1] = dead, record.ppg[:, 1]
        assert np.abs(track(ppg, 50, live=live).hr_bpm - record.labels).max() < 3


@BOTH
def test_no_pulse_gives_no_heart_rate(live):
    for name, signal in pulseless(np.random.default_rng(1)).items():
        assert np.isnan(track(signal, 50, live=live).hr_bpm).all(), name
    assert np.isnan(track(np.full(900, np.nan), 50, live=live).hr_bpm).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.ones(399), 50), "8 s are needed"),
        ((np.ones((2, 900)), 50), "shape"),
        ((np.ones(900), 1), "5 Hz or more"),
        ((np.ones(900), 50, np.ones((450, 3))), "align"),
        ((["a"], 50), "numbers"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        track(*arguments)


@pytest.mark.parametrize("entry", MANIFEST, ids=lambda entry: entry["file"])
def test_real_device_exports(entry):
    def median():
        rate_hz = None if entry["rate_in_file"] else entry["rate_hz"]
        own = read_recording(EXPORTS / entry["file"], rate_hz=rate_hz)
        hr_bpm = track(own.ppg, own.rate_hz, own.accel).hr_bpm
        return np.nanmedian(hr_bpm) if np.isfinite(hr_bpm).any() else None

    if "malformed" in entry["file"] or "short" in entry["file"]:
        with pytest.raises(InputError):
            median()
    else:
        assert median() == pytest.approx(entry["reference_bpm"], abs=3)


@BOTH
def test_a_tracker_may_be_given_by_its_path(root, live):
    path = root / "tests/released/0.2/tracker.model"
    loaded = track(RUN.ppg, RUN.rate_hz, live=live, model=SavedModel.load(path))
    by_path = track(RUN.ppg, RUN.rate_hz, live=live, model=str(path))
    by_name = track(RUN.ppg, RUN.rate_hz, live=live, model="tracker")
    np.testing.assert_array_equal(by_path.guess_bpm, loaded.guess_bpm)
    assert not np.array_equal(by_name.guess_bpm, loaded.guess_bpm)


@pytest.mark.parametrize(
    ("name", "message"), [("absent.model", "check the path"), ("ppnet.model", "a ppnet model")]
)
def test_a_path_that_holds_no_tracker(root, name, message):
    with pytest.raises(InputError, match=message):
        track(RUN.ppg, RUN.rate_hz, model=root / "tests/released/0.1" / name)
