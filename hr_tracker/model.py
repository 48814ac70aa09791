"""A residual convolution along frequency, which gives the heart rate and the rhythm."""

import keras
from keras import layers, ops

from common.fast.tensors import Tensor
from hr_tracker import harmonics
from hr_tracker.features import plane_count
from hr_tracker.muon import Muon
from hr_tracker.settings import HARMONIC, Settings

RHYTHM_WEIGHT = 1.0  # of its loss, beside the heart rate's
WEIGHT_DECAY = 0.05
LARGEST_GRADIENT = 2.0  # its norm over all weights


class Harmonics(layers.Layer):
    """Sets the channels at half, once and twice each bin's rate side by side."""

    def call(self, x: Tensor) -> Tensor:
        _, bins, channels = x.shape
        padded = ops.pad(x, ((0, 0), (1, 0), (0, 0)))  # so that a tap outside the bins reads zeros
        tapped = ops.take(padded, harmonics.taps(bins).ravel() + 1, axis=1)
        return ops.reshape(tapped, (-1, bins, len(harmonics.MULTIPLES) * channels))


def _block(x: Tensor, width: int, dilation: int) -> Tensor:
    if dilation == HARMONIC:
        return layers.Dense(width, activation="relu")(Harmonics()(x))
    return layers.Conv1D(width, 3, padding="same", dilation_rate=dilation, activation="relu")(x)


def network(settings: Settings) -> keras.Model:
    """Planes in; a logit for each bpm, "no pulse" and "uneven" out. `network.py` is the same."""
    spectra = keras.Input((len(settings.bpm) // 2, plane_count(settings)), name="spectra")
    x = layers.Conv1D(settings.width, 3, padding="same", activation="relu")(spectra)
    for dilation in settings.blocks:
        x = x + _block(x, settings.width, dilation)
    overall = layers.Dense(settings.width, activation="relu")(layers.GlobalAveragePooling1D()(x))
    x = layers.Dense(settings.width)(x) + layers.Reshape((1, -1))(overall)
    bins = layers.Flatten()(layers.Dense(2)(layers.ReLU()(x)))
    logits = layers.Concatenate()([bins, layers.Dense(1 + settings.judge_rhythm)(overall)])
    return keras.Model(spectra, logits, name="tracker")


def loss(labels: Tensor, logits: Tensor) -> Tensor:
    """Cross-entropy of the heart rate, and of the rhythm where that is known and is an output."""
    classes = labels.shape[1] - 1
    of_rate = ops.categorical_crossentropy(labels[:, :classes], logits[:, :classes], True)
    if logits.shape[1] == classes:
        return of_rate
    is_known = ops.isfinite(labels[:, -1])
    uneven = ops.where(is_known, labels[:, -1], 0)
    of_rhythm = ops.binary_crossentropy(uneven, logits[:, -1], from_logits=True)
    return of_rate + RHYTHM_WEIGHT * ops.where(is_known, of_rhythm, 0)


def build(settings: Settings) -> keras.Model:
    model = network(settings)
    warm_up = settings.steps // 20 + 1
    schedule = keras.optimizers.schedules.CosineDecay(
        0.0, settings.steps - warm_up, warmup_target=settings.learning_rate, warmup_steps=warm_up
    )
    model.compile(Muon(schedule, WEIGHT_DECAY, global_clipnorm=LARGEST_GRADIENT), loss)
    return model
