"""The network of Fig. 2 in Luque et al., "End-to-end PPG based biometric authentication", 2018."""

import keras
from keras import layers

from pulseid.settings import Settings


def network(settings: Settings) -> keras.Model:
    """A raw chunk in, and the score that it is the target's out."""
    ppg = keras.Input((round(settings.chunk_s * settings.rate_hz), 1), name="PPG")
    branches = []
    for number, size in enumerate(settings.filter_sizes, 1):
        x = layers.Conv1D(settings.filters, size, activation="relu", name=f"L{number}")(ppg)
        branches.append(layers.GlobalMaxPooling1D()(x))
    f = layers.Concatenate(name="f")(branches)
    x = layers.Dense(settings.units, activation="relu", name="Dense")(f)
    return keras.Model(ppg, layers.Dense(1, activation="sigmoid", name="Score")(x), name="PulseID")


def build(settings: Settings) -> keras.Model:
    model = network(settings)
    optimizer = keras.optimizers.SGD(settings.learning_rate, settings.momentum)
    model.compile(optimizer, "binary_crossentropy")
    return model
