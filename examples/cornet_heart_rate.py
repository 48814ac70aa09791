"""CorNET on one record: leave one window out, as in Sec. IV of Biswas et al., 2019.

    python examples/cornet_heart_rate.py                # SPC record 5, downloaded if need be
    python examples/cornet_heart_rate.py --simulated    # no download

Table I repeats this fit for every window of 22 records: see experiments/cornet/folds.py.
"""

import argparse

# This comes before Keras, since it sets the backend's defaults.
import ppgref

# isort: split

import keras
import matplotlib.pyplot as plt
import numpy as np

from common.simulator.cohorts import one
from common.splits import hold_out
from cornet.model import build_heart_rate
from cornet.preprocess import windows
from cornet.settings import Settings

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--simulated", action="store_true")
parser.add_argument("--epochs", type=int, default=Settings().epochs)
options = parser.parse_args()

# 1. Load. A record has the PPG, and the ECG's heart rate for every 8 s window.
if options.simulated:
    label = "SYNTHETIC DATA"
    record = one("", "a runner", seconds=300, rate_hz=125.0, hr_bpm=(90, 150), motion=0.6)
else:
    label = "SPC record 5"
    record = ppgref.load_dataset("spc2015")[4]
settings = Settings(epochs=options.epochs)
if settings.epochs < Settings().epochs:
    label += ", SHORTENED RUN"

# 2. Window (Sec. III): band-pass, z-score, and cut 8 s every 2 s.
x = windows(record.ppg, record.rate_hz, settings)
hr_bpm = record.labels
print(f"{label}: {len(x)} windows of {x.shape[1]} samples")

# 3. Split. A window shares samples with three neighbours on each side, so those go too.
left_out = len(x) // 2
train, test = hold_out(len(x), np.array([left_out]), gap=settings.gap_windows)

# 4. Fit (Sec. III-C). The labels are standardised, by the training windows alone.
keras.utils.set_random_seed(0)
mean_bpm = hr_bpm[train].mean()
sd_bpm = hr_bpm[train].std()
scaled_bpm = (hr_bpm - mean_bpm) / sd_bpm
model = build_heart_rate(settings)
model.fit(x[train], scaled_bpm[train], settings.batch_size, settings.epochs, verbose=0)

# 5. Score, beside two predictors that see no PPG.
estimate_bpm = model.predict(x, verbose=0)[:, 0] * sd_bpm + mean_bpm
guesses = {
    "CorNET": estimate_bpm[left_out],
    "Training mean": mean_bpm,
    "Nearby labels": np.interp(left_out, train, hr_bpm[train]),
}
print(f"The ECG gives {hr_bpm[left_out]:.1f} bpm for window {left_out}.")
for name, guess in guesses.items():
    print(f"{name:>14}: error {abs(guess - hr_bpm[left_out]):.1f} bpm")

# 6. Plot. Only the window that was left out is a test; the network has seen the others.
plt.plot(hr_bpm, color="black", label="ECG")
plt.plot(train, estimate_bpm[train], ".", label="Training windows")
plt.plot(test, estimate_bpm[test], "o", label="Left out")
plt.gca().set(title=f"CorNET: {label}", xlabel="Window", ylabel="Heart rate (bpm)")
plt.legend()
plt.savefig("cornet_heart_rate.png")
print("Drew cornet_heart_rate.png")
