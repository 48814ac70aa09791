"""PP-Net on one's own recording: training with a pressure wave and an ECG."""

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.datasets.record import Record
from common.errors import InputError
from common.filters import bridge_gaps, resample
from common.saved import SavedModel
from common.windows import WINDOW_S
from ppnet.settings import Selection, Settings

RATE_HZ = Settings().rate_hz
TEST_SHARE = 0.2
LEAST_WINDOWS = 60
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
    from ppnet.labels import label  # imports scipy.signal, which predicting does without

    settings = settings or Settings()
    record, unbroken_ppg = _as_record(ppg, rate_hz, abp, ecg)
    starts, labels, passes = label(record, PLAUSIBLE)
    kept = np.flatnonzero(passes.all(axis=0))
    if len(kept) < LEAST_WINDOWS:
        raise InputError(
            f"Only {len(kept)} windows have a plausible pressure and heart rate, and "
            f"{LEAST_WINDOWS} are needed; record for 3 min or more, with the pressure in mmHg."
        )
    from ppnet.train import fit

    test = kept[-round(TEST_SHARE * len(kept)) :]
    ends = starts + round(WINDOW_S * RATE_HZ)
    before_the_test = kept[ends[kept] <= starts[test[0]]]
    result = fit(settings, unbroken_ppg, starts, labels, before_the_test, test, seed)

    def mae(estimate: np.ndarray) -> list[float]:
        return np.abs(estimate - labels[test]).mean(axis=0).round(2).tolist()

    return SavedModel.of(
        "ppnet",
        settings,
        result,
        tested_on="the recording's last fifth",
        mae=mae(result["predicted"]),
        mae_of_mean=mae(result["offset"]),
    )


def _as_record(
    ppg: ArrayLike, rate_hz: float, abp: ArrayLike, ecg: ArrayLike
) -> tuple[Record, np.ndarray]:
    """A record at 125 Hz whose PPG is NaN where any signal has a gap, and that PPG bridged."""
    pulse = signals.recording(ppg, rate_hz)[:, 0]
    pressure = signals.columns(abp, "pressure", len(pulse))[:, 0]
    lead = signals.columns(ecg, "ECG", len(pulse))[:, 0]
    raw = np.column_stack([pulse, pressure, lead])
    pulse, pressure, lead = at_paper_rate(raw, rate_hz).T
    raw_rows = (np.arange(len(pulse)) * rate_hz / RATE_HZ).astype(int)
    in_a_gap = np.isnan(raw).any(axis=1)[raw_rows]
    marked = np.where(in_a_gap, np.nan, pulse)
    return Record("", "", RATE_HZ, marked[:, None], abp=pressure, ecg=lead), pulse
