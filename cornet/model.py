"""The network of Fig. 6 in Biswas et al., "CorNET", IEEE TBioCAS, 2019."""

import keras
from keras import layers

from common import keras2
from cornet.settings import IdentitySettings, Settings

GATES = {"sigmoid": "sigmoid", "hard_sigmoid": keras2.hard_sigmoid}
RMSPROP = {"keras3": keras.optimizers.RMSprop, "keras2": keras2.RMSprop}


def trunk(settings: Settings) -> tuple[keras.KerasTensor, keras.KerasTensor]:
    """Two convolutions and two LSTMs: a window (1000, 1) in, 128 features out."""
    x = ppg = keras.Input((round(settings.window_s * settings.rate_hz), 1), name="PPG")
    for name in ("CNN-1", "CNN-2"):
        x = layers.Conv1D(
            settings.filters, settings.filter_size, padding=settings.padding, name=name
        )(x)
        relu, norm = layers.ReLU(), layers.BatchNormalization(momentum=settings.norm_momentum)
        x = norm(relu(x)) if settings.norm_after_relu else relu(norm(x))
        x = layers.MaxPooling1D(settings.pool_size)(x)
        x = layers.Dropout(settings.dropout)(x)
    units = settings.lstm_units
    gates = GATES[settings.gates]
    x = layers.LSTM(units, recurrent_activation=gates, return_sequences=True, name="LSTM-1")(x)
    x = layers.LSTM(units, recurrent_activation=gates, name="LSTM-2")(x)
    return ppg, x


def network(settings: Settings) -> keras.Model:
    """One linear unit for the heart rate."""
    ppg, features = trunk(settings)
    return keras.Model(ppg, layers.Dense(1, name="Dense-1")(features), name="CorNET-HR")


def build_heart_rate(settings: Settings) -> keras.Model:
    model = network(settings)
    model.compile(RMSPROP[settings.rmsprop](settings.learning_rate), settings.loss)
    return model


def build_identity(settings: IdentitySettings) -> keras.Model:
    """Two softmax units: the rest, and the target."""
    ppg, features = trunk(settings)
    classes = layers.Dense(2, activation="softmax", name="Dense-1")(features)
    model = keras.Model(ppg, classes, name="CorNET-BId")
    model.compile(RMSPROP[settings.rmsprop](settings.learning_rate), settings.loss)
    return model
