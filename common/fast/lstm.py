"""An LSTM with its backward pass written out, so that the weights' gradient is one product.

The symbols are the usual ones: input x, output h, cell c, the gates i, f and o, and the candidate
g. Time is the first axis of every sequence.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from keras import activations, layers, ops

from common.fast.tensors import Tensor, backward
from common.keras2 import HARD_SIGMOID_SLOPE, hard_sigmoid


class FastLSTM(layers.LSTM):
    """Keeps one matrix product a step in each of the two loops through time."""

    @staticmethod
    def covers(layer: layers.LSTM) -> bool:
        unusual = (layer.dropout, layer.recurrent_dropout, layer.go_backwards, layer.stateful)
        return bool(
            layer.activation is activations.tanh
            and layer.recurrent_activation in (activations.sigmoid, hard_sigmoid)
            and layer.use_bias
            and not any((*unusual, layer.return_state))
        )

    def call(
        self,
        sequences: Tensor,
        initial_state: Tensor = None,
        mask: Tensor = None,
        training: bool = False,
    ) -> Tensor:
        if initial_state is not None or mask is not None:
            return super().call(sequences, initial_state, mask, training)
        x = ops.transpose(sequences, (1, 0, 2))
        weights = ops.concatenate([self.cell.kernel, self.cell.recurrent_kernel], axis=0)
        bias = self.cell.bias * 1.0  # a custom gradient takes tensors, and not variables
        gating = _HARD_SIGMOID if self.recurrent_activation is hard_sigmoid else _SIGMOID
        h = _lstm(x, weights, bias, gating)
        return ops.transpose(h, (1, 0, 2)) if self.return_sequences else h[-1]


class _Gating(NamedTuple):
    activate: Callable[[Tensor], Tensor]  # the totals (batch, 4 units) to i, f, g and o
    slope: Callable[[Tensor], Tensor]  # a gate's derivative, from its value


def _activate_sigmoid(totals: Tensor) -> Tensor:
    """sigmoid(x) = tanh(x / 2) / 2 + 1 / 2, so one tanh serves i, f, g and o."""
    half = np.repeat(np.array([0.5, 0.5, 1, 0.5], "float32"), totals.shape[1] // 4)
    return ops.tanh(totals * half) * half + (1 - half)


def _activate_hard(totals: Tensor) -> Tensor:
    is_candidate = np.repeat([False, False, True, False], totals.shape[1] // 4)
    return ops.where(is_candidate, ops.tanh(totals), hard_sigmoid(totals))


def _hard_slope(gate: Tensor) -> Tensor:
    return ops.cast(ops.logical_and(gate > 0, gate < 1), gate.dtype) * HARD_SIGMOID_SLOPE


_SIGMOID = _Gating(_activate_sigmoid, lambda gate: gate * (1 - gate))
_HARD_SIGMOID = _Gating(_activate_hard, _hard_slope)


class _History(NamedTuple):
    """What the forward pass keeps for the backward pass."""

    gates: Tensor  # (steps, batch, 4 units)
    cells: Tensor  # (steps + 1, batch, units), from the zeros before the first step
    outputs: Tensor  # the same


def _lstm(x: Tensor, weights: Tensor, bias: Tensor, gating: _Gating) -> Tensor:
    """The output of every step. The rows of `weights` are for x, and then for h."""

    @ops.custom_gradient
    def run(x: Tensor, weights: Tensor, bias: Tensor) -> Tensor:
        history = _forwards(x, weights, bias, gating)

        def gradient(upstream: Tensor) -> Tensor:
            _, _, features = x.shape
            d_totals = _rows(_backwards(upstream, history, weights[features:], gating))
            d_x = ops.matmul(d_totals, ops.transpose(weights[:features]))
            # Transposed first and joined after, XLA gives this product its fastest routine.
            seen = [ops.transpose(_rows(x)), ops.transpose(_rows(history.outputs[:-1]))]
            d_weights = ops.matmul(ops.concatenate(seen, axis=0), d_totals)
            return ops.reshape(d_x, ops.shape(x)), d_weights, ops.sum(d_totals, axis=0)

        return history.outputs[1:], backward(gradient)

    return run(x, weights, bias)


def _forwards(x: Tensor, weights: Tensor, bias: Tensor, gating: _Gating) -> _History:
    steps, batch, _ = ops.shape(x)
    units = weights.shape[1] // 4

    def step(t: Tensor, h: Tensor, c: Tensor, *history: Tensor) -> Tensor:
        totals = ops.matmul(ops.concatenate([_get(x, t), h], axis=1), weights) + bias
        gates = gating.activate(totals)
        i, f, g, o = ops.split(gates, 4, axis=1)
        c = f * c + i * g
        h = o * ops.tanh(c)
        all_gates, cells, outputs = history
        return (
            t + 1,
            h,
            c,
            _put(all_gates, t, gates),
            _put(cells, t + 1, c),
            _put(outputs, t + 1, h),
        )

    zero = ops.zeros((batch, units))
    states = ops.zeros((steps + 1, batch, units))
    start = (0, zero, zero, ops.zeros((steps, batch, 4 * units)), states, states)
    end = ops.while_loop(lambda t, *_: t < steps, step, start)
    return _History(*end[3:])


def _backwards(upstream: Tensor, history: _History, recurrent: Tensor, gating: _Gating) -> Tensor:
    """The loss's gradient with respect to every step's totals: (steps, batch, 4 units)."""
    transposed = ops.transpose(recurrent)

    def step(t: Tensor, d_h: Tensor, d_c: Tensor, d_totals: Tensor) -> Tensor:
        i, f, g, o = ops.split(_get(history.gates, t), 4, axis=1)
        tanh_c = ops.tanh(_get(history.cells, t + 1))
        d_h = d_h + _get(upstream, t)
        d_c = d_c + d_h * o * (1 - tanh_c * tanh_c)
        d_i = d_c * g * gating.slope(i)
        d_f = d_c * _get(history.cells, t) * gating.slope(f)
        d_g = d_c * i * (1 - g * g)
        d_o = d_h * tanh_c * gating.slope(o)
        d_total = ops.concatenate([d_i, d_f, d_g, d_o], axis=1)
        return t - 1, ops.matmul(d_total, transposed), d_c * f, _put(d_totals, t, d_total)

    last = history.gates.shape[0] - 1
    zero = ops.zeros_like(history.cells[0])
    start = (last, zero, zero, ops.zeros_like(history.gates))
    return ops.while_loop(lambda t, *_: t >= 0, step, start)[-1]


def _get(sequence: Tensor, t: Tensor) -> Tensor:
    _, batch, width = ops.shape(sequence)
    return ops.slice(sequence, (t, 0, 0), (1, batch, width))[0]


def _put(sequence: Tensor, t: Tensor, value: Tensor) -> Tensor:
    return ops.slice_update(sequence, (t, 0, 0), value[None])


def _rows(sequence: Tensor) -> Tensor:
    """(steps, batch, width) as (steps × batch, width)."""
    return ops.reshape(sequence, (-1, sequence.shape[2]))
