"""Change CorNET's network, and see what that does to its tables.

A network of your own is a function like the paper's, `cornet.model.build_heart_rate`. It takes the
paper's settings, and returns a compiled Keras model with the same input and output. This one has
GRUs in place of the two LSTMs. To set its error against the LSTMs', on the same test windows:

    make cornet-table1-hr MODEL=examples/cornet_with_gru.py:build

Run as a script, it compares what the two networks cost.
"""

import ppgref  # noqa: F401  (before Keras, so that the backend's defaults are set)

# isort: split
import keras
from keras import layers

from common.complexity import costs, together
from common.keras2 import RMSprop
from cornet.model import build_heart_rate
from cornet.settings import Settings


def build(settings: Settings) -> keras.Model:
    # A window is 8 s of PPG at 125 Hz, already filtered and normalised.
    x = ppg = keras.Input((round(settings.window_s * settings.rate_hz), 1))

    # The convolutions are those of the paper's Fig. 6.
    for name in ("CNN-1", "CNN-2"):
        x = layers.Conv1D(settings.filters, settings.filter_size, name=name)(x)
        x = layers.ReLU()(x)
        x = layers.BatchNormalization(momentum=settings.norm_momentum)(x)
        x = layers.MaxPooling1D(settings.pool_size)(x)
        x = layers.Dropout(settings.dropout)(x)

    # A GRU has three gates where an LSTM has four.
    x = layers.GRU(settings.lstm_units, return_sequences=True, name="GRU-1")(x)
    x = layers.GRU(settings.lstm_units, name="GRU-2")(x)

    # The labels are scaled for us, so one linear unit gives the heart rate.
    model = keras.Model(ppg, layers.Dense(1, name="Dense-1")(x))
    model.compile(RMSprop(settings.learning_rate), settings.loss)
    return model


if __name__ == "__main__":
    for name, builder in (("LSTMs", build_heart_rate), ("GRUs", build)):
        cost = together(costs(builder(Settings())))
        print(f"With {name}: {cost.parameters:,} parameters, {cost.macs:,} multiply-adds")
