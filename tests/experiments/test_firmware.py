"""The tracker and the poster's network in the emulated Cortex-M4F."""

import shutil

import numpy as np
import pytest

import lowpower_hr.kind
import ppgref
from common.simulator.cohorts import one
from experiments.firmware import emulator, programs

pytest.importorskip("unicorn")
pytestmark = pytest.mark.skipif(not shutil.which(emulator.COMPILER), reason="needs GCC for Arm")

# Of 16 and of 32 bits: one instruction before the loop, three in it, and two after it.
LOOP = r"""
float input[1], output[1];
int start(void) { volatile char deep[1000]; deep[0] = 1; return deep[0]; }
__attribute__((naked)) int step(void) {
    __asm__("movw r0, #1000\n 1: vadd.f32 s0, s0, s1\n subs r0, #1\n bne 1b\n nop\n bx lr");
}
"""


def test_the_emulator_counts_instructions_and_the_stack():
    program = emulator.Program({"loop.c": LOOP})
    assert program.step(np.zeros(1)) is None
    assert program.instructions == 1 + 3 * 1000 + 2
    assert 1008 <= program.ram_bytes < 1050


def test_the_tracker_gives_pythons_rates_within_a_small_chips_memory():
    record = one("", "a", 20, 25.0, 2, motion=0.3)
    found = programs.tracker(ppgref.load_model("tracker"), record)
    assert np.isfinite(found.hr_bpm).any()
    assert found.hr_bpm == pytest.approx(found.python_bpm, abs=0.1, nan_ok=True)
    assert found.flash_bytes < 256_000
    assert found.ram_bytes < 64_000


def test_the_posters_network_in_8_bits_gives_keras_classes():
    model = ppgref.SavedModel.load(lowpower_hr.kind.SHIPPED)
    for place in range(0, len(model.weights), 2):
        whole_numbers, scale = programs.in_8_bits(model.weights[place])
        model.arrays[f"weight_{place:03}"] = whole_numbers * scale
    found = programs.poster(model, one("", "a", 30, 12.5, motion=0.3))
    assert len(set(found.hr_bpm)) > 3
    assert found.hr_bpm.tolist() == found.python_bpm.tolist()
