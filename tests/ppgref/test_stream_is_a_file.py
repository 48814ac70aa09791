"""Any recording gives the same rows when it is piped as with `--live` on its file."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ppgref
from common.simulator.cohorts import one
from ppgref.io.arriving import Arriving
from ppgref.io.options import Options

RATE_HZ = 50
PPG = one("", "a", 70, float(RATE_HZ), hr_bpm=(85, 95)).ppg[:, 0]
SAMPLES = np.arange(len(PPG))
PACKET = 5


class Pipe(io.BufferedIOBase):
    """Gives its text in pieces of random size."""

    def __init__(self, text, rng):
        self._bytes = io.BytesIO(text.encode())
        self._rng = rng

    def read1(self, _size=-1):
        return self._bytes.read(int(self._rng.integers(20, 3000)))


def a_pause(table, rng):
    first = rng.integers(600, 2000)
    return table.drop(table.index[first : first + rng.integers(10, 900)])


def lost_packets(table, rng):
    is_lost = rng.random(len(SAMPLES) // PACKET + 1) < 0.004
    is_lost[:4] = is_lost[-20:] = False
    return table[~is_lost[table.index // PACKET]]


def a_corrupt_stamp(table, rng):
    if "time_s" in table:
        table.loc[table.index[rng.integers(100, 2000)], "time_s"] += rng.choice([-900, 3000])
    return table


def empty_cells(table, rng):
    table.loc[rng.choice(table.index[5:-5], 6), "green"] = np.nan
    return table


def an_opposite_channel_put_on_late(table, rng):
    table["red"] = 300 - 2 * table["green"]
    is_off = table.index < 15 * RATE_HZ
    table.loc[is_off, ["green", "red"]] = [0.0, 300.0]
    return table


FAULTS = [a_pause, lost_packets, a_corrupt_stamp, empty_cells, an_opposite_channel_put_on_late]
CLOCKS = [
    {"time_s": SAMPLES / RATE_HZ},
    {"sample": SAMPLES},
    {"time_s": SAMPLES // PACKET * PACKET / RATE_HZ},
    {"time_s": SAMPLES / RATE_HZ, "sample": SAMPLES},
]


def both_ways(table, path, rng):
    text = table.to_csv(index=False, float_format="%.4f")
    path.write_text(text)
    recording = ppgref.read_recording(path, rate_hz=RATE_HZ)
    chunks = Arriving(Pipe(text, rng), Options(RATE_HZ))
    piped = pd.concat(ppgref.predict_stream(chunks, RATE_HZ))
    return piped, ppgref.predict(recording.ppg, RATE_HZ, live=True)


@pytest.mark.parametrize("seed", range(24))
def test_with_any_clock_and_faults(seed, tmp_path):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(CLOCKS[seed % len(CLOCKS)] | {"green": PPG})
    for fault in FAULTS:
        if rng.random() < 0.5:
            table = fault(table, rng)
    piped, of_file = both_ways(table, tmp_path / "a.csv", rng)
    assert of_file["hr_bpm"].count() > 0
    assert_allclose(piped["start_s"], of_file["start_s"])
    assert_allclose(piped["hr_bpm"], of_file["hr_bpm"], atol=0.1)


@pytest.mark.parametrize("clock", CLOCKS)
def test_frequent_losses_do_not_speed_the_pulse_up(clock, tmp_path):
    table = pd.DataFrame(clock | {"green": PPG})[SAMPLES // PACKET % 6 != 3]
    for rows in both_ways(table, tmp_path / "a.csv", np.random.default_rng(0)):
        assert len(rows) == 31
        assert not rows["hr_bpm"].gt(100).any()
