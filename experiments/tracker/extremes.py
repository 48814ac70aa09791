"""The tracker where a pulse is very slow, very fast, or uneven."""

from typing import NamedTuple

import pandas as pd

from experiments.report.sheet import Sheet, number
from experiments.tracker import tracked
from experiments.tracker.sources import AGREE_BPM, BANDS_BPM
from experiments.tracker.tracked import MODES
from experiments.tracker.trust import FAR_BPM, SURE, is_kept, percent, sure_but_far
from hr_tracker.rhythm import UNEVEN_ABOVE

RIGHT_WITHIN = 0.1  # of the true rate; a harmonic is half of it away, or more
RHYTHMS = {"even": [0], "uneven": [1], "all": [0, 1]}  # and their values of the column `uneven`


class Band(NamedTuple):
    windows: int
    right_percent: float
    no_rate_percent: float
    wrong_percent: float


class Rhythm(NamedTuple):
    windows: int
    mae_bpm: float
    kept_percent: float
    sure_but_far_percent: float
    irregular_percent: float


class Scores(NamedTuple):
    bands: dict[str, Band]
    rhythms: dict[str, Rhythm]


def score(people: pd.DataFrame) -> Scores:
    """`people` has been through `calibration`."""
    replayed = people[people["set"] == "replayed"]
    bands = {band: _band(replayed[replayed["record"] == band]) for band in BANDS_BPM}
    rhythms = {}
    for rhythm, values in RHYTHMS.items():
        for mode in MODES:
            patients = tracked.of(people, "uci_cuffless", mode)
            rhythms[f"{rhythm}, {mode}"] = _rhythm(patients[patients["uneven"].isin(values)])
    for mode in MODES:
        patients = tracked.of(people, "perform_af", mode)
        in_fibrillation = patients["fibrillation"].astype(bool)
        rhythms[f"fibrillation, {mode}"] = _rhythm(patients[in_fibrillation])
        rhythms[f"no fibrillation, {mode}"] = _rhythm(patients[~in_fibrillation])
    return Scores(bands, rhythms)


def _band(windows: pd.DataFrame) -> Band:
    kept = is_kept(windows)
    near = windows["error"] <= RIGHT_WITHIN * windows["truth"]
    return Band(len(windows), percent(kept & near), percent(~kept), percent(kept & ~near))


def _rhythm(windows: pd.DataFrame) -> Rhythm:
    return Rhythm(
        windows=len(windows),
        mae_bpm=windows["error"].mean(),
        kept_percent=percent(is_kept(windows)),
        sure_but_far_percent=sure_but_far(windows),
        irregular_percent=percent(windows["irregular"]),
    )


def render(scores: Scores, sheet: Sheet) -> None:
    _bands_table(scores.bands, sheet)
    _rhythms_table(scores.rhythms, sheet)


def _bands_table(bands: dict[str, Band], sheet: Sheet) -> None:
    lines = []
    for band, (windows, *percentages) in bands.items():
        lines.append([band, f"{windows:,}", *(number(value, 1) for value in percentages)])
    sheet.table(
        "range",
        "Our tracker on real finger pulses of unseen people, played slowly or fast",
        ["Played at (bpm)", "Windows", "Right (%)", "No rate (%)", "Wrong (%)"],
        lines,
        f"Live and whole together, over all seeds. Right is within {RIGHT_WITHIN:.0%} of the rate. "
        "The first and the last band are outside the tracker's range.",
    )


def _rhythms_table(rhythms: dict[str, Rhythm], sheet: Sheet) -> None:
    lines = []
    for rhythm, (windows, mae_bpm, *percentages) in rhythms.items():
        cells = [number(value, 1) for value in percentages]
        lines.append([rhythm, f"{windows:,}", number(mae_bpm), *cells])
    sheet.table(
        "rhythms",
        "Our tracker on even and uneven rhythms of unseen patients",
        ["Rhythm", "Windows", "MAE (bpm)", "Kept (%)", "Sure but far (%)", "Marked irregular (%)"],
        lines,
        "Over all seeds. The last four rows are all the windows of PERform AF, by each record's "
        "diagnosis. In the others a window counts if its rates from the ECG and from the pressure "
        f"agree within {AGREE_BPM:g} bpm, which leaves out beats that eject little blood. It is "
        f"uneven if successive intervals of the ECG differ by over {UNEVEN_ABOVE:.0%} on average. "
        f"Sure but far is the share of the windows above {SURE} confidence that are over "
        f"{FAR_BPM} bpm off.",
    )
