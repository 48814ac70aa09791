"""`evaluate` with Keras models, and under every protocol."""

import numpy as np
import pytest
from sklearn.neighbors import KNeighborsRegressor

import ppgref


def person(name, mean_bpm):
    """A slow change of rate, under a level that tells the time and nothing of the pulse."""
    rng = np.random.default_rng(mean_bpm)
    time_s = np.arange(125 * 100) / 125
    hr_bpm = mean_bpm + np.linspace(-5, 5, 47)
    pattern = np.tile(rng.normal(size=250), 50)  # one step of 2 s, so all their windows are alike
    ppg = pattern * (1 + time_s / 100)
    return ppgref.Record(name, name, ppg=ppg[:, None], rate_hz=125.0, hr_bpm=hr_bpm)


PEOPLE = [person("a", 60), person("b", 100), person("c", 140)]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PPG_CACHE", raising=False)


def dense(settings=None, shape=(1000, 1)):
    import keras

    layers = [keras.Input(shape), keras.layers.Flatten(), keras.layers.Dense(1)]
    model = keras.Sequential(layers)
    model.compile(keras.optimizers.Adam(0.001), "mse")
    return model


def test_a_model_that_only_remembers_fails_on_unseen_people():
    table = ppgref.evaluate(KNeighborsRegressor(1), PEOPLE, "all", windows_a_record=2)
    assert (table.index[0], table.index[-1]) == ("shuffled windows", "unseen people")
    assert table.loc["shuffled windows", "yours"] < 2
    assert table.loc["unseen people", "yours"] > 30


@pytest.mark.slow
@pytest.mark.parametrize("is_built", [True, False])
def test_a_keras_model_gets_scaled_labels_and_is_left_as_it_was(is_built):
    model = dense()
    before = model.get_weights()[0]
    table = ppgref.evaluate(model if is_built else dense, PEOPLE[:1], "contiguous blocks", epochs=5)
    assert table.loc["all", "yours"] < 10  # unscaled, it would be near 60
    assert np.array_equal(model.get_weights()[0], before)


def test_a_wrong_shape_is_refused_with_the_right_one():
    with pytest.raises(ppgref.InputError, match=r"must take \(None, 1000, 1\)"):
        ppgref.evaluate(dense(shape=(250, 1)), PEOPLE)


@pytest.mark.slow
def test_a_lambda_layer_and_a_loss_of_the_users_reach_the_workers():
    import keras

    def loss(truth, estimate):
        return keras.ops.mean(keras.ops.abs(truth - estimate), axis=-1)

    rectified = keras.layers.Lambda(lambda x: np.float32(2) * abs(x))
    layers = [keras.Input((1000, 1)), rectified, keras.layers.Flatten(), keras.layers.Dense(1)]
    model = keras.Sequential(layers)
    model.compile("adam", loss)
    table = ppgref.evaluate(model, PEOPLE[:1], "contiguous blocks", folds=1, epochs=5)
    assert table.loc["all", "yours"] < 10


def test_a_model_that_keras_cannot_copy_gets_the_remedy():
    import keras

    holds_a_module = keras.layers.Lambda(lambda x: keras.ops.mean(x, axis=1))
    model = keras.Sequential([keras.Input((1000, 1)), holds_a_module])
    model.compile("adam", "mse")
    with pytest.raises(ppgref.InputError, match="build"):
        ppgref.evaluate(model, PEOPLE)
