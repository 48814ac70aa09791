"""PP-Net on one's own recording: training with a pressure wave and an ECG, and predicting."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.datasets.record import Record
from common.errors import InputError
from common.filters import bridge_gaps, resample
from common.saved import SavedModel
from common.windows import window_starts
from ppnet.labels import LENGTH, RATE_HZ, label
from ppnet.preprocess import windows
from ppnet.settings import Selection, Settings

SHIPPED = Path(__file__).with_name("ppnet.model")
TEST_SHARE, LEAST_WINDOWS = 0.2, 60
# The paper's limits on pressure would drop most windows of many people.
PLAUSIBLE = Selection(sbp_mmhg=(50, 260), dbp_mmhg=(20, 160))


def at_paper_rate(x: np.ndarray, rate_hz: float) -> np.ndarray:
    return resample(bridge_gaps(x), rate_hz, RATE_HZ)


def train(
    ppg: ArrayLike,
    rate_hz: float,
    abp: ArrayLike,
    ecg: ArrayLike,
    *,
    settings: Settings | None = None,
    seed: int = 0,
) -> SavedModel:
    """Train on the first four fifths of a recording, with `abp` in mmHg.

    The model's `info` has its `mae` on the last fifth for DBP, SBP and HR, beside `mae_of_mean`.
    """
    x, settings = signals.recording(ppg, rate_hz), settings or Settings()
    others = [signals.columns(v, name, len(x)) for name, v in (("pressure", abp), ("ECG", ecg))]
    raw = np.column_stack([own[:, 0] for own in (x, *others)])
    even = at_paper_rate(raw, rate_hz)
    gaps = np.isnan(raw).any(axis=1)[(np.arange(len(even)) * rate_hz / RATE_HZ).astype(int)]
    marked = np.where(gaps, np.nan, even[:, 0])[:, None]
    record = Record("", "", RATE_HZ, marked, abp=even[:, 1], ecg=even[:, 2])
    starts, labels, passes = label(record, PLAUSIBLE)
    kept = np.flatnonzero(passes.all(axis=0))
    if len(kept) < LEAST_WINDOWS:
        raise InputError(
            f"Only {len(kept)} windows have a plausible pressure and heart rate, and "
            f"{LEAST_WINDOWS} are needed; record for 3 min or more, with the pressure in mmHg."
        )
    from ppnet.train import fit

    test = kept[-round(TEST_SHARE * len(kept)) :]
    rows = kept[starts[kept] + LENGTH <= starts[test[0]]]
    result = fit(settings, even[:, 0], starts, labels, rows, test, seed)
    errors = {
        name: np.abs(estimate - labels[test]).mean(axis=0).round(2).tolist()
        for name, estimate in (("mae", result["predicted"]), ("mae_of_mean", result["offset"]))
    }
    return SavedModel.of(
        "ppnet", settings, result, tested_on="the recording's last fifth", **errors
    )


def inputs(ppg: np.ndarray, rate_hz: float, settings: Settings) -> np.ndarray:
    """The network's input for every window of PPG (samples, channels)."""
    even = at_paper_rate(ppg[:, 0], rate_hz)
    return windows(even, window_starts(len(even), RATE_HZ), settings)


def predict(model: SavedModel, ppg: np.ndarray, rate_hz: float) -> dict[str, np.ndarray]:
    """`hr_bpm`, `dbp_mmhg` and `sbp_mmhg` of every window of PPG (samples, channels)."""
    from common.training import infer, restored
    from ppnet.model import build

    settings = model.settings_as("ppnet", Settings)
    x = inputs(ppg, rate_hz, settings)
    scaled = infer(restored(build, settings, model.weights), x)
    dbp, sbp, hr = (scaled * model.arrays["scale"] + model.arrays["offset"]).T
    return {"hr_bpm": hr, "dbp_mmhg": dbp, "sbp_mmhg": sbp}
