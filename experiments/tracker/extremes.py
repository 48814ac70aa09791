"""The tracker where a pulse is very slow, very fast, or uneven."""

import pandas as pd

from experiments.report.sheet import Sheet, number
from experiments.tracker.sources import AGREE_BPM, BANDS_BPM
from experiments.tracker.study import MODES
from experiments.tracker.trust import FAR_BPM, SURE, percent, sure_but_far
from hr_tracker.rhythm import UNEVEN_ABOVE
from hr_tracker.settings import Decoding

RIGHT_WITHIN = 0.1  # of the true rate; a harmonic is half of it away, or more


def tables(sheet: Sheet, people: pd.DataFrame) -> None:
    people = people.assign(answered=people["confidence"] >= Decoding().least_confidence)
    _range(sheet, people[people["set"] == "replayed"])
    _intensive_care(sheet, people[people["set"] == "uci_cuffless"])


def _range(sheet: Sheet, replayed: pd.DataFrame) -> None:
    lines = []
    for band in BANDS_BPM:
        windows = replayed[replayed["record"] == band]
        is_near = windows["error"] <= RIGHT_WITHIN * windows["truth"]
        answered = windows["answered"]
        outcomes = (answered & is_near, ~answered, answered & ~is_near)
        lines.append([band, f"{len(windows):,}", *map(percent, outcomes)])
    sheet.table(
        "range",
        "Our tracker on real finger pulses of unseen people, played slowly or fast",
        ["Played at (bpm)", "Windows", "Right (%)", "No rate (%)", "Wrong (%)"],
        lines,
        f"Live and whole together, over all seeds. Right is within {RIGHT_WITHIN:.0%} of the rate. "
        "The first and the last band are outside the tracker's range.",
    )


def _intensive_care(sheet: Sheet, patients: pd.DataFrame) -> None:
    rhythms = {"even": [0], "uneven": [1], "all": [0, 1]}
    lines = []
    for rhythm, values in rhythms.items():
        for mode in MODES:
            windows = patients[patients["uneven"].isin(values) & (patients["condition"] == mode)]
            cells = [f"{len(windows):,}", number(windows["error"].mean())]
            cells += [percent(windows["answered"]), sure_but_far(windows, "confidence")]
            lines.append([f"{rhythm}, {mode}", *cells, percent(windows["irregular"])])
    sheet.table(
        "rhythms",
        "Our tracker on unseen intensive-care patients",
        ["Rhythm", "Windows", "MAE (bpm)", "Kept (%)", "Sure but far (%)", "Marked irregular (%)"],
        lines,
        f"Over all seeds. A window counts if its rates from the ECG and from the pressure agree "
        f"within {AGREE_BPM:g} bpm, which leaves out beats that eject little blood. It is uneven "
        f"if successive intervals of the ECG differ by over {UNEVEN_ABOVE:.0%} on average. Sure "
        f"but far is the share of the windows above {SURE} confidence that are over {FAR_BPM} bpm "
        "off.",
    )
