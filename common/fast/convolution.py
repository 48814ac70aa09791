"""One-dimensional convolution as a few large matrix products."""

import numpy as np
from keras import activations, layers, ops

from common.fast.tensors import Tensor

BLOCK = 8
LONGEST_DFT = 256  # the transform is a dense matrix, so its cost grows with the square of this


class FastConv1D(layers.Conv1D):
    """One input channel goes through a banded matrix, and several go through a DFT."""

    @staticmethod
    def covers(layer: layers.Conv1D) -> bool:
        options = (layer.padding, layer.data_format, layer.dilation_rate, layer.groups)
        _, length, channels = layer.input.shape
        suits = channels == 1 or (layer.strides == (1,) and length <= LONGEST_DFT)
        return bool(suits and layer.use_bias and options == ("valid", "channels_last", (1,), 1))

    def call(self, inputs: Tensor) -> Tensor:
        if inputs.shape[2] == 1:
            outputs = banded(inputs[:, :, 0], self.kernel[:, 0], self.strides[0])
        else:
            outputs = through_dft(inputs, self.kernel)
        return self.activation(outputs + self.bias)


class PeakConv1D(layers.Conv1D):
    """For a convolution that only a global maximum reads: gives that one value, (batch, 1, out).

    The winning patch is multiplied again, so the gradient never visits the others.
    """

    @staticmethod
    def covers(layer: layers.Conv1D) -> bool:
        simple = (layer.input.shape[2], layer.strides, layer.activation) == (
            1,
            (1,),
            activations.relu,
        )
        return simple and FastConv1D.covers(layer)

    def compute_output_shape(self, input_shape: tuple[int, ...]) -> tuple[int, ...]:
        return input_shape[0], 1, self.filters

    def call(self, inputs: Tensor) -> Tensor:
        x, kernel = inputs[:, :, 0], self.kernel[:, 0]
        places = ops.argmax(banded(x, kernel, 1), axis=1)[..., None] + np.arange(
            kernel.shape[0], dtype="int32"
        )
        patches = ops.take_along_axis(
            x, ops.reshape(places, (-1, kernel.shape[0] * self.filters)), 1
        )
        products = ops.reshape(patches, (-1, 1, self.filters, kernel.shape[0])) * ops.transpose(
            kernel
        )
        return self.activation(ops.sum(products, axis=3) + self.bias)


def banded(x: Tensor, kernel: Tensor, stride: int) -> Tensor:
    """Compute `BLOCK` neighbouring outputs a row: (batch, time) to (batch, time', out)."""
    taps, filters = kernel.shape
    length = x.shape[1]
    outputs = (length - taps) // stride + 1
    rows, hop = -(-outputs // BLOCK), BLOCK * stride
    reach = -(-(hop - stride + taps) // hop)
    needed = (rows + reach - 1) * hop

    x = ops.pad(x[:, :needed], ((0, 0), (0, max(0, needed - length))))
    hops = ops.reshape(x, (-1, rows + reach - 1, hop))
    patches = ops.concatenate([hops[:, i : i + rows] for i in range(reach)], axis=2)
    shifts = [(i * stride, reach * hop - taps - i * stride) for i in range(BLOCK)]
    band = ops.concatenate([ops.pad(kernel, (shift, (0, 0))) for shift in shifts], axis=1)
    y = ops.matmul(ops.reshape(patches, (-1, reach * hop)), band)
    return ops.reshape(y, (-1, rows * BLOCK, filters))[:, :outputs]


def through_dft(x: Tensor, kernel: Tensor) -> Tensor:
    """Multiply by the kernel's conjugate spectrum: (batch, time, in) to (batch, time', out)."""
    taps, channels, filters = kernel.shape
    length = x.shape[1]
    outputs, bins = length - taps + 1, length // 2 + 1
    angle = 2 * np.pi * np.outer(np.arange(bins), np.arange(length)) / length
    forward = np.stack([np.cos(angle), -np.sin(angle)], axis=1).astype("float32")
    # Every bin but 0 and Nyquist also stands for its mirror image.
    weight = np.where(2 * np.arange(bins) % length, 2, 1) / length
    inverse = (forward[:, :, :outputs] * weight[:, None, None]).reshape(2 * bins, outputs)

    columns = ops.reshape(ops.transpose(x, (1, 0, 2)), (length, -1))
    spectrum = ops.matmul(forward.reshape(2 * bins, length), columns)
    spectrum = ops.reshape(spectrum, (bins, -1, channels))  # real rows, then imaginary rows
    flat = ops.reshape(kernel, (taps, channels * filters))
    by_real, by_imaginary = (
        ops.matmul(spectrum, ops.reshape(ops.matmul(part, flat), (bins, channels, filters)))
        for part in (forward[:, 0, :taps], forward[:, 1, :taps])
    )
    top, bottom = ops.split(by_imaginary, 2, axis=1)
    product = by_real + ops.concatenate([bottom, -top], axis=1)
    y = ops.matmul(inverse.T.astype("float32"), ops.reshape(product, (2 * bins, -1)))
    return ops.transpose(ops.reshape(y, (outputs, -1, filters)), (1, 0, 2))
