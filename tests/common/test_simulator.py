import dataclasses

import numpy as np
import pytest

from common.simulator import Population, simulate
from common.simulator.cohorts import likeness, one
from common.simulator.gait import measure_swing
from common.simulator.population import measure


def test_a_seed_fixes_everything():
    a, b, c = (simulate(seed, 3, 8, 50, vitals=True) for seed in (1, 1, 2))
    assert all(map(np.array_equal, a, b))
    assert not any(map(np.array_equal, a, c))


@pytest.mark.parametrize("rate_hz", [12.5, 54.75, 500])
def test_the_pulse_is_at_the_labelled_rate(rate_hz):
    made = simulate(0, 40, 8, rate_hz, motion=0, hr_bpm=(50, 199))
    ppg = made.ppg[..., 0] - made.ppg[..., 0].mean(axis=1, keepdims=True)
    peak = 40 + np.abs(np.fft.rfft(ppg, round(60 * rate_hz)))[:, 40:220].argmax(axis=1)
    assert np.abs(peak - made.hr_bpm.mean(axis=1)).max() < 2.5


def test_noise_has_the_set_snr():
    noisy, clean = (simulate(0, 50, 8, 125, snr_db=snr).ppg for snr in (10, 200))
    assert np.var(noisy - clean) == pytest.approx(0.1, rel=0.03)


def test_the_defaults_are_fitted_to_the_first_six_records(real):
    found = dataclasses.astuple(measure(real("spc2015")[:6]))
    assert np.array(found) == pytest.approx(np.array(dataclasses.astuple(Population())), abs=0.11)


def test_a_runners_arm_swings_as_on_spc_1_to_6(real):
    runners = [one("", str(n), 60, 25.0, 1, (100, 160), 1.0, running=True) for n in range(100)]
    simulated_db = np.array(measure_swing(runners))[:, 0]
    assert simulated_db == pytest.approx(np.array(measure_swing(real("spc2015")[:6]))[:, 0], abs=2)


def test_only_the_likenesses_in_fibrillation_beat_irregularly():
    for record in likeness("perform_af", small=True):
        intervals_s = np.diff(record.beats_s)
        change = np.median(np.abs(np.diff(intervals_s))) / np.median(intervals_s)
        assert (change > 0.08) == record.fibrillation
