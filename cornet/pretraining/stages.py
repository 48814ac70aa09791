"""The settings of the two stages of training."""

from typing import NamedTuple


class Stage(NamedTuple):
    """A stage of training. Its learning rate falls in a straight line to zero."""

    steps: int
    learning_rate: float
    stretch: float  # a piece is played up to this share faster or slower
    every_channel: bool
    either_way_up: bool


PRETRAINING = Stage(5000, learning_rate=0.001, stretch=0.25, every_channel=True, either_way_up=True)
# The best of the candidates that `make cornet-conditions` tries on validation windows.
ADAPTATION = Stage(
    300, learning_rate=0.0005, stretch=0.05, every_channel=False, either_way_up=False
)
