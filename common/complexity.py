"""Parameters and operations of one inference, counted from a built model."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import keras


class Cost(NamedTuple):
    """`macs` counts each product, and each bias once, as CorNET's Table III does.

    Activations and pooling are not counted.
    """

    parameters: int
    multiplications: int
    biases: int

    @property
    def macs(self) -> int:
        return self.multiplications + self.biases


def costs(model: "keras.Model") -> dict[str, Cost]:
    """The cost of each convolution, LSTM and dense layer, by name."""
    found = {}
    for layer in model.layers:
        kind = type(layer).__name__
        if kind in ("Conv1D", "Dense", "LSTM"):
            positions = math.prod((layer.input if kind == "LSTM" else layer.output).shape[1:-1])
            biases = sum(weight.shape[0] for weight in layer.weights if len(weight.shape) == 1)
            total = layer.count_params()
            found[layer.name] = Cost(total, positions * (total - biases), biases)
    return found


def together(layers: dict[str, Cost]) -> Cost:
    return Cost(
        parameters=sum(cost.parameters for cost in layers.values()),
        multiplications=sum(cost.multiplications for cost in layers.values()),
        biases=sum(cost.biases for cost in layers.values()),
    )
