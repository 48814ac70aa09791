"""Run from a checkout of a release, to write the files that later releases must go on reading.

    python write_files.py FOLDER

It uses only the paths of release 0.1, and simulated signals.
"""

import json
import shutil
import sys
from pathlib import Path

import numpy as np

RATE_HZ = 50.0


def signal():
    """40 s of a pulse near 78 bpm and three axes, made without any of our code."""
    rng = np.random.default_rng(0)
    time_s = np.arange(2000) / RATE_HZ
    phase = 2 * np.pi * (1.25 * time_s + 0.001 * time_s**2)
    ppg = (1 + time_s / 20) * (np.sin(phase) + 0.4 * np.sin(2 * phase)) + rng.normal(0, 0.05, 2000)
    return ppg, rng.normal(0, 0.02, (2000, 3)) + np.array([0, 0, 1])


def models():
    import lowpower_hr.tracker.tracking

    import cornet.personal
    import cornet.settings
    import lowpower_hr.model
    import lowpower_hr.settings
    import ppnet.personal
    import ppnet.settings
    import pulseid.personal
    import pulseid.settings
    from common.saved import SavedModel
    from common.simulator.cohorts import one
    from common.training import named_weights

    me = one("", "me", 170, RATE_HZ)
    small = cornet.settings.Settings(filters=4, lstm_units=4, epochs=3)
    yield "cornet", cornet.personal.train(me.ppg, RATE_HZ, me.beats_s, settings=small)

    small = ppnet.settings.Settings(filters=4, units=(4, 4), epochs=3)
    yield "ppnet", ppnet.personal.train(me.ppg, RATE_HZ, me.abp, me.ecg, settings=small)

    small = pulseid.settings.Settings(normalise="chunk", units=4, max_steps=20)
    others = [[(one("", name, 40, RATE_HZ).ppg, RATE_HZ)] for name in "abc"]
    yield "pulseid", pulseid.personal.enroll([(me.ppg, RATE_HZ)], others, settings=small)

    for domain in ("frequency", "time"):
        small = lowpower_hr.settings.Settings(domain, units=8)
        untrained = named_weights(lowpower_hr.model.build(small))
        yield domain, SavedModel.of("lowpower", small, untrained)
    yield "tracker", lowpower_hr.tracker.tracking.shipped()


def main(folder):
    from experiments.predict import predict
    from experiments.runner import Data, Fold, Runner

    from cornet.settings import Settings
    from experiments.export import export
    from pulseid.personal import verify

    ppg, accel = signal()
    outputs = {}
    for name, model in models():
        model.save(folder / f"{name}.model")
        if name == "pulseid":
            outputs[name] = {"score": [verify(model, ppg, RATE_HZ).score]}
            export(model, folder / "scratch", ppg, RATE_HZ)
            shutil.copy(folder / "scratch" / "pulseid.json", folder / "export.json")
        else:
            outputs[name] = predict(ppg, RATE_HZ, accel, model=model).round(4).to_dict("list")
    (folder / "outputs.json").write_text(json.dumps(outputs) + "\n")

    runner = Runner(folder / "scratch", workers=1)
    data = Data(x=ppg.reshape(2, 1000, 1).astype("float32"), hr_bpm=np.array([70.0, 80.0]))
    arguments = {"train": np.array([0]), "test": np.array([1]), "seed": 0}
    small = Settings(filters=4, lstm_units=4, epochs=1)
    runner.run([Fold("cornet.train:fit_heart_rate", small, data, arguments)])
    runner.close()
    shutil.copy(next((folder / "scratch").rglob("*.npz")), folder / "fold.npz")
    shutil.copy("results/cornet-table1-id/summary.json", folder)
    shutil.rmtree(folder / "scratch")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
