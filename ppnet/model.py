"""The network of Fig. 3 in Panwar et al., "PP-Net", IEEE Sensors Journal, 2020."""

import keras
from keras import layers

from ppnet.settings import TARGETS, Settings


def network(settings: Settings) -> keras.Model:
    """A window (250, 1) in; DBP, SBP and heart rate out."""
    samples = round(settings.window_s * settings.rate_hz) // settings.downsample
    x = ppg = keras.Input((samples, 1), name="PPG")
    for name, stride in (("Conv-1", settings.stride), ("Conv-2", 1)):
        x = layers.Conv1D(
            settings.filters,
            settings.filter_size,
            stride,
            settings.padding,
            activation="relu",
            name=name,
        )(x)
        x = layers.MaxPooling1D(settings.pool_size)(x)
        x = layers.Dropout(settings.dropout)(x)
    if settings.recurrent:
        x = layers.LSTM(settings.units[0], return_sequences=True, name="LSTM-1")(x)
        x = layers.Dropout(settings.lstm_dropout)(x)
        x = layers.LSTM(settings.units[1], name="LSTM-2")(x)
        x = layers.Dropout(settings.lstm_dropout)(x)
    else:  # Sec. IV-B
        x = layers.Flatten()(x)
        for units in settings.units:
            x = layers.Dense(units, activation="relu")(x)
    return keras.Model(ppg, layers.Dense(len(TARGETS), name="Dense-1")(x), name="PP-Net")


def build(settings: Settings) -> keras.Model:
    model = network(settings)
    model.compile(keras.optimizers.Adam(settings.learning_rate), settings.loss)
    return model
