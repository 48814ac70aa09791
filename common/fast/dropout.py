"""Dropout with a cheap source of random bits."""

import math

import keras
from keras import layers, ops

from common.fast.tensors import Tensor


class FastDropout(layers.Dropout):
    """Draws its mask by hashing each element's index with two fresh random words.

    TensorFlow's generator, compiled by XLA for a CPU, costs more than CorNET's larger LSTM.
    The masks differ from the parent's and have the same distribution.
    """

    @staticmethod
    def covers(layer: layers.Dropout) -> bool:
        return bool(layer.noise_shape is None and layer.rate > 0)

    def call(self, inputs: Tensor, training: bool = False) -> Tensor:
        if not training:
            return inputs
        key = keras.random.randint((2,), 0, 2**31 - 1, seed=self.seed_generator)
        count = ops.shape(inputs)[0] * math.prod(inputs.shape[1:])
        bits = ops.reshape(ops.arange(count, dtype="int32"), ops.shape(inputs)) + key[0]
        for offset, multiplier in ((0, 0x21F0AAAD), (key[1], 0x735A2D97)):
            bits = (ops.bitwise_xor(bits, _top(bits, 17)) + offset) * multiplier
        keep = _top(bits, 24) >= round(self.rate * 2**24)
        return ops.where(keep, inputs / (1 - self.rate), 0.0)


def _top(words: Tensor, bits: int) -> Tensor:
    """The highest `bits` bits of signed 32-bit words, as non-negative numbers."""
    return ops.bitwise_and(ops.right_shift(words, 32 - bits), 2**bits - 1)
