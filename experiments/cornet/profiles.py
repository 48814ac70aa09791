"""How much of CorNET's training each profile runs."""

from typing import NamedTuple

from cornet.settings import IdentitySettings, Settings
from experiments.profiles import ByProfile

EVERY_WINDOW = 10**6
JUDGED_WINDOWS = 15  # of each record, which `standard` tests and tuning keeps away from
FOLDS = 5
EPOCHS = Settings().epochs
IDENTITY_EPOCHS = IdentitySettings().epochs


class Budget(NamedTuple):
    folds: int
    epochs: int


HEART_RATE_EPOCHS = ByProfile(demo=15, quick=EPOCHS, standard=EPOCHS, paper=EPOCHS)
WINDOWS_A_RECORD = ByProfile(demo=2, quick=2, standard=JUDGED_WINDOWS, paper=EVERY_WINDOW)
IDENTITY = ByProfile(
    demo=Budget(folds=1, epochs=1),
    quick=Budget(folds=1, epochs=6),
    standard=Budget(folds=1, epochs=IDENTITY_EPOCHS),
    paper=Budget(folds=FOLDS, epochs=IDENTITY_EPOCHS),
)

# The other protocols. Each trains for as many epochs as Table I, unless its budget says less.
SHUFFLED_FOLDS = ByProfile(demo=1, quick=1, standard=1, paper=FOLDS)
BLOCK_FOLDS = ByProfile(demo=1, quick=1, standard=2, paper=FOLDS)
UNSEEN_PEOPLE = ByProfile(
    demo=Budget(folds=1, epochs=10),
    quick=Budget(folds=FOLDS, epochs=10),
    standard=Budget(folds=FOLDS, epochs=EPOCHS),
    paper=Budget(folds=FOLDS, epochs=EPOCHS),
)
TIME_ORDER_FOLDS = ByProfile(demo=1, quick=1, standard=1, paper=FOLDS, check=1)

# The conditions of `cornet-conditions`.
CONDITION_WINDOWS = ByProfile(
    demo=2, quick=2, standard=JUDGED_WINDOWS, paper=EVERY_WINDOW, check=JUDGED_WINDOWS
)
PRETRAINED_SHARE = ByProfile(demo=0.01, quick=0.2, standard=1.0, paper=1.0)  # of the steps
CARRIED_OVER_EPOCHS = ByProfile(demo=1, quick=6, standard=6, paper=6)  # for each window
CARRIED_OVER_EVERY_NTH_RECORD = ByProfile(demo=22, quick=11, standard=1, paper=1)

TUNING_EVERY_NTH_RECORD = ByProfile(demo=9, quick=2, standard=2, paper=1)
TUNING_CANDIDATES = ByProfile[int | None](demo=1, quick=None, standard=None, paper=None)

# Table II. `None` is everyone in the set.
WATCHES = ByProfile[int | None](demo=1, quick=1, standard=2, paper=None, check=2)
WRISTS = ByProfile[int | None](demo=1, quick=1, standard=1, paper=None, check=1)
# `standard` trains until the error on a validation fold of an hour's recording has levelled off.
DAILY_LIFE_STEPS = ByProfile(demo=5, quick=220, standard=2500, paper=4000, check=2500)
DAILY_LIFE_ADAPTING_STEPS = ByProfile(demo=5, quick=100, standard=400, paper=1000, check=400)
