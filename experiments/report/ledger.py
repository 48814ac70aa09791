"""Where a target's `score` enters its claims."""

import math
from typing import TYPE_CHECKING

from common.complexity import Cost, costs, uncounted
from common.metrics.intervals import Estimate
from experiments.report import claims
from experiments.report.claims import Claim
from experiments.report.published import Place, published

if TYPE_CHECKING:
    import keras


class Ledger:
    """Claims get verdicts while it is `judged`. A target clears that where its run is too short."""

    def __init__(
        self, paper: str, profile: str, synthetic: bool = False, changed: bool = False
    ) -> None:
        self.paper = paper
        self.profile = profile
        self.synthetic = synthetic
        self.changed = changed  # the settings or the network are not the paper's
        self.judged = not (synthetic or changed)
        self.data = "synthetic" if synthetic else "none"
        self.stand_in = ""
        self.uncounted: list[str] = []  # layers that the counts of operations lack
        self.claims: list[Claim] = []

    def measured_on(self, data: str, stand_in: str = "") -> None:
        """`stand_in` says how the data differ from the paper's, and withholds every verdict."""
        if not self.synthetic:
            self.data = data
            self.stand_in = stand_in
            self.judged &= not stand_in

    def claim(
        self,
        place: Place,
        ours: Estimate,
        protocol: str,
        stand_in: bool | None = None,
        data: str = "",
        random: bool = True,
    ) -> None:
        """Set ours beside the number published at (table, row, metric), and judge it.

        The interval of `ours` covers seeds, draws and fits, and never the records. A method that
        is not `random` has none.
        """
        if self.changed and place not in published(self.paper):
            return  # a layer of the user's own
        theirs = published(self.paper)[place]
        if theirs.quoted:
            return
        if stand_in is None:
            stand_in = not self.judged
        verdict = claims.verdict(theirs, ours, stand_in, random)
        self._add(place, str(theirs), ours, protocol, verdict, data)

    def claim_readings(
        self, place: Place, by_reading: dict[str, Estimate], stand_in: bool, data: str = ""
    ) -> dict[str, str]:
        """Judge a number that the paper's text allows several protocols for.

        The first reading's claim gets the verdict of them all, and the others stand beside it.
        Returns each reading's own verdict.
        """
        theirs = published(self.paper)[place]
        verdicts = {
            reading: claims.verdict(theirs, ours, stand_in, random=True)
            for reading, ours in by_reading.items()
        }
        (first, ours), *others = by_reading.items()
        self._add(place, str(theirs), ours, first, claims.of_readings(verdicts.values()), data)
        for reading, other in others:
            self.beside(place, other, reading, data)
        return verdicts

    def count(self, place: Place, value: float, protocol: str = "counted") -> None:
        """A claim about the network itself, which no data or profile affects."""
        ours = Estimate(value, n=1)
        self.claim(place, ours, protocol, stand_in=self.changed, data="none", random=False)

    def costs_of(self, model: "keras.Model") -> dict[str, Cost]:
        """Each layer's cost. A layer that cannot be counted is named in the target's labels."""
        self.uncounted += uncounted(model)
        return costs(model)

    def beside(self, place: Place, ours: Estimate, protocol: str, data: str = "") -> None:
        """A stricter protocol or a baseline, which has no published value."""
        if not math.isnan(ours.value):
            self._add(place, "", ours, protocol, "", data)

    def _add(
        self, place: Place, theirs: str, ours: Estimate, protocol: str, verdict: str, data: str
    ) -> None:
        data = data if data and not self.synthetic else self.data
        about = (protocol, data, self.profile, str(ours.n), verdict)
        self.claims.append(Claim(self.paper, *place, theirs, *claims.figures(ours), *about))
