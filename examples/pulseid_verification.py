"""PulseID for one person: is this second of PPG theirs? Sec. 2.2 of Luque et al., 2018.

    python examples/pulseid_verification.py                # Troika, downloaded if need be
    python examples/pulseid_verification.py --simulated    # no download

Table 3 repeats this for every target and draw: see experiments/pulseid/trials.py. Unlike
`pulseid.train.fit`, this balances the two classes by weights and not within each batch.
"""

import argparse

# This comes before Keras, since it sets the backend's defaults.
import ppgref

# isort: split

import keras
import matplotlib.pyplot as plt
import numpy as np
from sklearn.metrics import RocCurveDisplay
from sklearn.utils.class_weight import compute_sample_weight

from common.datasets.spc import without_13
from common.metrics.verification import auc, error_rates, threshold_below
from common.simulator.cohorts import one
from pulseid.model import build
from pulseid.partition import DEVELOP, TEST, TRAIN, VALIDATION, divide, draw_strangers, for_target
from pulseid.preprocess import chunks
from pulseid.settings import TROIKA_PARTS, Settings

TARGET = 0
STRANGERS = 5

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--simulated", action="store_true")
parser.add_argument("--epochs", type=int, default=20, help="at most")
options = parser.parse_args()

# 1. Load 20 people.
if options.simulated:
    label = "SYNTHETIC DATA"
    records = [one("", f"person {n}", seconds=120, rate_hz=125.0) for n in range(20)]
else:
    label = "Troika"
    records = without_13(ppgref.load_dataset("spc2015"))
settings = Settings(rate_hz=125.0)

# 2. Window: raw chunks of 1 s that do not overlap. Two records of one person count as one person.
by_record = [chunks(record.ppg, record.rate_hz, settings) for record in records]
x = np.concatenate(by_record)
names = np.repeat([record.person for record in records], [len(part) for part in by_record])
person = np.unique(names, return_inverse=True)[1]
genuine = person == TARGET
print(f"{label}: {len(x)} chunks, of which {genuine.sum()} are the target's")

# 3. Split (Table 2). Test's impostors are strangers, who appear in no other part.
#    With seed=None, `divide` keeps the order of time, which is the stricter protocol.
strangers = draw_strangers(person[~genuine], STRANGERS, seed=0)
part = for_target(person, divide(person, TROIKA_PARTS, seed=0), TARGET, strangers)
train = part == TRAIN
validation = part == VALIDATION
develop = part == DEVELOP
test = part == TEST

# 4. Fit, until the loss on Validation stops falling.
keras.utils.set_random_seed(0)
x = (x - x[train].mean()) / x[train].std()
y = genuine.astype("float32")
model = build(settings)
model.fit(
    x[train],
    y[train],
    sample_weight=compute_sample_weight("balanced", y[train]),
    validation_data=(
        x[validation],
        y[validation],
        compute_sample_weight("balanced", y[validation]),
    ),
    batch_size=2 * settings.targets_in_batch,
    epochs=options.epochs,
    callbacks=[
        keras.callbacks.EarlyStopping(patience=settings.patience, restore_best_weights=True)
    ],
    verbose=0,
)

# 5. Score. Develop sets the threshold, and Test says what that threshold is worth.
score = model.predict(x, verbose=0)[:, 0]
threshold = threshold_below(genuine[develop], score[develop], settings.max_fmr)
false_matches, false_non_matches = error_rates(genuine[test], score[test], threshold)
print(f"AUC on Test: {auc(genuine[test], score[test]):.2f}, where chance is 0.50")
print(f"Strangers let in: {false_matches:.0%}. The target turned away: {false_non_matches:.0%}.")

# 6. Plot.
RocCurveDisplay.from_predictions(genuine[test], score[test], name="Test", plot_chance_level=True)
plt.gca().set(title=f"PulseID: {label}", xlabel="Strangers let in", ylabel="Target let in")
plt.savefig("pulseid_verification.png")
print("Drew pulseid_verification.png")
