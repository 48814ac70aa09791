"""The two networks of the poster on heart rate from PPG sampled at 12.5 Hz."""

import keras
from keras import layers

from lowpower_hr.settings import Settings


def time_domain(settings: Settings) -> keras.Model:
    """PPG and acceleration (100, 2) in, and a probability for each bpm out."""
    samples = round(settings.window_s * settings.rate_hz)
    signals = keras.Input(
        (samples, 2 if settings.acceleration == "magnitude" else 4), name="signals"
    )
    x = layers.LSTM(
        settings.units,
        kernel_initializer=keras.initializers.RandomNormal(stddev=settings.input_sd),
        recurrent_initializer=keras.initializers.Orthogonal(settings.recurrent_gain),
        name="LSTM",
    )(signals)
    x = layers.Dense(settings.units, activation="relu", name="Dense")(x)
    x = layers.Dropout(settings.dropout)(x)
    bpm = layers.Dense(settings.classes, activation="softmax", name="Softmax")(x)
    return keras.Model(signals, bpm, name="time-domain")


def frequency_domain(settings: Settings) -> keras.Model:
    """Four spectra (4, 32) in, and a probability for each bpm out."""
    spectra = keras.Input((4, settings.fft_bins), name="spectra")
    x = layers.Flatten()(spectra)
    for number in (1, 2, 3):
        x = layers.Dense(settings.units, activation="relu", name=f"Dense-{number}")(x)
    bpm = layers.Dense(settings.classes, activation="softmax", name="Softmax")(x)
    return keras.Model(spectra, bpm, name="frequency-domain")


def network(settings: Settings) -> keras.Model:
    return time_domain(settings) if settings.domain == "time" else frequency_domain(settings)


def build(settings: Settings) -> keras.Model:
    model = network(settings)
    steps = max(settings.examples * settings.epochs // settings.batch_size, 1)
    schedule = keras.optimizers.schedules.CosineDecay(settings.learning_rate, steps, alpha=0.01)
    clip = 1.0 if settings.domain == "time" else None  # 100 steps of an LSTM can explode
    optimizer = keras.optimizers.Adam(schedule, global_clipnorm=clip)
    sparse = "" if settings.label_sd_bpm else "sparse_"
    model.compile(optimizer, f"{sparse}categorical_crossentropy")
    return model
