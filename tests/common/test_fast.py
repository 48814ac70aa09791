import os
import random
import subprocess
import sys
from importlib.util import find_spec

import keras
import numpy as np
import pytest

import cornet.model
import ppnet.model
import pulseid.model
from common import first_weights, keras2
from common.fast import accelerate
from common.fast.dropout import FastDropout
from common.training import Trainer, full_batches, infer

MODELS = {
    "cornet": lambda: cornet.model.build_heart_rate(cornet.model.Settings(dropout=0.0)),
    "sigmoid gates": lambda: cornet.model.build_heart_rate(
        cornet.model.Settings(dropout=0.0, gates="sigmoid", window_s=3.0)
    ),
    "ppnet": lambda: ppnet.model.build(ppnet.model.Settings(dropout=0.0, lstm_dropout=0.0)),
    "strided": lambda: ppnet.model.build(
        ppnet.model.Settings(dropout=0.0, downsample=1, stride=4, recurrent=False)
    ),
    "pulseid": lambda: pulseid.model.build(pulseid.model.Settings()),
}


def batch(model, seed=0):
    rng = np.random.default_rng(seed)
    shapes = [(4, *shape[1:]) for shape in (model.input_shape, model.output_shape)]
    return [rng.normal(size=shape).astype("float32") for shape in shapes]


@pytest.mark.parametrize("name", MODELS)
def test_outputs_and_gradients_are_the_plain_models(name):
    keras.utils.set_random_seed(0)
    plain = MODELS[name]()
    fast, before, (x, y) = accelerate(plain), plain.get_weights(), batch(plain)
    assert any(type(layer).__module__.startswith("common.fast") for layer in fast.layers)
    assert infer(fast, x) == pytest.approx(infer(plain, x), abs=1e-5)
    # One step of plain descent at rate 1 moves each weight by its gradient.
    for model in (plain, fast):
        model.compile(keras.optimizers.SGD(1.0), "mse", jit_compile=model is fast or "auto")
        model.train_on_batch(x, y)
    for start, ours, theirs in zip(before, fast.get_weights(), plain.get_weights(), strict=True):
        size = np.abs(theirs - start).max()
        assert size > 0
        assert np.abs(ours - theirs).max() < 2e-3 * size + 1e-6


def test_batches_of_several_sizes_train_as_the_plain_model_does():
    def build(_):
        layers = [keras.Input((6, 2)), keras.layers.LSTM(3), keras.layers.Dense(1)]
        model = keras.Sequential(layers)
        model = keras.Model(model.inputs[0], model.outputs[0])
        model.compile(keras.optimizers.SGD(0.1), "mse")
        return model

    trainer = Trainer(build, None)
    plain = trainer.plain_model()
    x, y = batch(plain)
    for size in (4, 3, 2):
        loss = plain.train_on_batch(x[:size], y[:size])
        assert trainer.step(x[:size], y[:size]) == pytest.approx(loss, rel=1e-4)


def test_dropout_masks_are_fair_and_independent():
    layer, ones = FastDropout(0.1, seed=1), np.ones((25, 240, 32), "float32")
    a, b = (keras.ops.convert_to_numpy(layer(ones, training=True)).ravel() for _ in range(2))
    assert np.unique(a) == pytest.approx([0, 1 / 0.9])
    assert np.mean(a == 0) == pytest.approx(0.1, abs=0.003)
    for other in (b, np.roll(a, 1), np.roll(a, 32), np.roll(b, 1)):
        assert abs(np.corrcoef(a, other)[0, 1]) < 0.01


def test_nothing_carries_over_between_folds():
    settings = cornet.model.Settings(window_s=2.0, filters=8, lstm_units=8)
    trainer = Trainer(cornet.model.build_heart_rate, settings)

    def fold(seed):
        trainer.reset(seed)
        x, y = batch(trainer.model, seed)
        return list(trainer.epochs(x, y, epochs=3, batch_size=4, seed=seed)), trainer.predict(x)

    first, other, again = fold(1), fold(2), fold(1)
    assert first[0] == again[0] != other[0]
    assert np.array_equal(first[1], again[1])
    plain = infer(trainer.plain_model(), batch(trainer.model, 1)[0])
    assert plain == pytest.approx(again[1], abs=1e-5)


def test_other_users_of_the_random_module_change_no_weight():
    def build(settings):
        random.random()
        return pulseid.model.build(settings)

    with first_weights.drawn_from(3):
        expected = pulseid.model.build(pulseid.model.Settings()).get_weights()
    trainer = Trainer(build, pulseid.model.Settings())
    trainer.reset(3)
    assert all(map(np.array_equal, trainer.model.get_weights(), expected))


def test_the_old_rmsprop_moves_a_weight_with_a_tiny_gradient():
    weight, gradient = keras.Variable([0.0]), 1e-5
    keras2.RMSprop(0.001).apply([keras.ops.convert_to_tensor([gradient])], [weight])
    step = 0.001 * gradient / (np.sqrt(0.1 * gradient**2) + 1e-8)
    assert weight.numpy() == pytest.approx([-step], rel=1e-4)


def test_the_old_gates_saturate_at_two_and_a_half():
    gates = keras2.hard_sigmoid(keras.ops.convert_to_tensor([-3.0, -2.5, 0.0, 1.0, 2.5]))
    assert keras.ops.convert_to_numpy(gates) == pytest.approx([0, 0, 0.5, 0.7, 1])


def test_full_batches_show_every_row_equally_often():
    rows = np.concatenate(list(full_batches(140, 25, 5, 0)))
    assert rows.shape == (28, 25)
    assert set(np.bincount(rows.ravel())) == {5}


def test_a_default_import_turns_onednn_off(root):
    env = {name: value for name, value in os.environ.items() if not name.startswith("TF_")}
    code = "import cornet, os; print(os.environ['TF_ENABLE_ONEDNN_OPTS'])"
    assert subprocess.check_output([sys.executable, "-c", code], env=env, cwd=root).strip() == b"0"


@pytest.mark.slow
@pytest.mark.skipif(not find_spec("jax"), reason="needs the jax extra")
def test_the_same_holds_on_jax(root):
    chosen = "ppnet or dropout or carries"
    command = [sys.executable, "-m", "pytest", __file__, "-q", "-k", chosen]
    env = os.environ | {"KERAS_BACKEND": "jax"}
    done = subprocess.run(command, env=env, cwd=root, capture_output=True, text=True)
    assert "3 passed" in done.stdout, done.stdout
