"""Run from a checkout of release 0.2, to write a small tracker of its kind and its estimates.

python write_tracker.py FOLDER
"""

import json
import sys
from pathlib import Path

import numpy as np
from write_files import RATE_HZ, signal

import ppgref
from common.saved import SavedModel
from hr_tracker import corpus, tracking
from hr_tracker.settings import Settings
from hr_tracker.train import fit


def main(folder):
    records = corpus.simulated(10)
    sets = np.array(["simulator"] * len(records))
    settings = Settings(width=4, dilations=(1,), steps=300)
    trained = fit(settings, *corpus.pack(records, sets), corpus.shares(sets, sets != ""), 0)
    calibration = {k: v for k, v in tracking.shipped().arrays.items() if k.startswith("trust_")}
    model = SavedModel.of("tracker", settings, trained | calibration)
    model.save(folder / "tracker.model")
    ppg, accel = signal()
    outputs = {}
    for mode in ("live", "whole"):
        found = ppgref.track(ppg, RATE_HZ, accel, model=model, live=mode == "live")
        outputs[mode] = found.guess_bpm.round(4).tolist()
    (folder / "tracker.json").write_text(json.dumps(outputs) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
