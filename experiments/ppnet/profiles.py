"""How much of PP-Net's training each profile runs."""

from typing import NamedTuple

from experiments.profiles import ByProfile
from ppnet.settings import Settings


class Budget(NamedTuple):
    folds: int
    epochs: int


PUBLISHED = Budget(folds=Settings().folds, epochs=Settings().epochs)

MAIN = ByProfile(
    demo=Budget(folds=1, epochs=8),
    quick=Budget(folds=1, epochs=25),
    standard=PUBLISHED,
    paper=PUBLISHED,
)
UNSEEN_PATIENTS = ByProfile(
    demo=Budget(folds=2, epochs=8),
    quick=Budget(folds=4, epochs=8),
    standard=Budget(folds=4, epochs=PUBLISHED.epochs),
    paper=PUBLISHED,
    check=Budget(folds=4, epochs=PUBLISHED.epochs),
)
VARIANTS = ByProfile(
    demo=Budget(folds=1, epochs=1),
    quick=Budget(folds=1, epochs=3),
    standard=Budget(folds=1, epochs=10),
    paper=PUBLISHED,
    check=Budget(folds=1, epochs=PUBLISHED.epochs),
)
