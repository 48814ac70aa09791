"""Labels for recordings that have no reference, from the half-trained tracker itself."""

import numpy as np

from common.saved import SavedModel
from common.windows import WINDOW_S
from hr_tracker import inference
from hr_tracker.examples import STORED_HZ, Corpus
from hr_tracker.settings import RATE_HZ, STEP, Decoding
from hr_tracker.windows import WindowCutter


def model_labelled(corpus: Corpus, records: np.ndarray, teacher: SavedModel) -> Corpus:
    """The corpus with the teacher's whole-recording estimates for `records`, where it is sure."""
    decoding = Decoding()
    hr_bpm = corpus.hr_bpm.copy()
    every = round(STORED_HZ / RATE_HZ)  # the stored signals are low-passed already
    for first, last in corpus.bounds[records]:
        signals = corpus.signals[first : last + 1]
        windows = WindowCutter(RATE_HZ, signals.shape[1]).push([signals[::every].astype(float)])
        pieces = [piece.estimates for piece in inference.whole(teacher, windows, decoding)]
        median_bpm, _, _, confidence = np.concatenate(pieces, axis=1)
        labels = np.where(confidence >= decoding.least_confidence, median_bpm, np.nan)

        centres_s = np.arange(len(labels)) * STEP / RATE_HZ + WINDOW_S / 2
        time_s = np.arange(len(signals)) / STORED_HZ
        hr_bpm[first : last + 1] = np.interp(time_s, centres_s, labels, np.nan, np.nan)
    return corpus._replace(hr_bpm=hr_bpm)
