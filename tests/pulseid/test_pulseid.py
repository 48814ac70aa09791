import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pulseid import partition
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
