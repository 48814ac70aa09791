"""PP-Net on a few patients: pressure and heart rate, as in Sec. III of Panwar et al., 2020.

    python examples/ppnet_pressure.py                # UCI's records: a download of 3.4 GB
    python examples/ppnet_pressure.py --simulated    # no download

Table I-A does this for all records and ten folds: see experiments/ppnet/folds.py.
"""

import argparse
from itertools import islice

# This comes before Keras, since it sets the backend's defaults.
import ppgref  # noqa: F401

# isort: split

import keras
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from common.datasets import catalogue
from common.simulator.cohorts import one
from common.splits import shuffled_windows
from ppnet.labels import ingest
from ppnet.model import build
from ppnet.preprocess import windows
from ppnet.settings import TARGETS, Selection, Settings

RECORDS = 30

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--simulated", action="store_true")
parser.add_argument("--epochs", type=int, default=20)
options = parser.parse_args()

# 1. Load. Each record has a finger's PPG, the arterial pressure and an ECG.
if options.simulated:
    label = "SYNTHETIC DATA, SHORTENED RUN"
    records = [one("", f"patient {n}", seconds=240, rate_hz=125.0) for n in range(RECORDS)]
else:
    label = f"{RECORDS} UCI records, SHORTENED RUN"
    records = list(islice(catalogue.records("uci_cuffless"), RECORDS))
settings = Settings(epochs=options.epochs)

# 2. Window (Sec. III-A). The pressure wave and the ECG give the labels, implausible windows are
#    dropped, and the rest are down-sampled to 250 samples.
kept = ingest(records, Selection())
x = windows(kept.ppg, kept.starts, settings)
print(f"{label}: {len(x)} windows of {x.shape[1]} samples")

# 3. Split. Windows go at random, so the network meets every test window's patient in training.
train, test = shuffled_windows(len(x), settings.folds, seed=0)[0]

# 4. Fit (Sec. III-C). The labels are standardised, by the training windows alone.
keras.utils.set_random_seed(0)
mean = kept.labels[train].mean(axis=0)
sd = kept.labels[train].std(axis=0)
scaled_labels = (kept.labels - mean) / sd
model = build(settings)
model.fit(x[train], scaled_labels[train], settings.batch_size, settings.epochs, verbose=0)

# 5. Score. A record's mean sees no PPG: it shows how much comes of knowing the patient.
truth = kept.labels[test]
estimate = model.predict(x[test], verbose=0) * sd + mean
by_record = pd.DataFrame(kept.labels[train]).groupby(kept.record[train]).mean()
record_mean = by_record.reindex(kept.record[test]).to_numpy()
guesses = {"PP-Net": estimate, "Training mean": mean, "Record's mean": record_mean}
errors = {name: np.nanmean(np.abs(guess - truth), axis=0) for name, guess in guesses.items()}
print("Mean absolute error, in mmHg and bpm:")
print(pd.DataFrame(errors, index=TARGETS).T.round(1))

# 6. Plot.
figure, axes = plt.subplots(1, 3, figsize=(10, 3.5), layout="constrained")
for column, unit in enumerate(("mmHg", "mmHg", "bpm")):
    axis = axes[column]
    axis.plot(truth[:, column], estimate[:, column], ".")
    axis.axline((mean[column], mean[column]), slope=1, color="black", linewidth=1)
    axis.set(title=TARGETS[column], xlabel=f"Reference ({unit})", ylabel=f"Estimate ({unit})")
figure.suptitle(f"PP-Net: {label}")
figure.savefig("ppnet_pressure.png")
print("Drew ppnet_pressure.png")
