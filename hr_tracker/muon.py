"""Muon (Jordan and others, 2024), the optimiser of the tracker's network.

It moves a kernel equally far in every direction of its gradient, so rare kinds of example are
learnt as fast as common ones. Keras's own Muon leaves the kernels of convolutions to AdamW.
"""

import math
from typing import Any

import keras
from keras import ops

from common.fast.tensors import Tensor

MOMENTUM = 0.95
NEWTON_SCHULZ = (3.4445, -4.775, 2.0315)  # a polynomial that takes singular values towards 1
NEWTON_SCHULZ_STEPS = 5
STEP_RMS = 0.2  # about that of Adam's steps, so that one learning rate serves both
ADAM_BETAS = (0.9, 0.99)
LEAST_OUTPUTS = 3  # of a hidden layer; the layers that give logits have fewer
EPSILON = 1e-7


def orthogonalised(matrix: Tensor) -> Tensor:
    """`matrix` with the same singular vectors, and singular values near 1."""
    a, b, c = NEWTON_SCHULZ
    x = matrix / (ops.sqrt(ops.sum(matrix * matrix)) + EPSILON)
    for _ in range(NEWTON_SCHULZ_STEPS):
        gram = ops.transpose(x) @ x
        x = a * x + x @ (b * gram + c * gram @ gram)
    return x


class Muon(keras.optimizers.Optimizer):
    """Muon for the kernels of hidden layers, and Adam for the other weights."""

    def build(self, variables: list[Any]) -> None:
        super().build(variables)
        self.momenta, self.squares = self.add_optimizer_variables(variables, ["momentum", "square"])

    def update_step(self, gradient: Tensor, variable: Any, learning_rate: Tensor) -> None:
        place = self._get_variable_index(variable)
        is_hidden_kernel = len(variable.shape) > 1 and variable.shape[-1] >= LEAST_OUTPUTS
        direction = self._muon if is_hidden_kernel else self._adam
        self.assign_sub(variable, learning_rate * direction(gradient, place))

    def _muon(self, gradient: Tensor, place: int) -> Tensor:
        momentum = self.momenta[place]
        self.assign(momentum, MOMENTUM * momentum + gradient)
        nesterov = gradient + MOMENTUM * momentum
        matrix = ops.reshape(nesterov, (-1, gradient.shape[-1]))  # (taps and inputs, outputs)
        size = STEP_RMS * math.sqrt(max(matrix.shape))
        return size * ops.reshape(orthogonalised(matrix), gradient.shape)

    def _adam(self, gradient: Tensor, place: int) -> Tensor:
        beta_1, beta_2 = ADAM_BETAS
        momentum = self.momenta[place]
        square = self.squares[place]
        self.assign(momentum, beta_1 * momentum + (1 - beta_1) * gradient)
        self.assign(square, beta_2 * square + (1 - beta_2) * gradient * gradient)
        steps = ops.cast(self.iterations + 1, gradient.dtype)
        mean = momentum / (1 - beta_1**steps)
        mean_square = square / (1 - beta_2**steps)
        return mean / (ops.sqrt(mean_square) + EPSILON)
