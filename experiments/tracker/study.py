"""The tracker's training runs, and what each one estimates for the records it did not see."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from common import splits
from common.archive import Arrays
from common.datasets import catalogue
from common.datasets.record import Record
from common.saved import KEPT_ARRAYS
from experiments.fits import Data, Fold
from experiments.one_step import Context
from experiments.tracker import profiles, sources
from hr_tracker import corpus, invented
from hr_tracker.evaluate import CONDITIONS, FIELDS
from hr_tracker.rhythm import uneven_windows
from hr_tracker.settings import Decoding, Settings, for_ppg_alone

SETS = {
    "spc2015": "SPC",
    "bami": "BAMI-1",
    "wrist": "wrist",
    "galaxyppg": "GalaxyPPG",
    "bidmc": "BIDMC",
    "uci_cuffless": "intensive care",
}
INVENTED = ("invented fingers", "invented wrists")  # simulated, for the calibration alone
TESTED = (*SETS, "replayed", *INVENTED)
MODES = CONDITIONS[:2]
WITH_LESS = ("no accelerometer", "one channel, accelerometer", "live, one channel")
FIRST_INVENTED = 10**6  # a seed beyond those of the training records
REPLAYED_EVERY_NTH = 5  # intensive-care record
FOLDS = 4
STEP_S = 0.04
COLUMNS = ["run", "seed", "fold", "set", "record", "person", "condition", "truth", *FIELDS]


class Run(NamedTuple):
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
    return by_set | {
        "uci_cuffless": patients,
        "replayed": sources.replayed(by_set["bidmc"] + patients[::REPLAYED_EVERY_NTH]),
        "wesad": [sources.liveliest(record) for record in context.records("wesad")],
        "simulator": corpus.simulated(simulated),
        "invented fingers": [invented.resting(FIRST_INVENTED + n) for n in range(simulated // 2)],
        "invented wrists": [invented.wrist(FIRST_INVENTED + n) for n in range(simulated // 4)],
    }


class Study:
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
        self.data = Data(**corpus.pack(self.records, self.sets)._asdict())
        ppg_only = self.data.arrays["signals"] * (np.arange(6) < 3)
        self.alone = Data(**self.data.arrays | {"signals": ppg_only})
        self.steps = profiles.STEPS.at(profile)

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
                runs.append(run._replace(fold=place))
        return runs

    def unseen_sets(self) -> list[Run]:
        seed = self.context.seed
        return [self._run(name, seed, self.sets == name, self.steps // 3) for name in SETS]

    def ablations(self) -> list[Run]:
        """On the validation people: a third of every set but SPC, which is never tuned on."""
        chosen = [sorted(set(self.people[self.sets == name]))[1::3] for name in list(SETS)[1:]]
        test = np.isin(self.people, np.concatenate(chosen))
        changes: dict[str, dict[str, Any]] = {
            "all of it": {},
            "no motion cancelling": {"cancel_motion": False},
            "no borrowed motion": {"borrowed_motion": 0.0},
            "no counting of beats": {"count_beats": False},
        }
        seed = self.context.seed
        steps = self.steps // 2
        runs = [self._run(name, seed, test, steps, **change) for name, change in changes.items()]
        for name, left_out in (("no simulator", "simulator"), ("no WESAD", "wesad")):
            runs.append(runs[0]._replace(name=name, train=~test & (self.sets != left_out)))
        return runs

    def final(self) -> Run:
        """The shipped weights: every record, and three times the steps."""
        return self._run("final", self.context.seed, self.sets == "", 3 * self.steps)

    def train(self, runs: list[Run], label: str, both: bool = True) -> list[tuple[Run, Arrays]]:
        """Each run's weights: the main network's, and with `both` those for PPG alone."""

        def fold(settings: Settings, data: Data, used: np.ndarray, seed: int) -> Fold:
            arguments = {"share": corpus.shares(self.drawn_as, used), "seed": seed}
            return Fold("hr_tracker.train:fit", settings, data, arguments, settings.steps * STEP_S)

        groups = [[fold(run.settings, self.data, run.train, run.seed)] for run in runs]
        still = np.array([not record.name.startswith(corpus.MOVING) for record in self.records])
        still &= self.sets != "wesad"  # PPG alone would label it badly
        if both:
            for run, group in zip(runs, groups, strict=True):
                second = for_ppg_alone(run.settings)
                group.append(fold(second, self.alone, run.train & still, run.seed))
        folds = [fit for group in groups for fit in group]
        done = dict(self.context.run(folds, folds, label))
        trained = []
        for run, group in zip(runs, groups, strict=True):
            if all(fit in done for fit in group):
                weights = [w for fit in group for n, w in sorted(done[fit].items()) if n != "loss"]
                trained.append((run, {f"weight_{n:03}": w for n, w in enumerate(weights)}))
        return trained

    def test(
        self, trained: list[tuple[Run, Arrays]], label: str, with_less: bool = True
    ) -> pd.DataFrame:
        """One row for each labelled window of each run's test records, in each condition.

        The confidence and the interval are the Markov model's, before `calibration`.
        """
        jobs = []
        folds = []
        for run, result in trained:
            for name in TESTED:
                rows = np.flatnonzero(run.test & (self.sets == name))
                records = [self.records[row] for row in rows]
                if records:
                    conditions = _conditions(name, records[0]) if with_less else MODES
                    jobs.append((run, name, records, conditions))
                    folds.append(tracking(run.settings, result, records, conditions))

        parts = [pd.DataFrame(columns=COLUMNS).astype(dict.fromkeys(["truth", *FIELDS], float))]
        for (run, name, records, conditions), result in self.context.run(jobs, folds, label):
            for number, record in enumerate(records):
                for condition in conditions:
                    place = {"run": run.name, "seed": run.seed, "fold": run.fold, "set": name}
                    windows = _windows(record, name, result, f"{condition}_{number}")
                    parts.append(windows.assign(**place, condition=condition))
        frame = pd.concat(parts, ignore_index=True).dropna(subset="truth")
        frame = frame[(frame["set"] != "spc2015") | (frame["record"] != "13")]
        return frame.assign(error=(frame["guess_bpm"] - frame["truth"]).abs())


def _conditions(name: str, record: Record) -> tuple[str, ...]:
    if name == "spc2015":
        return tuple(dict.fromkeys((*CONDITIONS, *WITH_LESS)))
    return MODES if record.accel is None else (*MODES, *WITH_LESS)


def _windows(record: Record, name: str, result: Arrays, key: str) -> pd.DataFrame:
    """One record in one condition. `uneven` is the truth: 1, 0, or NaN where it is unknown."""
    count = min(len(record.labels), result[key].shape[1])
    if name in ("uci_cuffless", "replayed", *INVENTED) and record.beats_s is not None:
        uneven = uneven_windows(np.asarray(record.beats_s), count)
    else:
        uneven = np.full(count, np.nan if name in ("bidmc", "replayed") else 0.0)  # not patients
    present, *cues = result[f"cues_{key}"][:count].T
    columns = {"record": record.name, "person": record.person, "truth": record.labels[:count]}
    columns |= dict(zip(FIELDS, result[key][:, :count].astype(float), strict=True))
    columns |= {"uneven": uneven, "present": present}
    return pd.DataFrame(columns | {f"cue_{place}": cue for place, cue in enumerate(cues)})


def tracking(
    settings: Settings, trained: Arrays, records: list[Record], conditions: tuple[str, ...]
) -> Fold:
    arrays = {name: array for name, array in trained.items() if name.startswith(KEPT_ARRAYS)}
    for number, record in enumerate(records):
        arrays[f"ppg_{number}"] = record.ppg
        if record.accel is not None:
            arrays[f"accel_{number}"] = record.accel
    arguments = {"rates_hz": [r.rate_hz for r in records], "conditions": list(conditions)}
    cost_s = len(conditions) * sum(len(r.ppg) / r.rate_hz for r in records) / 8000
    function = "hr_tracker.evaluate:run"
    return Fold(function, (settings, Decoding()), Data(**arrays), arguments, cost_s)
