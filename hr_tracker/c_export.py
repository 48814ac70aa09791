"""The live tracker as C99: the sources in `c/`, and two files that are made from a model.

Every constant comes from the model or from the Python that it ports, so none is written twice.
"""

from pathlib import Path

import numpy as np

from common import signals
from common.c_source import braced, define
from common.errors import InputError
from common.saved import MISMATCH, SavedModel
from common.windows import STEP_S, WINDOW_S
from hr_tracker import decode, features, frontend, harmonics, high_band, iir, inference, trust
from hr_tracker.settings import (
    BPM,
    CONTEXT,
    HARMONIC,
    RANGE_BPM,
    RATE_HZ,
    STEP,
    WINDOW,
    Decoding,
    Settings,
)
from hr_tracker.tracking import track
from hr_tracker.windows import AXES

SOURCES = Path(__file__).with_name("c")
SIGNATURE = "/* Written by ppgref export. The next export replaces this file. */"
TILE = 4  # bins, and channels, that the C loops take at once
BLUR_REACH_SDS = 8  # beyond it, the blur adds less than float32 can hold
GRID_BPM = BPM[::2] + 0.5
DECODING = Decoding()

TYPES = """\
typedef struct {
    const float *kernel, *bias;
} hr_layer;

typedef struct {
    hr_layer first, blocks[HR_BLOCKS], pooled, mixing, binned, of_window;
} hr_network;

typedef struct {
    hr_layer hidden, output;
} hr_classifier;

/* The frequencies of a spectrum: 2 cos(w) for each bin, and how many bins have any power. */
typedef struct {
    float twice_cosines[HR_INPUT_BINS];
    int below_nyquist;
} hr_grid;
"""


def files(model: SavedModel) -> dict[str, str]:
    """The text of each file, by its name."""
    settings = _checked_settings(model)
    tables = _tables(settings)
    header = [
        "/* The model's sizes and constants. */",
        "#ifndef HR_MODEL_H\n#define HR_MODEL_H\n",
        *(define(f"HR_{name}", value) for name, value in _sizes(model, settings, tables).items()),
        "",
        *(define(f"HR_{name}", float(value)) for name, value in _constants(settings).items()),
        "",
        TYPES,
    ]
    source = ["/* The model's tables and weights. */", '#include "hr_model.h"\n']
    for declaration, initialiser in _definitions(model, tables).items():
        header.append(f"extern const {declaration};")
        source.append(f"const {declaration} = {initialiser};\n")
    header.append("\n#endif\n")

    texts = {path.name: path.read_text() for path in sorted(SOURCES.glob("*.[ch]"))}
    texts |= {"hr_model.h": "\n".join(header), "hr_model.c": "\n".join(source)}
    return {name: f"{SIGNATURE}\n{text}" for name, text in texts.items()}


def _checked_settings(model: SavedModel) -> Settings:
    settings = model.settings_as("tracker", Settings)
    if not (settings.wide_range and trust.is_calibrated(model.arrays)):
        raise InputError(
            "This tracker has no calibration, which the C code needs; export the shipped one, or "
            "one from ppgref retrain."
        )
    if settings.width % TILE:
        raise InputError(f"The C code needs a width that {TILE} divides, not {settings.width}.")
    # Python notices weights of the wrong shape, where C would read past their end.
    track(np.sin(np.arange(WINDOW)), RATE_HZ, np.cos(np.arange(WINDOW)), model=model)
    track(np.sin(np.arange(WINDOW)), RATE_HZ, model=model)
    is_finite = all(np.isfinite(array).all() for array in model.arrays.values())
    if not is_finite or model.weights[0].shape[-1] != settings.width:
        raise InputError(MISMATCH)
    return settings


def _sizes(model: SavedModel, settings: Settings, tables: dict[str, np.ndarray]) -> dict[str, int]:
    cues, hidden_units = model.arrays["trust_error_hidden_kernel"].shape
    return {
        "MOST_CHANNELS": signals.MOST_COLUMNS,
        "AXES": AXES,
        "WINDOW_S": round(WINDOW_S),
        "STEP_S": round(STEP_S),
        "WINDOW": WINDOW,
        "STEP": STEP,
        "CONTEXT": CONTEXT,
        "SECTIONS": len(tables["low_pass_poles"]),
        "HIGH_PASS_PADDING": features.HIGH_PASS_PADDING,
        "PRE_EMPHASIS_TAPS": len(tables["pre_emphasis"]),
        "ENVELOPE_TAPS": len(tables["envelope_bell"]),
        "COUNT_TAPS": len(tables["count_kernel"]),
        "TAPS": AXES * len(features.LAGS),
        "RISE_SHARES": len(features.RISE_SHARES),
        "FFT_SAMPLES": features.FFT_SAMPLES,
        "FFT_BINS": len(tables["fft_twice_cosines"]),
        "HIGH_BAND": high_band.HIGH_BAND,
        "ABOVE_RANGE": high_band.ABOVE_RANGE,
        "TOP_OCTAVE": high_band.TOP_OCTAVE,
        "CANCEL_MOTION": int(settings.cancel_motion),
        "COUNT_BEATS": int(settings.count_beats),
        "JUDGE_RHYTHM": int(settings.judge_rhythm),
        "SENSE_MOTION": int(settings.sense_motion),
        "SENSE_BANDWIDTH": int(settings.sense_bandwidth),
        "SENSE_ABOVE_RANGE": int(settings.sense_above_range),
        "PLANES": features.plane_count(settings),
        "INPUT_BINS": len(GRID_BPM),
        "BINS": len(BPM),
        "WIDTH": int(settings.width),
        "BLOCKS": len(settings.blocks),
        "HARMONIC": HARMONIC,
        "BLUR_TAPS": len(tables["blur"]),
        "CUES": cues,
        "HIDDEN_UNITS": hidden_units,
        "BANDS": trust.BANDS,
        "NEAR_BANDS": int(np.searchsorted(trust.EDGES_BPM, decode.NEAR_BPM)),
    }


def _constants(settings: Settings) -> dict[str, float]:
    (high_pass_damping,) = 2 * np.sin(iir.pole_angles(features.HIGH_PASS_ORDER)[::2])
    return {
        "RATE_HZ": RATE_HZ,
        "LOWEST_HZ": signals.LOWEST_HZ,
        "FILTERED_ABOVE_HZ": frontend.FILTERED_ABOVE_HZ,
        "STOP_HZ": frontend.STOP_HZ,
        "HIGHEST_STOP": frontend.HIGHEST_STOP,
        "HIGH_PASS_GAIN": np.tan(np.pi * features.HIGH_PASS_HZ / RATE_HZ),
        "HIGH_PASS_DAMPING": high_pass_damping,
        "TINY": features.TINY,
        "RIDGE": features.RIDGE,
        "OLDEST_WEIGHT": features.OLDEST_WEIGHT,
        "ENVELOPE_FLOOR": features.ENVELOPE_FLOOR,
        "HIGHEST_POWER": features.HIGHEST_POWER,
        "SMOOTH_RISE_SHARE": features.SMOOTH_RISE_SHARE,
        "COUNT_SD_BPM": features.COUNT_SD_BPM,
        "LOWEST_LEVEL": features.LEVELS[0],
        "HIGHEST_LEVEL": features.LEVELS[1],
        "LEAST_HIGH_BAND": high_band.LEAST_HIGH_BAND,
        "APART_HZ": high_band.APART_HZ,
        "HARMONIC_GROWTH": high_band.HARMONIC_GROWTH,
        "NOISE_SHARE": high_band.NOISE_SHARE,
        "LOWEST_BPM": BPM[0],
        "NEAR_BPM": decode.NEAR_BPM,
        "DOUBT": DECODING.doubt,
        "EVIDENCE": DECODING.evidence,
        "DAMPING": settings.damping,
        "STEP_DECAY": np.exp(-1 / DECODING.step_bpm),
        "JUMP": DECODING.jump,
        "SWITCH_PROBABILITY": decode.SWITCH_PROBABILITY,
        "LARGEST_LOG_ODDS": decode.LARGEST_LOG_ODDS,
        "LEAST_PROBABILITY": decode.LEAST_PROBABILITY,
        "HIGHEST_PROBABILITY": inference.HIGHEST_PROBABILITY,
        "COVERAGE": trust.COVERAGE,
        "RANGE_LOW_BPM": RANGE_BPM[0],
        "RANGE_HIGH_BPM": RANGE_BPM[1],
        "MARKED_ABOVE": trust.MARKED_ABOVE,
        "SLOW_BELOW_BPM": trust.SLOW_BELOW_BPM,
        "SLOW_MARKED_ABOVE": trust.SLOW_MARKED_ABOVE,
        "LEAST_CONFIDENCE": DECODING.least_confidence,
    }


def _tables(settings: Settings) -> dict[str, np.ndarray]:
    # One of each conjugate pair makes a second-order section.
    zeros, poles = iir.chebyshev2_roots(frontend.ORDER, frontend.STOP_DB)
    zeros = zeros[: frontend.ORDER // 2]
    poles = poles[: frontend.ORDER // 2]
    fft_bins = np.arange(features.FFT_SAMPLES // 2 + TILE)
    period_turns = RATE_HZ / features.FFT_SAMPLES * 60 / GRID_BPM
    apart_bpm = np.arange(round(BLUR_REACH_SDS * DECODING.recentre_bpm))
    return {
        "taper": np.hanning(WINDOW),
        "low_pass_poles": np.abs(poles),
        "low_pass_damping": -2 * poles.real / np.abs(poles),
        "low_pass_zeros": np.abs(poles / zeros) ** 2,
        "pre_emphasis": features.PRE_EMPHASIS,
        "envelope_bell": features.envelope_bell(),
        "count_kernel": features.COUNT_KERNEL,
        "lags": np.array(features.LAGS),
        "rise_shares": np.array(features.RISE_SHARES),
        "grid_bpm": GRID_BPM,
        "fft_twice_cosines": 2 * np.cos(2 * np.pi * fft_bins / features.FFT_SAMPLES),
        "period_cosines": np.cos(2 * np.pi * period_turns),
        "dilations": np.array(settings.blocks, int),
        "harmonic_taps": harmonics.taps(len(GRID_BPM)).ravel(),
        "blur": np.exp(-((apart_bpm / DECODING.recentre_bpm) ** 2) / 2),
        "step_totals": np.exp(-np.abs(BPM[:, None] - BPM) / DECODING.step_bpm).sum(axis=1),
        "edges_bpm": trust.EDGES_BPM,
    }


def _definitions(model: SavedModel, tables: dict[str, np.ndarray]) -> dict[str, str]:
    """Each constant object's initialiser, by its declaration."""
    found = {}
    for name, table in tables.items():
        kind = "int" if table.dtype.kind == "i" else "float"
        found[f"{kind} hr_{name}[{len(table)}]"] = braced(table)

    for name, multiple in (("at_the_rate", 1), ("at_double", 2), ("at_half", 0.5)):
        turns = multiple * GRID_BPM / 60 / RATE_HZ
        twice_cosines = braced(2 * np.cos(2 * np.pi * turns))
        found[f"hr_grid hr_{name}"] = f"{{{twice_cosines}, {np.count_nonzero(turns < 0.5)}}}"

    for name, with_accel in (("with_accel", True), ("ppg_alone", False)):
        first, *blocks, pooled, mixing, binned, of_window = _layers(
            inference.weights_for(model, with_accel)
        )
        layers = [first, _listed(blocks), pooled, mixing, binned, of_window]
        found[f"hr_network hr_{name}"] = _listed(layers)

    for name in ("trust_error", "trust_rhythm"):
        weights = [model.arrays[f"{name}_{part}"] for part in trust.PARTS]
        found[f"hr_classifier hr_{name}"] = _listed(_layers(weights))
    return found


def _layers(weights: list[np.ndarray]) -> list[str]:
    arrays = [f"(const float[]){braced(array.astype('float32'))}" for array in weights]
    return [_listed([kernel, bias]) for kernel, bias in zip(arrays[::2], arrays[1::2], strict=True)]


def _listed(members: list[str]) -> str:
    return "{" + ", ".join(members) + "}"
