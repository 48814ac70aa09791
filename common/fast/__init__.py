"""Faster forms of Keras layers, for training under XLA on a CPU.

Each is a subclass with the same weights and the same mathematics as its parent, so weights move
freely between a plain model and its accelerated twin. docs/speed.md says what each one gains.
"""

from typing import Any

import keras
from keras import layers

from common.fast.convolution import FastConv1D, PeakConv1D
from common.fast.dropout import FastDropout
from common.fast.lstm import FastLSTM
from common.fast.pooling import FastMaxPooling1D

TWINS: dict[type, Any] = {
    layers.Conv1D: FastConv1D,
    layers.Dropout: FastDropout,
    layers.LSTM: FastLSTM,
    layers.MaxPooling1D: FastMaxPooling1D,
}


def accelerate(model: keras.Model) -> keras.Model:
    """Copy `model` and its weights, swapping in each fast layer that covers a layer's options."""

    def twin(layer: keras.Layer) -> keras.Layer:
        fast: Any = (
            PeakConv1D if _feeds_only_a_global_maximum(layer, model) else TWINS.get(type(layer))
        )
        is_covered = fast and fast.covers(layer)
        return fast.from_config(layer.get_config()) if is_covered else new_layer(layer)

    copy = keras.models.clone_model(model, clone_function=twin)
    copy.set_weights(model.get_weights())
    return copy


def new_layer(layer: keras.Layer) -> keras.Layer:
    """The same kind of layer, with weights of its own."""
    if isinstance(layer, layers.Lambda):  # it has no weights, and no faithful configuration
        return layer
    return type(layer).from_config(layer.get_config())


def _feeds_only_a_global_maximum(layer: keras.Layer, model: keras.Model) -> bool:
    readers = [
        type(other)
        for other in model.operations
        if any(tensor is layer.output for tensor in keras.tree.flatten(other.input))
    ]
    return type(layer) is layers.Conv1D and readers == [layers.GlobalMaxPooling1D]
