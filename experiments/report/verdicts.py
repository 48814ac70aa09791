"""What holds of each paper: verdicts counted by their subject, and three sentences."""

from collections import Counter

from experiments.registry import PAPERS
from experiments.report import claims, headlines
from experiments.report.claims import Claim
from experiments.report.published import SUBJECTS, published
from experiments.report.summary import Summary

JUDGED = (claims.REPRODUCED, claims.BETTER, claims.INCONCLUSIVE, claims.NOT_REPRODUCED)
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


def sentences(paper: str, found: list[Summary], rows: list[Claim]) -> list[str]:
    """The headline, what stands beside it, and the count of the rest."""
    results = []
    beside = []
    for headline in headlines.HEADLINES:
        row = headlines.row_of(headline, found)
        if row is None or row.ours.paper != paper:
            continue
        results.append(
            f"{headline.what} is {headlines.figure_of(row.ours)} against the published "
            f"{row.ours.published} ({headlines.spoken(headlines.verdict_of(headline, row))})"
        )
        if row.stricter and row.baseline:
            beside.append(
                f"{headline.what} is {headlines.named(row.stricter, headline.stricter[1])} and "
                f"{headlines.named(row.baseline, headline.baseline[1])}"
            )

    tallies = []
    for subject in ("accuracy", "architecture"):
        counts = counted(rows, paper, subject)
        verdicts = [verdict for verdict in (*JUDGED, claims.STAND_IN) if counts[verdict]]
        if verdicts:
            listed = ", ".join(f"{counts[v]} {headlines.spoken(v)}" for v in verdicts)
            tallies.append(f"on {subject}, {listed}")

    parts = {
        "Our": ", and our ".join(results),
        "Under a stricter protocol and for a trivial baseline,": "; ".join(beside),
        "Its numbers count as follows:": "; ".join(tallies),
    }
    return [f"{opening} {part}." for opening, part in parts.items() if part]
