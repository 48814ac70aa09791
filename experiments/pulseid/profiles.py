"""How much of PulseID's training each profile runs. `None` is every target."""

from experiments.profiles import ByProfile

JUDGED_DRAWS = 5
EVERY_LENGTH = (1, 2, 3)

DRAWS = ByProfile(demo=1, quick=2, standard=JUDGED_DRAWS, paper=10, check=JUDGED_DRAWS)
CHUNKS_S = ByProfile[tuple[int, ...]](
    demo=(1,), quick=EVERY_LENGTH, standard=EVERY_LENGTH, paper=EVERY_LENGTH
)
# Troika has 15 targets.
TARGETS = ByProfile[int | None](demo=3, quick=8, standard=15, paper=None, check=15)
TARGETS_OF_OTHER_PROTOCOLS = ByProfile[int | None](demo=2, quick=8, standard=8, paper=None, check=8)
