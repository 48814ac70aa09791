"""How often the shipped networks answer on real recordings, and how often they are then wrong.

python tests/measure/networks.py
"""

import numpy as np
import pandas as pd

import ppgref

# Neither network was trained on these. PP-Net is for a finger, and the poster's for a wrist.
SETS = {"lowpower": ("bami", "wrist"), "ppnet": ("bami", "wrist", "perform_af")}
NEAR_BPM = 5
FAR_BPM = 10


def scored(model: str, name: str, live: bool) -> dict[str, object]:
    """One row of the table, over all windows of a set that have a reference."""
    results = [
        ppgref.score(
            r.ppg, r.rate_hz, r.accel, hr_bpm=r.hr_bpm, model=model, live=live, is_aligned=True
        )
        for r in ppgref.load_dataset(name)
    ]
    windows = pd.concat(result.table for result in results).dropna(subset="reference_bpm")
    answered = windows.dropna(subset="hr_bpm")
    error_bpm = (answered["hr_bpm"] - answered["reference_bpm"]).abs()
    raw_mae_bpm = np.average([r.raw_mae_bpm for r in results], weights=[r.windows for r in results])
    return {
        "model": f"{model}, live" if live else model,
        "data": name,
        "answered %": 100 * len(answered) / len(windows),
        "over 10 bpm off %": 100 * (error_bpm > FAR_BPM).mean(),
        "within 5 bpm %": 100 * (error_bpm <= NEAR_BPM).mean(),
        "mean confidence %": 100 * answered["confidence"].mean(),
        "MAE": error_bpm.mean(),
        "raw MAE": raw_mae_bpm,
    }


if __name__ == "__main__":
    rows = [scored(model, name, live=False) for model, names in SETS.items() for name in names]
    rows.append(scored("lowpower", "bami", live=True))
    print(pd.DataFrame(rows).round(1).to_string(index=False))
