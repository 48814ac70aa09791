"""The tracker where a pulse is very slow, very fast, or uneven."""

from typing import NamedTuple

import pandas as pd

from experiments.report.sheet import Sheet
from experiments.tracker import seeds, tracked
from experiments.tracker.seeds import SeedTable, seed_table
from experiments.tracker.sources import AGREE_BPM, BANDS_BPM
from experiments.tracker.tracked import MODES
from experiments.tracker.trust import FAR_BPM, SURE, is_kept, percent, sure_but_far
from hr_tracker.rhythm import UNEVEN_ABOVE

RIGHT_WITHIN = 0.1  # of the true rate; a harmonic is half of it away, or more
RHYTHMS = {"even": [0], "uneven": [1], "all": [0, 1]}  # and their values of the column `uneven`


class Scores(NamedTuple):
    bands: SeedTable
    rhythms: SeedTable


def score(people: pd.DataFrame) -> Scores:
    """`people` has been through `calibration`."""
    return Scores(seed_table(_bands, people), seed_table(_rhythms, people))


def _bands(people: pd.DataFrame) -> dict[str, dict[str, float]]:
    replayed = people[people["set"] == "replayed"]
    return {band: _band(replayed[replayed["record"] == band]) for band in BANDS_BPM}


def _band(windows: pd.DataFrame) -> dict[str, float]:
    kept = is_kept(windows)
    near = windows["error"] <= RIGHT_WITHIN * windows["truth"]
    return {
        "Windows": len(windows),
        "Right (%)": percent(kept & near),
        "No rate (%)": percent(~kept),
        "Wrong (%)": percent(kept & ~near),
    }


def _rhythms(people: pd.DataFrame) -> dict[str, dict[str, float]]:
    rows = {}
    for rhythm, values in RHYTHMS.items():
        for mode in MODES:
            patients = tracked.of(people, "uci_cuffless", mode)
            rows[f"{rhythm}, {mode}"] = _rhythm(patients[patients["uneven"].isin(values)])
    for mode in MODES:
        patients = tracked.of(people, "perform_af", mode)
        in_fibrillation = patients["fibrillation"].astype(bool)
        rows[f"fibrillation, {mode}"] = _rhythm(patients[in_fibrillation])
        rows[f"no fibrillation, {mode}"] = _rhythm(patients[~in_fibrillation])
    return rows


def _rhythm(windows: pd.DataFrame) -> dict[str, float]:
    return {
        "Windows": len(windows),
        "MAE (bpm)": windows["error"].mean(),
        "Kept (%)": percent(is_kept(windows)),
        "Sure but far (%)": sure_but_far(windows),
        "Marked irregular (%)": percent(windows["irregular"]),
    }


def render(scores: Scores, sheet: Sheet) -> None:
    _bands_table(scores.bands, sheet)
    _rhythms_table(scores.rhythms, sheet)


def _bands_table(bands: SeedTable, sheet: Sheet) -> None:
    sheet.table(
        "range",
        "Our tracker on real finger pulses of unseen people, played slowly or fast",
        ["Played at (bpm)", *bands.means],
        bands.lines(digits=(0, 1, 1, 1)),
        f"Live and whole together. Right is within {RIGHT_WITHIN:.0%} of the rate. The first and "
        f"the last band are outside the tracker's range. {seeds.note(bands.seeds)}",
    )


def _rhythms_table(rhythms: SeedTable, sheet: Sheet) -> None:
    sheet.table(
        "rhythms",
        "Our tracker on even and uneven rhythms of unseen patients",
        ["Rhythm", *rhythms.means],
        rhythms.lines(digits=(0, 2, 1, 1, 1)),
        "The last four rows are all the windows of PERform AF, by each record's diagnosis. In the "
        "others a window counts if its rates from the ECG and from the pressure agree within "
        f"{AGREE_BPM:g} bpm, which leaves out beats that eject little blood. It is uneven if "
        f"successive intervals of the ECG differ by over {UNEVEN_ABOVE:.0%} on average. Sure but "
        f"far is the share of the windows above {SURE} confidence that are over {FAR_BPM} bpm off. "
        + seeds.note(rhythms.seeds),
    )
