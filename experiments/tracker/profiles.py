"""How much of the tracker's training each profile runs."""

from experiments.profiles import ByProfile
from hr_tracker.settings import Settings

SIMULATED_RECORDS = ByProfile(demo=20, quick=400, standard=400, paper=400)
STEPS = ByProfile(demo=30, quick=1800, standard=Settings().steps, paper=4 * Settings().steps)
SEEDS = ByProfile(demo=1, quick=1, standard=2, paper=5)
