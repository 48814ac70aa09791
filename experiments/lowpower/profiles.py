"""How much of the poster's training each profile runs."""

from typing import NamedTuple

from experiments.profiles import CHECK, ByProfile
from lowpower_hr.settings import Settings


class Scale(NamedTuple):
    examples: int
    epochs: int


PUBLISHED = Scale(examples=Settings().examples, epochs=Settings().epochs)

FREQUENCY = ByProfile(
    demo=Scale(examples=40_000, epochs=3),
    quick=Scale(examples=300_000, epochs=10),
    standard=PUBLISHED,
    paper=PUBLISHED,
)
TIME = ByProfile(
    demo=Scale(examples=1_000, epochs=1),
    quick=Scale(examples=30_000, epochs=1),
    standard=Scale(examples=100_000, epochs=1),
    paper=PUBLISHED,
    check=Scale(examples=450_000, epochs=1),  # about 2 h of one core for each of two fits
)
SEEDS = ByProfile(demo=1, quick=1, standard=1, paper=3)  # of the frequency-domain network
# The profiles whose main network is too long to train again without records 1 to 6.
WITH_A_SHORT_PAIR = {"frequency": ("standard", CHECK), "time": ("standard",)}
CHOICES = ByProfile(
    demo=Scale(examples=3_000, epochs=1),
    quick=Scale(examples=30_000, epochs=5),
    standard=Scale(examples=100_000, epochs=5),
    paper=Scale(examples=300_000, epochs=10),
    check=Scale(examples=100_000, epochs=5),
)
SWEEP = ByProfile(
    demo=Scale(examples=5_000, epochs=1),
    quick=Scale(examples=100_000, epochs=5),
    standard=Scale(examples=200_000, epochs=6),
    paper=PUBLISHED,
    check=Scale(examples=200_000, epochs=6),
)
