"""The poster's frequency-domain network: train on simulated windows, and test on a real record.

    python examples/lowpower_heart_rate.py                # SPC record 8, downloaded if need be
    python examples/lowpower_heart_rate.py --simulated    # no download

The poster's table has 1.5 M examples and 30 epochs: see experiments/lowpower/results.py.
"""

import argparse

# This comes before Keras, since it sets the backend's defaults.
import ppgref

# isort: split

import keras
import matplotlib.pyplot as plt
import numpy as np

from common.simulator.cohorts import one
from lowpower_hr.model import build
from lowpower_hr.peak import highest_peak
from lowpower_hr.preprocess import decimate, sensed, windows
from lowpower_hr.settings import Settings
from lowpower_hr.synthetic import examples

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--simulated", action="store_true")
parser.add_argument("--epochs", type=int, default=5)
options = parser.parse_args()

# 1. Load the test record.
if options.simulated:
    label = "SYNTHETIC DATA, SHORTENED RUN"
    record = one(
        "", "a runner", seconds=300, rate_hz=125.0, hr_bpm=(90, 150), motion=1.0, running=True
    )
else:
    label = "SPC record 8, SHORTENED RUN"
    record = ppgref.load_dataset("spc2015")[7]
settings = Settings("frequency", examples=60_000, epochs=options.epochs)

# 2. Window. At 12.5 Hz a window has 100 samples of PPG and 100 of acceleration, and the input is
#    two short spectra of each.
ppg = sensed(record.ppg, settings)
signals = decimate(ppg, record.accel, record.rate_hz, settings.rate_hz)
x_test = windows(signals, settings)
hr_bpm = record.labels[: len(x_test)]
print(f"{label}: {len(x_test)} test windows of shape {x_test.shape[1:]}")

# 3. Split. There is nothing to hold out, since every training example is simulated.
#    A label is a class, one for each whole bpm from 40 to 199.
x_train, y_train = examples(np.random.default_rng(0), settings.examples, settings)

# 4. Fit.
keras.utils.set_random_seed(0)
model = build(settings)
model.fit(x_train, y_train, settings.batch_size, settings.epochs, verbose=0)

# 5. Score, beside the highest peak of the spectrum, which often follows the steps.
chances = model.predict(x_test, verbose=0)
estimates = {
    "Network": settings.lowest_bpm + chances.argmax(axis=1),
    "Highest peak": highest_peak(signals[:, 0], settings.rate_hz),
}
for name, estimate in estimates.items():
    print(f"{name:>12}: avAE {np.abs(estimate - hr_bpm).mean():.1f} bpm")

# 6. Plot.
plt.plot(hr_bpm, color="black", label="ECG")
plt.plot(estimates["Highest peak"], "x", label="Highest peak")
plt.plot(estimates["Network"], ".", label="Network")
plt.gca().set(title=f"The poster: {label}", xlabel="Window", ylabel="Heart rate (bpm)")
plt.legend()
plt.savefig("lowpower_heart_rate.png")
print("Drew lowpower_heart_rate.png")
