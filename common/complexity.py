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


RECURRENT = ("LSTM", "GRU", "SimpleRNN", "Bidirectional")
FEED_FORWARD = ("Dense", "Conv1D", "Conv2D", "SeparableConv1D", "DepthwiseConv1D")
NORMALISING = ("BatchNormalization", "LayerNormalization")  # which the papers leave out


def costs(model: "keras.Model") -> dict[str, Cost]:
    """The cost of each convolution, recurrent layer and dense layer, by name.

    Each of their weights but the biases multiplies once at every position.
    """
    found = {}
    for layer in model.layers:
        kind = type(layer).__name__
        if kind in RECURRENT + FEED_FORWARD:
            positions = math.prod((layer.input if kind in RECURRENT else layer.output).shape[1:-1])
            biases = sum(math.prod(w.shape) for w in layer.weights if w.name == "bias")
            total = layer.count_params()
            found[layer.name] = Cost(total, positions * (total - biases), biases)
    return found


def uncounted(model: "keras.Model") -> list[str]:
    """The layers with weights whose operations `costs` does not know, in words."""
    return [
        f"{layer.name} ({type(layer).__name__}, {layer.count_params():,} parameters)"
        for layer in model.layers
        if layer.weights and type(layer).__name__ not in RECURRENT + FEED_FORWARD + NORMALISING
    ]


def together(layers: dict[str, Cost]) -> Cost:
    return Cost(
        parameters=sum(cost.parameters for cost in layers.values()),
        multiplications=sum(cost.multiplications for cost in layers.values()),
        biases=sum(cost.biases for cost in layers.values()),
    )
