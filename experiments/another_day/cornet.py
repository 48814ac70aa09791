"""CorNET's identification on later days: each person against the rest, as in its Table I."""

import numpy as np

from cornet.preprocess import windows
from cornet.settings import IdentitySettings
from cornet.train import IDENTITY
from experiments.another_day import minutes, table
from experiments.context import Context
from experiments.cornet import folds, identity, profiles
from experiments.fits import Data, Fits, FitSet, Fold, Plan
from experiments.profiles import ByProfile
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet

LABEL = "CorNET identification, another day"
PEOPLE = ByProfile[int | None](demo=2, quick=None, standard=None, paper=None)
EPOCHS = ByProfile(
    demo=1, quick=6, standard=profiles.IDENTITY_EPOCHS, paper=profiles.IDENTITY_EPOCHS
)


def plan(context: Context) -> Plan:
    settings = context.settings(IdentitySettings(epochs=context.pick(EPOCHS)))
    divided = minutes.load(context)
    pieces = [windows(record.ppg, record.rate_hz, settings) for record in divided.records]
    data = Data(x=np.concatenate(pieces), person=divided.person_of_piece(pieces))
    data.from_source("" if context.synthetic else f"{minutes.DATA}/windows")
    test_of_window = divided.test_of_piece(pieces)
    train = np.flatnonzero(test_of_window < 0)
    test = np.flatnonzero(test_of_window >= 0)

    planned = []
    for owner in range(len(divided.enrolments))[: context.pick(PEOPLE)]:
        seed = folds.seed_of(context.seed, owner, 0)
        arguments = {"target": owner, "train": train, "test": test, "seed": seed}
        cost_s = len(train) * settings.epochs * folds.SAMPLE_S
        planned.append(Fold.of(IDENTITY, settings, data, arguments, cost_s))
    yield FitSet(LABEL, planned, [(owner, test_of_window[test]) for owner in range(len(planned))])


def score(context: Context, fits: Fits, ledger: Ledger) -> dict[str, table.Row]:
    networks = [
        table.Scored(owner, test, result["probability"])
        for (owner, test), result in fits[LABEL].finished
    ]
    return table.score(minutes.load(context), networks, ledger)


def render(rows: dict[str, table.Row], sheet: Sheet) -> None:
    identity.label_short_training(EPOCHS.at(sheet.summary.profile), sheet)
    method = "The impostors are the other people, whose first sittings the network trained on."
    table.render(rows, sheet, "CorNET", "8 s window", method)
