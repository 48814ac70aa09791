"""The tracker's optimiser."""

import keras
import numpy as np
import pytest

from hr_tracker import muon

RATE = 0.1


def moved(optimiser, gradients):
    variable = keras.Variable(np.zeros(gradients[0].shape, "float32"))
    for gradient in gradients:
        optimiser.apply([keras.ops.convert_to_tensor(gradient, "float32")], [variable])
    return variable.numpy()


@pytest.mark.parametrize("shape", [(3, 8, 6), (24, 6), (4, 6)])
def test_a_kernel_moves_against_its_gradient_about_equally_far_in_every_direction(shape):
    rows = int(np.prod(shape[:-1]))
    left, _, right = np.linalg.svd(np.random.default_rng(0).normal(size=(rows, 6)), False)
    gradient = left * np.geomspace(1, 0.02, len(right)) @ right
    step = moved(muon.Muon(RATE), [gradient.reshape(shape)]).reshape(rows, 6)
    along = -left.T @ step @ right.T / (RATE * muon.STEP_RMS * np.sqrt(max(rows, 6)))
    assert along == pytest.approx(np.diag(np.diag(along)), abs=1e-3)
    assert np.diag(along) == pytest.approx(1, abs=0.35)


@pytest.mark.parametrize("shape", [(6,), (6, 2)])
def test_a_bias_or_an_output_layer_takes_the_steps_of_adam(shape):
    gradients = np.random.default_rng(0).normal(size=(5, *shape))
    adam = keras.optimizers.Adam(RATE, *muon.ADAM_BETAS)
    assert moved(muon.Muon(RATE), gradients) == pytest.approx(moved(adam, gradients), abs=1e-4)
