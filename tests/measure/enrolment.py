"""How often `verify` lets a stranger in and refuses the owner: the table in pulseid/README.md.

    python tests/measure/enrolment.py

Each owner enrols on the first two thirds of a recording, against five others drawn at random. All
the remaining people are strangers. Every decision is on a minute of pulse.
"""

from collections import defaultdict

import numpy as np

import ppgref

DATASETS = ("wesad", "spc2015", "bidmc", "one_month")
OWNERS = 12
OTHERS = 5
STRANGERS = 10
ENROLLED_S = 300
MINUTE_S = 60


def piece(record, start_s, seconds):
    first, end = (round(time_s * record.rate_hz) for time_s in (start_s, start_s + seconds))
    return record.ppg[first:end], record.rate_hz


def enrolled_s(record):
    return min(ENROLLED_S, 2 / 3 * len(record.ppg) / record.rate_hz)


def decisions(people, owner, rng):
    """Whether each try was accepted, by its kind. Nothing if the enrolment was refused."""
    rest = rng.permutation([name for name in people if name != owner])
    first, *later = people[owner]
    mine, *others = (
        [piece(people[name][0], 0, enrolled_s(people[name][0]))] for name in [owner, *rest[:OTHERS]]
    )
    try:
        model = ppgref.enroll(mine, others)
    except ppgref.InputError:
        return {}

    def accepted(record, start_s):
        return ppgref.verify(model, *piece(record, start_s, MINUTE_S)).accepted

    strangers = [people[name][0] for name in rest[OTHERS:][:STRANGERS]]
    return {
        "stranger": [accepted(record, enrolled_s(record)) for record in strangers],
        "same sitting": [accepted(first, enrolled_s(first))],
        "same day": [accepted(record, MINUTE_S) for record in later[:1]],
        "another day": [accepted(record, MINUTE_S) for record in later[1:]],
    }


def main():
    for dataset in DATASETS:
        people = defaultdict(list)
        for record in ppgref.load_dataset(dataset):
            if dataset == "one_month" or not people[record.person]:
                people[record.person].append(record)
        rng = np.random.default_rng(0)
        results = [decisions(people, owner, rng) for owner in list(people)[:OWNERS]]
        print(f"{dataset}: {sum(map(bool, results))} of {len(results)} enrolled")
        for kind in ("stranger", "same sitting", "same day", "another day"):
            if tries := [each for result in results for each in result.get(kind, [])]:
                print(f"  {kind}: {sum(tries)} of {len(tries)} accepted", flush=True)


if __name__ == "__main__":
    main()
