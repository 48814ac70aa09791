"""PulseID on later days: the owner against strangers, as in its Table 2."""

import numpy as np
from scipy import special

from experiments.another_day import minutes, table
from experiments.context import Context
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.profiles import ByProfile
from experiments.pulseid import cohorts, profiles, trials
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet
from pulseid import partition
from pulseid.partition import DEVELOP, TEST, TRAIN
from pulseid.preprocess import chunks
from pulseid.settings import PULSEID_PARTS, Settings
from pulseid.train import METHOD

LABEL = "PulseID, another day"
DRAWS = ByProfile(demo=1, quick=1, standard=3, paper=10, check=3)  # of the strangers


def plan(context: Context) -> Plan:
    settings = context.settings(Settings())
    divided = minutes.load(context)
    pieces = [chunks(record.ppg, record.rate_hz, settings) for record in divided.records]
    x = np.concatenate(pieces)
    data = Data(x=x).from_source("" if context.synthetic else f"{minutes.DATA}/chunks")
    person = divided.person_of_piece(pieces)
    test_of_chunk = divided.test_of_piece(pieces)
    is_enrolment = test_of_chunk < 0
    stranger_count = round(cohorts.PULSEID_STRANGER_SHARE * len(divided.enrolments))
    cost_s = trials.START_S + x.shape[1] / trials.SAMPLES_PER_S

    planned = []
    tested = []
    for draw in range(context.pick(DRAWS)):
        seed = 100 * context.seed + draw
        strangers = partition.draw_strangers(person, stranger_count, seed)
        is_stranger = np.isin(person, strangers)
        for owner in np.setdiff1d(person, strangers)[: context.pick(profiles.TARGETS)].tolist():
            genuine = person == owner
            # Nothing here uses Develop, so it takes every chunk that neither trains nor tests.
            part = np.full(len(x), DEVELOP, "int8")
            known = is_enrolment & ~is_stranger
            part[known] = partition.divide(person[known], PULSEID_PARTS[:DEVELOP], None)
            part[~is_enrolment & (genuine | is_stranger)] = TEST
            arguments = {"genuine": genuine, "part": part, "seed": 1000 * seed + owner}
            planned.append(Fold.of(METHOD, settings, data, arguments, cost_s))
            tested.append((owner, part, test_of_chunk))
    yield FitSet(LABEL, planned, tested)


def score(context: Context, fits: Fits, ledger: Ledger) -> dict[str, table.Row]:
    networks = []
    for (owner, part, test_of_chunk), result in fits[LABEL].finished:
        logit = result["logit"][part[part != TRAIN] == TEST]
        scores = special.expit(logit.astype(float))
        networks.append(table.Scored(owner, test_of_chunk[part == TEST], scores))
    return table.score(minutes.load(context), networks, ledger)


def render(rows: dict[str, table.Row], sheet: Sheet) -> None:
    draws = DRAWS.at(sheet.summary.profile)
    if draws < DRAWS.at("standard"):
        sheet.cut("one draw of the strangers.")
    method = (
        "The impostors are strangers, whom the network never saw: about a quarter of the people, "
        f"in each of the draws ({draws})."
    )
    table.render(rows, sheet, "PulseID", "1 s chunk", method)
