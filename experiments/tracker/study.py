"""The tracker's records, and the training runs that leave some of them out."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from common import splits
from common.archive import Arrays
from common.datasets import catalogue
from common.datasets.record import Record
from experiments.context import Context
from experiments.fits import Data, FitSet, Fold, Outcome
from experiments.tracker import decoys, degraded, narrow, profiles, sources
from hr_tracker import corpus, invented
from hr_tracker.settings import Settings, for_ppg_alone
from hr_tracker.windows import AXES

SETS = {
    "spc2015": "SPC",
    "bami": "BAMI-1",
    "wrist": "wrist",
    "galaxyppg": "GalaxyPPG",
    "bidmc": "BIDMC",
    "uci_cuffless": "intensive care",
    "perform_af": "PERform AF",
}
VALIDATED_SETS = [name for name in SETS if name != "spc2015"]
# Simulated, for the calibration alone.
INVENTED = (
    "invented fingers",
    "invented wrists",
    "invented noise",
    "invented steps",
    "invented waves",
    "invented breathing",
    "invented sharp beats",
)
CHEAP_SENSORS = "cheap sensors"  # real pulses, degraded; never trained on
NARROW_FILTERS = "narrow filters"  # for the calibration alone
FIRST_INVENTED = 10**6  # a seed beyond those of the training records
REPLAYED_EVERY_NTH = 5  # intensive-care record
NARROW_EVERY_NTH = 2  # the same
NARROW_STEPS_EVERY_NTH = 10  # record of invented steps
FOLDS = 4
STEP_S = 0.028  # of one core, for a step of training


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    seed: int
    settings: Settings
    train: np.ndarray  # a mask over the study's records, as is `test`
    test: np.ndarray
    fold: int = 0


def _records_by_set(context: Context, simulated: int) -> dict[str, list[Record]]:
    by_set = {name: context.records(name) for name in SETS if name != "uci_cuffless"}
    if context.synthetic:
        patients = sources.intensive_care(context.records("uci_cuffless"))
    else:
        patients = sources.intensive_care(catalogue.records("uci_cuffless"))  # one at a time
    for name in ("bidmc", "perform_af"):
        by_set[name] = [sources.with_beats(record) for record in by_set[name]]
    steps = [decoys.stepping(2 * FIRST_INVENTED + n) for n in range(simulated // 2)]
    to_filter = patients[::NARROW_EVERY_NTH] + steps[::NARROW_STEPS_EVERY_NTH]
    return by_set | {
        "uci_cuffless": patients,
        "replayed": sources.replayed(by_set["bidmc"] + patients[::REPLAYED_EVERY_NTH]),
        "wesad": [sources.most_motion(record) for record in context.records("wesad")],
        "simulator": corpus.simulated(simulated),
        CHEAP_SENSORS: degraded.records(by_set["bidmc"] + by_set["perform_af"]),
        "invented fingers": [invented.resting(FIRST_INVENTED + n) for n in range(simulated // 2)],
        "invented wrists": [invented.wrist(FIRST_INVENTED + n) for n in range(simulated // 4)],
        "invented noise": [decoys.no_pulse(FIRST_INVENTED + n) for n in range(simulated // 2)],
        "invented steps": steps,
        "invented waves": [decoys.overtones(FIRST_INVENTED + n) for n in range(2 * simulated)],
        "invented breathing": [decoys.breathing(FIRST_INVENTED + n) for n in range(simulated)],
        "invented sharp beats": [decoys.sharp(FIRST_INVENTED + n) for n in range(simulated)],
        NARROW_FILTERS: narrow.filtered(to_filter),
    }


class Study:
    """Every record, packed for training. `profile` overrides the context's."""

    def __init__(self, context: Context, profile: str = "") -> None:
        profile = profile or context.profile
        by_set = _records_by_set(context, profiles.SIMULATED_RECORDS.at(profile))
        self.context = context
        self.records = [record for records in by_set.values() for record in records]
        self.sets = np.repeat(list(by_set), list(map(len, by_set.values())))
        self.people = np.array([record.person for record in self.records])
        self.drawn_as = self.sets.copy()  # as `corpus.SHARES` names them
        for row in np.flatnonzero(self.sets == "uci_cuffless"):
            if sources.is_often_uneven(self.records[row]):
                self.drawn_as[row] = "uneven"
        self._is_packed = np.isin(self.drawn_as, list(corpus.SHARES))
        packed = [self.records[row] for row in np.flatnonzero(self._is_packed)]
        self.data = Data(**corpus.pack(packed, self.sets[self._is_packed])._asdict())
        ppg_alone = self.data.arrays["signals"].copy()
        ppg_alone[:, -AXES:] = 0
        self.ppg_alone = Data(**self.data.arrays | {"signals": ppg_alone})
        self.steps = profiles.STEPS.at(profile)

    def share(self, used: np.ndarray) -> np.ndarray:
        """Each packed record's chance of being drawn, if the records in the mask are `used`."""
        return corpus.shares(self.drawn_as[self._is_packed], used[self._is_packed])

    def _run(self, name: str, seed: int, test: np.ndarray, steps: int, **change: Any) -> Run:
        test = np.isin(self.people, self.people[test])  # with the replays of their records
        return Run(name, seed, replace(Settings(steps=steps), **change), ~test, test)

    def unseen_people(self) -> list[Run]:
        """Each seed deals every set's people into four folds afresh."""
        runs = []
        first = self.context.seed
        for seed in range(first, first + self.context.pick(profiles.SEEDS)):
            fold = np.full(len(self.records), -1)
            for name in (*SETS, *INVENTED):
                rows = np.flatnonzero(self.sets == name)
                count = min(FOLDS, len(set(self.people[rows])))
                for place, split in enumerate(splits.unseen_people(self.people[rows], count, seed)):
                    fold[rows[split.test]] = place
            for place in range(FOLDS):
                run = self._run("people", seed, fold == place, self.steps)
                runs.append(replace(run, fold=place))
        return runs

    def unseen_sets(self) -> list[Run]:
        seed = self.context.seed
        return [self._run(name, seed, self.sets == name, self.steps // 3) for name in SETS]

    def ablations(self) -> list[Run]:
        """On the validation people: a third of every set but SPC, which is never tuned on."""
        validation_people = []
        for name in VALIDATED_SETS:
            validation_people += sorted(set(self.people[self.sets == name]))[1::3]
        test = np.isin(self.people, validation_people)
        changes: dict[str, dict[str, Any]] = {
            "all of it": {},
            "no motion cancelling": {"cancel_motion": False},
            "no borrowed motion": {"borrowed_motion": 0.0},
            "no counting of beats": {"count_beats": False},
            "no harmonic block": {"harmonic_block": False},
            "no input for how hard the wrist moves": {"sense_motion": False},
        }
        seed = self.context.seed
        steps = self.steps // 3
        runs = [self._run(name, seed, test, steps, **change) for name, change in changes.items()]
        for name, left_out in (("no simulator", "simulator"), ("no WESAD", "wesad")):
            runs.append(replace(runs[0], name=name, train=~test & (self.sets != left_out)))
        return runs

    def final(self) -> Run:
        """The shipped weights: every record, and three times the steps."""
        no_record = np.zeros(len(self.records), bool)
        return self._run("final", self.context.seed, no_record, 3 * self.steps)

    def training(self, runs: list[Run], label: str, ppg_alone_too: bool = True) -> FitSet:
        """Each run's main network, and then its network for PPG alone."""
        # That one gets no simulated motion, and no WESAD, which it would label badly.
        is_suitable = np.array([record.name != invented.MOVING for record in self.records])
        is_suitable &= self.sets != "wesad"
        folds = []
        run_of_fold = []
        for run in runs:
            networks = [(run.settings, self.data, run.train)]
            if ppg_alone_too:
                second = for_ppg_alone(run.settings)
                networks.append((second, self.ppg_alone, run.train & is_suitable))
            for settings, data, used in networks:
                arguments = {"share": self.share(used), "seed": run.seed}
                cost_s = settings.steps * STEP_S
                folds.append(Fold("hr_tracker.train:fit", settings, data, arguments, cost_s))
                run_of_fold.append(run)
        return FitSet(label, folds, run_of_fold)


def trained_runs(training: FitSet) -> list[tuple[Run, Arrays]]:
    """Each run whose networks have all finished, with their weights end to end."""
    outcomes: dict[Run, list[Outcome | None]] = defaultdict(list)
    for run, outcome in zip(training.items or (), training.outcomes, strict=True):
        outcomes[run].append(outcome)

    trained = []
    for run, of_networks in outcomes.items():
        if all(of_networks):
            weights = []
            for outcome in filter(None, of_networks):
                weights += [
                    outcome.arrays[name] for name in sorted(outcome.arrays) if name != "loss"
                ]
            trained.append((run, {f"weight_{n:03}": array for n, array in enumerate(weights)}))
    return trained
