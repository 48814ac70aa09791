"""What `predict` and `score` say about the heart rates of a recording."""

from typing import TYPE_CHECKING

from ppgref.cli.accuracy import withheld_for_disagreeing

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from ppgref.io.recording import Recording

OFTEN = 0.1  # the share of irregular windows from which the summary says so


def summary(recording: "Recording", table: "pd.DataFrame") -> str:
    """The median heart rate, any irregular pulse, and why most windows have no rate, if so."""
    import numpy as np

    from ppgref.causes import why_no_rate

    is_answered = table["hr_bpm"].notna().to_numpy()
    answered = int(is_answered.sum())
    median = f"Median {table['hr_bpm'].median():.1f} bpm, from {answered} of {len(table)} windows."
    sentences = [median if answered else "No heart rate was found."]
    irregular = table["irregular"].to_numpy(bool) if "irregular" in table else False
    if np.mean(irregular) >= OFTEN:
        sentences.append(
            f"The pulse is irregular in {np.sum(irregular)} windows, which describes its beats "
            "and is no diagnosis."
        )
    is_disputed = disputed(table)
    if is_disputed.any():
        sentences.append(withheld_for_disagreeing(is_disputed.sum()))
    is_explained = is_answered | irregular | is_disputed
    if is_explained.mean() < 1 / 2:
        sentences.append(why_no_rate(recording.ppg, recording.rate_hz, is_explained))
    return " ".join(sentences)


def disputed(table: "pd.DataFrame") -> "np.ndarray":
    """The windows that were withheld because a paper's network and the tracker disagree."""
    return (table["hr_bpm"].isna() & (table.get("disagrees", 0) == 1)).to_numpy()
