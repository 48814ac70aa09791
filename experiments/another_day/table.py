"""The equal error rate on each occasion, of either network and of the median beat."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from common.metrics.intervals import Estimate, bootstrap
from common.metrics.verification import eer
from experiments.another_day import median_beat
from experiments.another_day.minutes import DATA, SAME_SITTING, Minutes
from experiments.report import protocols
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet, interval

LATER_WEEKS = "All later weeks"


class Scored(NamedTuple):
    """One person's network on the windows or chunks that test it."""

    owner: int
    test: np.ndarray  # the minute that each is from
    score: np.ndarray


class Row(NamedTuple):
    of_a_piece: Estimate
    of_a_minute: Estimate
    of_the_median_beat: Estimate


def score(minutes: Minutes, networks: list[Scored], ledger: Ledger) -> dict[str, Row]:
    ledger.measured_on(DATA)
    likeness = median_beat.likeness(minutes.enrolments, minutes.tests)
    occasions = {str(name): minutes.occasion == name for name in dict.fromkeys(minutes.occasion)}
    occasions[LATER_WEEKS] = minutes.is_another_day

    rows = {}
    for occasion, is_then in occasions.items():
        eers = [_eers(minutes, network, is_then, likeness) for network in networks]
        by_network = pd.DataFrame(eers, columns=list(Row._fields), dtype=float)
        by_owner = by_network.groupby(np.array([each.owner for each in networks], int)).mean()
        rows[occasion] = Row(*(bootstrap(by_owner[column]) for column in Row._fields))

    place = protocols.EER_OF_A_MINUTE
    ledger.beside(place, rows[SAME_SITTING].of_a_minute, protocols.SAME_SITTING)
    ledger.beside(place, rows[LATER_WEEKS].of_a_minute, protocols.ANOTHER_DAY)
    ledger.beside(place, rows[LATER_WEEKS].of_the_median_beat, protocols.MEDIAN_BEAT)
    return rows


def _eers(
    minutes: Minutes, network: Scored, is_then: np.ndarray, likeness: np.ndarray
) -> tuple[float, float, float]:
    """In the order of a `Row`, and all on the same minutes."""
    is_owners = minutes.person == network.owner
    by_piece = pd.Series(network.score.astype(float), network.test)[is_then[network.test]]
    by_minute = by_piece.groupby(level=0).mean()
    tests = by_minute.index.to_numpy()
    return (
        eer(is_owners[by_piece.index.to_numpy()], by_piece.to_numpy()),
        eer(is_owners[tests], by_minute.to_numpy()),
        eer(is_owners[tests], likeness[network.owner, tests]),
    )


def render(rows: dict[str, Row], sheet: Sheet, network: str, piece: str, method: str) -> None:
    sheet.table(
        "another-day",
        f"{network} after enrolment: equal error rate [95%], where chance is 0.5",
        ["Tested on", f"One {piece}", "One minute", "Median beat, one minute"],
        [[occasion, *map(interval, row)] for occasion, row in rows.items()],
        f"Wrists at rest, from {DATA}. Each of {rows[LATER_WEEKS].of_a_minute.n} people is "
        f"enrolled on their first sitting, less its last minute. {method} A minute's score is the "
        "mean of its parts'. The baseline is the distance between the shapes of two median beats. "
        "Each person has their own threshold, and intervals resample people.",
    )
