"""A residual convolution along frequency, with a logit for each bpm and one for "no pulse"."""

import keras
from keras import layers

from hr_tracker.features import plane_count
from hr_tracker.settings import Settings


def network(settings: Settings) -> keras.Model:
    """Spectra (124, 23) in, and 249 logits out. `network.py` is the same in NumPy."""
    spectra = keras.Input((len(settings.bpm) // 2, plane_count(settings)), name="spectra")
    x = layers.Conv1D(settings.width, 3, padding="same", activation="relu")(spectra)
    for dilation in settings.dilations:
        block = layers.Conv1D(
            settings.width, 3, padding="same", dilation_rate=dilation, activation="relu"
        )
        x = x + block(x)
    overall = layers.Dense(settings.width, activation="relu")(layers.GlobalAveragePooling1D()(x))
    x = layers.Dense(settings.width)(x) + layers.Reshape((1, -1))(overall)
    bins = layers.Flatten()(layers.Dense(2)(layers.ReLU()(x)))
    logits = layers.Concatenate()([bins, layers.Dense(1)(overall)])
    return keras.Model(spectra, logits, name="tracker")


def build(settings: Settings) -> keras.Model:
    model = network(settings)
    warm_up = settings.steps // 20 + 1
    schedule = keras.optimizers.schedules.CosineDecay(
        0.0, settings.steps - warm_up, warmup_target=settings.learning_rate, warmup_steps=warm_up
    )
    model.compile(
        keras.optimizers.AdamW(schedule, weight_decay=0.02, beta_2=0.99, global_clipnorm=2.0),
        keras.losses.CategoricalCrossentropy(from_logits=True),
    )
    return model
