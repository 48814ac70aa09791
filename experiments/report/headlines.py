"""Each paper's headline: as published, as reproduced, under a stricter protocol, and trivially."""

from typing import Any, NamedTuple

from matplotlib.figure import Figure

from experiments.registry import PAPERS
from experiments.report import plots, protocols
from experiments.report.claims import STAND_IN, Claim
from experiments.report.published import published
from experiments.report.summary import Summary


class Headline(NamedTuple):
    place: tuple[str, str, str, str]  # paper, table, row, metric
    what: str
    stricter: tuple[str, str]  # the claim's protocol, and what to call it
    baseline: tuple[str, str]
    drawn: bool = True  # the picture has a panel for each paper
    other_reading: tuple[str, str] | None = None  # a protocol that the paper's text allows too


class Row(NamedTuple):
    """A headline's claims."""

    ours: Claim
    stricter: Claim | None
    baseline: Claim | None
    other_reading: Claim | None


HEADLINES = (
    Headline(
        ("cornet", "I", "1-23", "MAE"),
        "heart-rate MAE (bpm)",
        (protocols.UNSEEN_PEOPLE, "unseen people"),
        (protocols.NEARBY_LABELS, "nearby labels"),
        other_reading=(protocols.BEST_SETTINGS, "best open settings"),
    ),
    Headline(
        ("cornet", "I", "Mean", "F1"),
        "identification F1",
        (protocols.TIME_ORDER, "contiguous blocks"),
        (protocols.ALWAYS_NO, "always no"),
        drawn=False,
    ),
    Headline(
        ("cornet", "I", "Mean", "accuracy"),
        "identification accuracy",
        (protocols.TIME_ORDER, "contiguous blocks"),
        (protocols.ALWAYS_NO, "always no"),
        drawn=False,
    ),
    Headline(
        ("ppnet", "III", "SBP", "MAE"),
        "systolic MAE (mmHg)",
        (protocols.UNSEEN_PATIENTS, "unseen patients"),
        (protocols.RECORD_MEAN, "record's own mean"),
    ),
    Headline(
        ("pulseid", "3", "Troika 1 s", "Test AUC"),
        "AUC on Troika",
        (protocols.ANOTHER_RECORDING, "another recording"),
        (protocols.MEAN_AND_SPREAD, "mean and spread"),
        other_reading=(protocols.CHUNKS_IN_TIME_ORDER, "in time order"),
    ),
    Headline(
        ("lowpower_hr", "results", "frequency", "avAE"),
        "heart-rate avAE (bpm)",
        (protocols.POSTER_ON_BAMI, "on BAMI-1"),
        (protocols.on_records(protocols.HIGHEST_PEAK, "filtered", "7-12"), "highest peak"),
        other_reading=(protocols.POSTER_POOLED, "pooled with training"),
    ),
)
GREY = "#777777"


def row_of(headline: Headline, found: list[Summary]) -> Row | None:
    about = [claim for summary in found for claim in summary.claims if claim[:4] == headline.place]
    ours = [claim for claim in about if claim.published and claim.measured]
    if not ours:
        return None
    by_protocol = {claim.protocol: claim for claim in reversed(about)}  # the first table's
    stricter = by_protocol.get(headline.stricter[0])
    baseline = by_protocol.get(headline.baseline[0])
    other = by_protocol.get(headline.other_reading[0]) if headline.other_reading else None
    return Row(ours[0], stricter, baseline, other)


def spoken(verdict: str) -> str:
    return "not judged" if verdict == STAND_IN else verdict


def figure_of(claim: Claim | None) -> str:
    return f"{float(claim.measured):.2f}" if claim else "–"


def _with_interval(claim: Claim) -> str:
    if not claim.low:
        return figure_of(claim)
    return f"{figure_of(claim)} [{float(claim.low):.2f}, {float(claim.high):.2f}]"


def _under_each_reading(headline: Headline, row: Row) -> str:
    if headline.other_reading and row.other_reading:
        return (
            f"{_with_interval(row.ours)}, or {named(row.other_reading, headline.other_reading[1])}"
        )
    return _with_interval(row.ours)


def named(claim: Claim | None, name: str) -> str:
    return f"{figure_of(claim)} ({name})" if claim else "–"


def table(found: list[Summary]) -> tuple[list[str], list[list[str]]]:
    lines = []
    for headline in HEADLINES:
        if row := row_of(headline, found):
            lines.append(
                [
                    f"{PAPERS[row.ours.paper]}, {headline.what}",
                    row.ours.published,
                    _under_each_reading(headline, row),
                    named(row.stricter, headline.stricter[1]),
                    named(row.baseline, headline.baseline[1]),
                    row.ours.verdict,
                ]
            )
    return ["Paper", "Published", "Ours [95%]", "Stricter", "Trivial baseline", "Verdict"], lines


def answers(found: list[Summary]) -> list[str]:
    """The lines that end a run: two for each headline among its targets."""
    lines = []
    for headline in HEADLINES:
        if row := row_of(headline, found):
            labels = next(summary.banner for summary in found if row.ours in summary.claims)
            verdict = spoken(row.ours.verdict)
            figures = f"  published {row.ours.published}, ours {_under_each_reading(headline, row)}"
            if row.baseline:
                figures += f", trivial baseline {named(row.baseline, headline.baseline[1])}"
            lines += [f"{PAPERS[row.ours.paper]}, {headline.what}: {verdict}", figures]
            lines += [f"  {labels}"] if labels else []
    return lines


def picture(found: list[Summary], columns: int = 2) -> Figure:
    drawn = [headline for headline in HEADLINES if headline.drawn]
    figure, axes = plots.panels(len(drawn) // columns, columns, height=2.6, width=4.7 * columns)
    figure.set_layout_engine("constrained", h_pad=0.1)
    for headline, axis in zip(drawn, axes, strict=True):
        if row := row_of(headline, found):
            _bars(axis, headline, row)
        else:
            axis.set_axis_off()
    if any(summary.synthetic for summary in found):
        figure.suptitle("SYNTHETIC DATA")
    return figure


def _bars(axis: Any, headline: Headline, row: Row) -> None:
    theirs = row.ours._replace(measured=row.ours.published, low="")
    bars: list[tuple[str, Claim | None, str]] = [
        ("Published", theirs, GREY),
        ("Ours", row.ours, plots.BLUE),
    ]
    if headline.other_reading:
        bars.append((f"Ours, {headline.other_reading[1]}", row.other_reading, plots.SKY))
    bars.append((f"Stricter: {headline.stricter[1]}", row.stricter, plots.RED))
    bars.append((f"Trivial: {headline.baseline[1]}", row.baseline, plots.GREEN))
    reach = 0.0
    for place, (_, claim, colour) in enumerate(bars):
        if claim:
            value = float(claim.measured)
            low, high = (float(claim.low), float(claim.high)) if claim.low else (value, value)
            axis.barh(place, value, 0.65, color=colour)
            axis.plot([low, high], [place, place], color=plots.BLACK, linewidth=1)
            axis.annotate(figure_of(claim), (high, place), (4, -3), textcoords="offset points")
            reach = max(reach, high)
    if headline.place[3].endswith("AUC"):
        axis.axvline(0.5, color=plots.BLACK, linestyle=":", linewidth=1)
        axis.annotate("chance", (0.5, -0.9), (3, -8), textcoords="offset points", fontsize=8)
    axis.set_yticks(range(len(bars)), [name for name, _, _ in bars], fontsize=9)
    better = published(headline.place[0])[headline.place[1:]].better
    axis.set(ylim=(len(bars) - 0.4, -0.9), xlim=(0, 1.2 * reach))
    axis.set_xlabel(f"{headline.what}, {better} is better")
    title = f"{PAPERS[row.ours.paper]}:\n{spoken(row.ours.verdict)}"
    axis.set_title(title, fontsize=11, fontweight="bold")
