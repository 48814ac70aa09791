import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.errors import InputError
from common.saved import SavedModel
from common.simulator import simulate
from pulseid import partition, personal
from pulseid.partition import TEST
from pulseid.preprocess import chunks
from pulseid.settings import TROIKA_PARTS, Settings


@given(st.lists(st.integers(0, 7), max_size=6), st.integers(0, 99), st.booleans())
def test_no_person_crosses_into_test(second_recordings, seed, shuffled):
    person = np.repeat([*range(8), *second_recordings], 20)
    strangers = partition.draw_strangers(person, 3, seed)
    target = np.setdiff1d(person, strangers)[0]
    part = partition.divide(person, TROIKA_PARTS, seed if shuffled else None)
    part = partition.for_target(person, part, target, strangers)
    assert set(person[part == TEST]) == {target, *strangers}
    assert set(person[part == TEST]) & set(person[part != TEST]) == {target}


def test_time_order_keeps_table_2s_proportions():
    part = partition.divide(np.zeros(320), TROIKA_PARTS, None)
    assert np.array_equal(part, np.repeat(range(4), TROIKA_PARTS))


def test_chunks_are_raw_and_skip_gaps():
    ppg = np.arange(1000.0)[:, None]
    ppg[450] = np.nan
    assert chunks(ppg, 200, Settings())[:, 0, 0].tolist() == [0, 200, 600, 800]


def signal(trait, hr_bpm, seed):
    made = simulate(seed, 1, 90, 100, hr_bpm=(hr_bpm,) * 2, motion=0, traits=np.full((1, 5), trait))
    return made.ppg[0], 100.0


def test_enrol_save_and_verify(tmp_path):
    others = [[signal(0.5 + n / 8, 95 + 5 * n, n)] for n in range(4)]
    personal.enroll([signal(0, 60, 7)], others).save(tmp_path / "me")
    model, (again, rate_hz) = SavedModel.load(tmp_path / "me"), signal(0, 60, 8)
    assert personal.verify(model, 300 * again + 5000, rate_hz).accepted
    assert not personal.verify(model, *signal(0.7, 102, 9)).accepted
    with pytest.raises(InputError, match="flat"):
        personal.verify(model, np.ones(900), 100)
    with pytest.raises(InputError, match="3 other people"):
        personal.enroll([signal(0, 60, 7)], others[:2])
