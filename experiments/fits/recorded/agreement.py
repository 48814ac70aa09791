"""Whether retrained fits agree with their record.

Another processor rounds differently, and training amplifies that. So the fits must match closely
in their first epoch, loosely at the end, and be neither better nor worse than the record.
"""

from typing import NamedTuple

import numpy as np
from scipy import stats

from common.archive import Arrays
from common.method import Limit, Method
from experiments.fits import Fold

SIGNIFICANCE = 0.001  # the chance that the paired test rejects an honest record


class Pair(NamedTuple):
    fold: Fold
    recorded: Arrays
    retrained: Arrays
    whole: bool  # or only the first epoch was retrained


class Finding(NamedTuple):
    holds: bool
    text: str


def compare(method: Method, pairs: list[Pair]) -> list[Finding]:
    """One finding for each of the method's limits, and one for the paired test."""
    findings = [_within(limit, pairs) for limit in method.early]
    whole = [pair for pair in pairs if pair.whole]
    if whole:
        findings += [_within(limit, whole) for limit in method.final]
        findings.append(_paired_errors(method, whole))
    return findings


def _within(limit: Limit, pairs: list[Pair]) -> Finding:
    compared = slice(limit.first_values)
    differences = []
    for pair in pairs:
        retrained = pair.retrained[limit.array][compared]
        recorded = pair.recorded[limit.array][compared]
        differences.append(np.abs(retrained.astype(float) - recorded).mean())
    inside = sum(difference <= limit.tolerance for difference in differences)
    # A few fits can miss their share by chance, so it is tested too; none at all never passes.
    chance = stats.binom.cdf(inside, len(pairs), limit.share_of_fits)
    holds = inside > 0 and chance >= SIGNIFICANCE
    return Finding(
        bool(holds),
        f"{limit.what}: {inside} of {len(pairs)} within {limit.tolerance:g}, "
        f"median difference {np.median(differences):.2g}",
    )


def _paired_errors(method: Method, pairs: list[Pair]) -> Finding:
    """Wilcoxon's signed-rank test on each fit's error."""
    recorded = np.array([method.error(pair.fold.given, pair.recorded) for pair in pairs])
    retrained = np.array([method.error(pair.fold.given, pair.retrained) for pair in pairs])
    changes = (retrained - recorded)[retrained != recorded]
    p = float(stats.wilcoxon(changes).pvalue) if len(changes) else 1.0
    return Finding(
        p >= SIGNIFICANCE,
        f"error {retrained.mean():.2f} {method.error_unit} against the recorded "
        f"{recorded.mean():.2f}, paired p = {p:.2g}",
    )
