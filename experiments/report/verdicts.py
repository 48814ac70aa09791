"""Each paper's verdicts, counted by their subject."""

from collections import Counter

from experiments.registry import PAPERS
from experiments.report import claims
from experiments.report.claims import Claim
from experiments.report.published import SUBJECTS, published

JUDGED = (
    claims.REPRODUCED,
    claims.BETTER,
    claims.INCONCLUSIVE,
    claims.DEPENDS,
    claims.NOT_REPRODUCED,
)
IN_ORDER = (*JUDGED, claims.STAND_IN, claims.QUOTED)


def counted(rows: list[Claim], paper: str, subject: str) -> Counter[str]:
    """The verdicts on one subject, with each published number counted once."""
    numbers = published(paper)
    verdict_at = {
        claim[1:4]: claim.verdict for claim in rows if claim.paper == paper and claim.verdict
    }
    return Counter(
        verdict_at[place]
        for place, entry in numbers.items()
        if place in verdict_at and entry.about == subject and not entry.repeat
    )


def table(rows: list[Claim]) -> tuple[list[str], list[list[str]]]:
    lines = []
    for paper, name in PAPERS.items():
        for subject in SUBJECTS:
            if counts := counted(rows, paper, subject):
                lines.append([f"{name}, {subject}", *(str(counts[v]) for v in IN_ORDER)])
    return ["Published numbers", *IN_ORDER], lines
